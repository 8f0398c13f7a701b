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
        "--maximal maxima/a maxima/b ladder",
        "--maximal maxima/a ladder maxima/b",
    ],
)
def test_every_maximal_effort_counts_as_one_and_not_as_a_ladder(run, words):
    found = run("calibrate", *words.split(), "--out", "anna.json", "--json").json
    assert len(found["maximal_efforts"]) == 2
    assert len(found["muscles"]["synthetic"]["plateaus"]) == 5


def write(name, force, time_s, has_sensor=True, tiring=0):
    held = _synthetic.pulls([(0, 2), (force, time_s), (0, 2)], tiring=tiring)
    myogauge.export(held if has_sensor else myogauge.Recording(held.emg), name, "bdf")


def test_a_ladder_after_a_hold_to_exhaustion_is_still_the_ladder(run):
    write("spent", 0.7, 36, tiring=1)
    found = run("calibrate", "--exhaustion", "spent", "ladder", "--out", "a.json", "--json")
    plain = run("calibrate", "ladder", "--exhaustion", "spent", "--out", "b.json", "--json")
    assert found.json["muscles"] == plain.json["muscles"]
    assert "ladder follows --exhaustion" in found.err
    twice = run("calibrate", "--exhaustion", "spent", "spent", "--out", "c.json", "--json")
    assert twice.json["muscles"]["synthetic"]["holds"] == 2


@pytest.mark.parametrize(
    ("words", "has_sensor"),
    [
        ("--maximal maxima/a 20 50 80", True),
        ("20 --maximal maxima/a 50 80", True),
        ("--exhaustion spent 20 --load 20% 50 --load 50% 80 --load 80% --load 70%", False),
    ],
)
def test_steps_in_files_of_their_own_keep_their_meaning_and_order(run, words, has_sensor):
    write("spent", 0.7, 36, has_sensor, tiring=1)
    for percent in (20, 50, 80):
        write(str(percent), percent / 100, 8, has_sensor)
    found = run("calibrate", *words.split(), "--out", "anna.json", "--json").json
    force, ea, _ = zip(*found["muscles"]["synthetic"]["plateaus"], strict=True)
    assert force == pytest.approx([0.2, 0.5, 0.8], rel=0.05)
    assert ea == pytest.approx([160, 400, 640], rel=0.1)


def test_a_file_that_could_be_either_is_refused(run):
    write("spent", 0.85, 18, tiring=1)
    write("other", 0.85, 15, tiring=1)
    refused = run("calibrate", "ladder", "--exhaustion", "spent", "other", "--out", "anna.json")
    assert (refused.status, "'--exhaustion other'" in refused.err) == (2, True)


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
