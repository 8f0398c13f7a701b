import pytest

from myogauge import InputError, _synthetic
from myogauge._session.offline.labels import labels_of
from tests.tables import write_table
from tools.validation.simulated_holds import hold


def test_from_calibration_to_a_judged_hold(run, tmp_path, monkeypatch):
    monkeypatch.setenv("MYOGAUGE_CONFIG_DIR", str(tmp_path))
    steps = [(0, 2)] + [step for f in (0.2, 0.5, 0.8) for step in ((f, 8), (0, 2))]
    ladder = write_table(tmp_path / "ladder.csv", _synthetic.pulls(steps, tiring=0))
    spent = write_table(tmp_path / "spent.csv", hold(0.7, seed=1))
    made = ("calibrate", ladder, "--mvc", 300, "--exhaustion", spent, "--person", "anna")
    assert "3 steady holds" in run(*made).out
    assert "--force" in run(*made).err
    assert run("reference", ladder, "--profile", "anna").status == 0
    (windows,) = run("analyze", spent, "--profile", "anna", "--json").json["windows"].values()
    assert windows[20]["force"] == pytest.approx(0.7, abs=0.03)
    assert windows[20]["time_left"]["low"] < 37 - 10.8 < windows[20]["time_left"]["high"]
    assert "Rohmert" in run("analyze", spent, "--profile", "anna").out
    assert "choose from: anna" in run("analyze", spent, "--profile", "ben").err
    assert run("strength", spent, "--load", 210, "--json").json["mvc"] > 210


@pytest.mark.parametrize("predictor", ["features", "paper"])
@pytest.mark.long
def test_a_fitted_model_is_scored_saved_and_used(run, tmp_path, predictor):
    files = [
        write_table(tmp_path / f"{person}_{k}.csv", _synthetic.repetitions(5 + k % 3, seed=k))
        for k, person in enumerate("aabbcc")
    ]
    model = tmp_path / "model.json"
    labels = tmp_path / "labels.csv"
    labels.write_text("File;Person\n" + "".join(f"{f.name};{f.name[0].upper()}\n" for f in files))
    named = ["--labels", labels] if predictor == "paper" else []
    fitted = run("fit", *files, "--out", model, "--predictor", predictor, *named)
    assert ("by: A, B, C" if named else "by: a, b, c") in fitted.out
    assert "Leaving each person out" in fitted.out
    left = run("analyze", files[0], "--model", model, "--json").json["reps"][2]["reps_left"]
    assert left["low"] <= left["value"] <= left["high"]


def test_labels_tell_files_of_one_name_apart_by_their_folders(tmp_path):
    table = tmp_path / "labels.csv"
    table.write_text("file,person,reps_at_failure\nanna/1.csv,A,9\nben\\1.csv,B,\nold/2.csv,C,\n")
    files = [tmp_path / name for name in ("anna/1.csv", "ben/1.csv", "2.csv")]
    assert list(labels_of(files, table).values()) == [("A", 9), ("B", None), ("C", None)]
    with pytest.raises(InputError, match="Several rows"):
        labels_of([tmp_path / "cleo/1.csv"], table)


def test_a_table_replaces_neither_a_model_nor_another_result(run, tmp_path, four_curls):
    kept = tmp_path / "kept.json"
    kept.write_text("{}")
    table = ("--csv", kept, "--force")
    assert "files to read" in run("analyze", four_curls, "--model", kept, *table).err
    assert "files to read" in run("fsi", four_curls, "--output", "f", "--fresh", kept, *table).err
    calibration = ("trunk", "calibrate", four_curls, "--envelopes", "--out", kept)
    assert "its own name" in run(*calibration, *table).err
