import json
import shutil
from pathlib import Path

import numpy as np
import pandas
import pytest

import myogauge
from myogauge import Correction, InputError, _synthetic
from myogauge._cli import main


def save(path, **channels):
    columns = [np.arange(len(next(iter(channels.values())))) / 1000, *channels.values()]
    header = ",".join(["time", *(f"{name} (uV)" for name in channels)])
    np.savetxt(path, np.column_stack(columns), "%.3f", ",", header=header, comments="")
    return path


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    samples = _synthetic.repetitions(6).emg[0].samples
    noise = np.random.default_rng(0).normal(0, 8, len(samples))
    path = save(tmp_path_factory.mktemp("curls") / "anna_1.csv", biceps=samples, brachialis=noise)
    return path, myogauge.analyze(path)


@pytest.fixture
def file(original, tmp_path):
    return Path(shutil.copy(original[0], tmp_path))


@pytest.fixture
def before(original):
    return original[1]


def removal(rep):
    return Correction("remove_rep", (rep.start_s + rep.end_s) / 2)


def test_a_set_is_judged_anew_and_undoing_restores_it(file, before):
    contents = file.read_bytes()
    assert (len(before.reps), before.sets[0].verdict) == (6, "fatigue")
    myogauge.correct(file, [removal(rep) for rep in before.reps[3:]])
    (left,) = myogauge.analyze(file).sets
    # A verdict takes four repetitions.
    assert (left.reps, left.verdict, left.level) == (3, "undecided", None)
    assert left.end_s == before.reps[2].end_s
    assert myogauge.undo_correction(file, 1) == removal(before.reps[3])
    assert myogauge.analyze(file).sets[0].reps == 4
    myogauge.undo_correction(file)
    myogauge.undo_correction(file)
    assert myogauge.analyze(file).to_dict() == before.to_dict()
    assert list(file.parent.iterdir()) == [file]
    assert file.read_bytes() == contents


def test_an_added_repetition_is_measured_as_the_chain_measures_one(file, before):
    rep, settings = before.reps[2], myogauge.Settings(model="biceps-curl")
    added = Correction("add_rep", rep.start_s, rep.end_s)
    after = myogauge.correct(file, [removal(rep), added], settings)
    own, theirs = after.reps[2].channels["biceps"], rep.channels["biceps"]
    # Its EA comes from windows of a second, which reach past its ends.
    assert own.ea == pytest.approx(theirs.ea, rel=0.1)
    assert own.mf_hz == pytest.approx(theirs.mf_hz)
    assert after.sets[0].level == pytest.approx(before.sets[0].level, abs=0.05)
    assert after.to_frame("reps").query("added")["number"].unique().tolist() == [3]
    assert after.reps[3].reps_left


def test_a_repetition_is_removed_by_its_start_as_a_table_rounds_it(file, before):
    rounded_down = Correction("remove_rep", before.reps[1].start_s - 0.04)
    kept = [rep.start_s for rep in myogauge.correct(file, rounded_down).reps]
    assert kept == [rep.start_s for rep in before.reps if rep.number != 2]


def test_a_trim_keeps_the_recordings_own_times(file, before):
    start_s = before.reps[1].start_s - 0.3
    myogauge.correct(file, [Correction("trim", 0, 5), Correction("trim", start_s, 100)])
    after = myogauge.correct(
        file, [removal(before.reps[-1]), Correction("leave_out", channel="BRACHIALIS")]
    )
    assert list(after.windows) == ["biceps"]
    starts = [rep.start_s for rep in after.reps]
    assert starts == pytest.approx([rep.start_s for rep in before.reps[1:-1]], abs=0.5)
    assert len(myogauge.analyze(myogauge.read(file).crop(1)).reps) == 4
    assert main(["analyze", str(file), "--span", "0-2"]) == 2


def test_corrections_reach_and_are_named_in_every_output(file, before, capsys, monkeypatch):
    monkeypatch.chdir(file.parent)
    last = removal(before.reps[-1])
    options = f"--remove-rep {last.start_s} --leave-out brachialis --trim 1-60 --failure --effort 9"
    assert main(["correct", file.name, *options.split()]) == 0
    assert str(last) in capsys.readouterr().out

    assert main(["analyze", file.name, "--json"]) == 0
    results = json.loads(capsys.readouterr().out)
    assert [results["sets"][0][key] for key in ("reps", "reached_failure", "rpe")] == [5, True, 9]
    assert results["corrections"][2] == {**last.to_dict(), "text": str(last)}

    (row,) = myogauge.analyze_study(".").to_frame().to_dict("records")
    assert (row["person"], row["reps"], row["rpe"]) == ("anna", 5, 9)
    assert str(last) in row["corrections"]

    assert main(["report", file.name, "--out", "page.html"]) == 0
    page = Path("page.html").read_text("utf-8")
    assert "<h1>5 repetitions" in page
    assert str(last) in page

    assert main(["export", file.name, "--format", "csv", "--out", "raw.csv"]) == 0
    assert "Kept only 1 to 60 s" in capsys.readouterr().err
    exported, whole = myogauge.read("raw.csv"), pandas.read_csv(file)["biceps (uV)"]
    assert [channel.name for channel in exported.channels] == ["biceps"]
    assert exported.emg[0].samples == pytest.approx(whole[1000:].to_numpy(), abs=1e-3)
    assert str(last) in Path("raw.csv").read_text("utf-8")

    assert main(["fit", file.name, "--adapt", "biceps-curl", "--out", "own.json"]) == 0
    assert str(last) in capsys.readouterr().err
    assert f"{file.name}: {last}" in myogauge.load_model("own.json").about["corrections"]


def test_a_fit_learns_the_corrected_count(file, before):
    def left_after_two():
        model = myogauge.fit_reps([file], "own", myogauge.Settings(model="biceps-curl"))
        uncorrected = myogauge.Recording(myogauge.read(file).channels)
        return myogauge.analyze(uncorrected, myogauge.Settings(model=model)).reps[2].reps_left.value

    usual = left_after_two()
    myogauge.correct(file, [removal(rep) for rep in before.reps[4:]])
    assert left_after_two() < usual - 1


def test_a_fit_takes_only_the_sets_that_are_noted_as_failures(tmp_path):
    curls = _synthetic.repetitions(4).emg[0].samples
    rest = np.random.default_rng(0).normal(0, curls[:500].std(), 20_000)
    file = save(tmp_path / "two.csv", biceps=np.concatenate([curls, rest, curls]))
    settings = myogauge.Settings(model="biceps-curl")
    assert myogauge.fit_reps([file], "own", settings).about["sets"] == 2
    noted = myogauge.correct(file, Correction("failure", 5))
    assert [each.reached_failure for each in noted.sets] == [True, False]
    assert myogauge.fit_reps([file], "own", settings).about["sets"] == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--effort 9 --remove-rep 0.1", "no repetition at 0.1 s"),
        ("--add-rep 3-5", "already"),
        ("--add-rep 500-502", "outside the recording"),
        ("--trim 9-3", "start before the end"),
        ("--trim 3-3.2", "less than one window"),
        ("--leave-out biceps --leave-out brachialis", "Keep at least one"),
        ("--leave-out triceps", "Choose from: biceps"),
        ("--effort 11", "to 10"),
        ("--effort nan", "Give a number"),
        ("--undo 1", "no corrections"),
    ],
)
def test_one_that_does_not_fit_is_refused_and_none_is_stored(file, capsys, options, cause):
    assert main(["correct", str(file), *options.split()]) == 2
    assert cause in capsys.readouterr().err
    assert list(file.parent.iterdir()) == [file]


def test_those_of_a_replaced_recording_are_kept_but_not_applied(file, before):
    myogauge.correct(file, removal(before.reps[0]))
    file.write_text(file.read_text().replace("brachialis", "other"))
    analysis = myogauge.analyze(file)
    assert len(analysis.reps) == 6
    assert "the recording has changed" in " ".join(analysis.warnings)
    with pytest.raises(InputError, match="Move it away"):
        myogauge.correct(file, Correction("failure"))


def test_version_1_opens_and_damage_is_named(tmp_path):
    file, stored = tmp_path / "set.csv", tmp_path / "set.csv.corrections.json"
    file.write_bytes(
        b"time,emg (uV)\n" + b"".join(b"%.3f,%d\n" % (k / 1000, k * k % 7) for k in range(99))
    )
    sample = Path(__file__).with_name("corrections_v1.json").read_text("utf-8")
    stored.write_text(sample)
    assert list(map(str, myogauge.read(file).corrections)) == [
        "Left out the channel 'triceps'.",
        "Kept only 2 to 40 s.",
        "Removed the repetition at 3.5 s.",
        "Added a repetition from 30 to 33.5 s.",
        "Noted that the set at 20 s reached failure.",
        "Noted that the set at 20 s felt like 9 out of 10.",
    ]
    for old, new, cause in [
        ('"version": 1', '"version": 2', "Upgrade"),
        (": 3.5", ': "x"', "start_s"),
    ]:
        stored.write_text(sample.replace(old, new))
        with pytest.raises(InputError, match=cause):
            myogauge.read(file)
