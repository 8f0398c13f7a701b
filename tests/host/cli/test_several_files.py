import shutil

import pytest

import myogauge
from myogauge import _synthetic
from myogauge._synthetic.samples import sample


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MYOGAUGE_CONFIG_DIR", str(tmp_path / "config"))
    (tmp_path / "maxima").mkdir()
    for name, kind in {"ladder": "ladder", "maxima/a": "max", "maxima/b": "max"}.items():
        myogauge.export(sample(kind), name, "bdf")


@pytest.mark.parametrize(
    "words",
    [
        "ladder --maximal maxima/a maxima/b",
        "ladder --maximal=maxima/a maxima/b",
        "ladder --maximal maxima",
        "--maximal maxima/a --maximal maxima/b ladder",
    ],
)
def test_every_maximal_effort_counts_as_one_and_not_as_a_ladder(run, words):
    found = run("calibrate", *words.split(), "--out", "anna.json", "--json").json
    assert len(found["maximal_efforts"]) == 2
    assert len(found["muscles"]["synthetic"]["plateaus"]) == 5


def test_a_persons_name_is_reported_and_an_empty_folder_refused(run, tmp_path):
    run("calibrate", "ladder", "--maximal", "maxima", "--person", "anna")
    assert run("report", "anna", "--out", "anna.html").status == 0
    assert "anna is calibrated" in (tmp_path / "anna.html").read_text(encoding="utf-8")
    (tmp_path / "empty").mkdir()
    assert "holds no recordings" in run("report", "empty", "--out", "empty.html").err


def test_a_folder_is_a_condition(run, tmp_path):
    for name, fatigue in {"on": 0.2, "off": 0.9}.items():
        (tmp_path / name).mkdir()
        myogauge.export(
            _synthetic.glove("isometric", (fatigue,), duration_s=25), f"{name}/1", "bdf"
        )
    shutil.copy("on/1", "on/2")
    found = run("compare", "on", "off", "--output", "force", "--json").json
    assert [trial["condition"] for trial in found["trials"]] == ["on", "on", "off"]
