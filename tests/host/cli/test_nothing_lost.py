"""No output replaces an input or a live log, and what is cut short leaves nothing behind."""

import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import myogauge
from myogauge._io.export import signals_csv
from myogauge._io.log import Header, LogWriter
from myogauge._session.offline import analysis
from myogauge_shared.settings import Input

HEADER = Header("", {}, "", myogauge.Settings(), 1000, [Input("a")])
posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows has no such signal or link")


@pytest.fixture
def folder(tmp_path, four_curls, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study").mkdir()
    shutil.copy(four_curls, "study/a.csv")
    return tmp_path / "study"


@pytest.fixture
def _on_threads(monkeypatch):
    monkeypatch.setattr(analysis, "worker_pool", ThreadPoolExecutor)


@pytest.mark.parametrize(
    "command",
    [
        "analyze study --csv study/a.csv",
        "analyze study/a.csv --csv study/../study/a.csv",
        "analyze study --csv linked.csv",
        "export study/a.csv --format csv --out linked.csv",
        "report study --out study/a.csv",
        "fit study --out study/a.csv",
        "calibrate study --out study/a.csv",
        "fsi study/a.csv --output f --save-fresh study/a.csv",
        "trunk calibrate study --envelopes --out m.json --csv study/a.csv",
        "record --sim study/a.csv --out study/a.csv",
        "record --sim study/a.csv --model model.json --out model.json",
    ],
)
def test_no_command_replaces_an_input(run, folder, command):
    os.link("study/a.csv", "linked.csv")
    myogauge.save(myogauge.load_model("biceps-curl"), "model.json")
    assert "one of the files to read" in run(*command.split(), "--force").err
    assert (folder / "a.csv").read_text().startswith("time,biceps")


def test_no_output_replaces_a_recordings_corrections(run, folder):
    for effort in (6, 7):
        assert run("correct", "study/a.csv", "--effort", effort).status == 0
    refused = run("analyze", "study/a.csv", "--csv", "study/a.csv.corrections.json", "--force")
    assert "one of the files to read" in refused.err
    assert len(myogauge.read("study/a.csv").corrections) == 2


@pytest.mark.parametrize(
    "write",
    [
        lambda path: myogauge.export(path, path, "bdf", overwrite=True),
        lambda path: myogauge.export(myogauge.read(path).crop(1), path, "csv", overwrite=True),
        lambda path: myogauge.write_csv(myogauge.analyze(path), path, overwrite=True),
        lambda path: myogauge.write_csv(myogauge.analyze_study("study"), path, overwrite=True),
        lambda path: myogauge.report({"a": myogauge.analyze(path)}, path, overwrite=True),
        lambda path: myogauge.record(myogauge.Simulated(path), path, overwrite=True),
        lambda p: myogauge.record(myogauge.Simulated(myogauge.read(p)), p, overwrite=True),
    ],
)
def test_no_function_replaces_what_its_argument_was_made_from(folder, write):
    with pytest.raises(myogauge.InputError, match="one of the files to read"):
        write(folder / "a.csv")
    assert (folder / "a.csv").read_text().startswith("time,biceps")


def test_a_file_that_only_an_earlier_call_read_can_be_replaced(folder, four_curls):
    myogauge.read(folder / "a.csv")
    myogauge.export(four_curls, folder / "a.csv", "bdf", overwrite=True)
    assert myogauge.read(folder / "a.csv").format == "BDF"
    myogauge.save(myogauge.load_model("biceps-curl"), "model.json")
    myogauge.save(myogauge.load_model("model.json"), "model.json", overwrite=True)


@pytest.mark.usefixtures("_on_threads")
def test_a_study_replaces_its_own_table_but_no_sidecar(run, folder):
    for _ in range(2):
        assert run("analyze", folder, "--csv", folder / "table.csv", "--force").status == 0
    myogauge.export(folder / "a.csv", "bids", "bids")
    sidecar = "bids/sub-01/emg/sub-01_task-emg_channels.tsv"
    assert "files to read" in run("analyze", "bids", "--csv", sidecar, "--force").err
    with pytest.raises(myogauge.InputError, match="files to read"):
        myogauge.export("bids", "bids", "bids", overwrite=True)


def test_a_log_that_is_being_written_is_not_replaced(run, folder):
    waiting = LogWriter(folder / "live.myolog", overwrite=True)
    with closing(LogWriter(folder / "live.myolog")) as log:
        log.create(HEADER)
        for command in ("record --sim study/a.csv", "export study/a.csv --format csv"):
            refused = run(*command.split(), "--out", "study/live.myolog", "--force")
            assert "being written by another recording" in refused.err
        with pytest.raises(myogauge.OutputError, match="being written"):
            waiting.create(HEADER)
    assert sorted(os.listdir(folder)) == ["a.csv", "live.myolog"]
    LogWriter(folder / "live.myolog", overwrite=True)


def started(script, *arguments):
    """Once it has printed its first line."""
    command = [sys.executable, "-uc", script, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stdin=subprocess.PIPE)
    assert process.stdout.readline()
    return process


def test_a_lock_ends_with_its_killed_holder(run, folder):
    script = """
import pathlib, sys
from myogauge._core.locks import locked
with locked(pathlib.Path(sys.argv[1])):
    input("held\\n")
"""
    (folder / "live").touch()
    command = ("export", "study/a.csv", "--format", "csv", "--out", "study/live", "--force")
    with started(script, folder / "live") as holder:
        assert "being written" in run(*command).err
        holder.kill()
    assert run(*command).status == 0
    assert sorted(os.listdir(folder)) == ["a.csv", "live"]


@posix_only
def test_workers_end_with_a_killed_study():
    script = """
import os, time
from myogauge._session.offline.workers import worker_pool
with worker_pool(1) as pool:
    print(pool.submit(os.getpid).result())
    pool.submit(time.sleep, 60).result()
"""
    with started(script) as study:
        began_s = time.monotonic()
        study.kill()
        study.stdout.read()  # It ends when the last process that shares it has.
    assert time.monotonic() - began_s < 50


@posix_only
@pytest.mark.parametrize("format", ["csv", "bids"])
def test_a_terminated_export_leaves_no_draft(run, folder, monkeypatch, format):
    def write(_, draft):
        draft.write_text("half")
        assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL
        signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(signals_csv, "write", write)
    monkeypatch.setattr("myogauge._io.export.bdf.write", write)
    with pytest.raises(SystemExit, match="143"):
        run("export", "study/a.csv", "--format", format, "--out", "study/out")
    assert os.listdir(folder) == ["a.csv"]


@pytest.mark.usefixtures("_on_threads")
def test_a_study_names_a_closed_folder_and_outlives_a_bug(run, folder, monkeypatch):
    def listdir(path, real=os.listdir):
        if str(path).endswith("closed"):
            raise PermissionError(13, "Permission denied")
        return real(path)

    def read(path, real=analysis.read, **options):
        return 1 / 0 if path.name == "b.csv" else real(path, **options)

    (folder / "closed").mkdir()
    (folder / "b.csv").touch()
    monkeypatch.setattr(os, "listdir", listdir)
    monkeypatch.setattr(analysis, "read", read)
    assert run("analyze", folder, "--csv", "table.csv").status == 1
    fine, bug, closed = pd.read_csv("table.csv")["error"].fillna("")
    assert (fine, "ZeroDivision" in bug, "Permission denied" in closed) == ("", True, True)


@pytest.mark.parametrize(
    "command",
    [
        "analyze LONG",
        "analyze study/a.csv --csv LONG",
        "analyze study/a.csv --model LONG",
        "analyze study/a.csv --profile LONG",
        "export study/a.csv --format bids --out LONG",
        "report LONG --out a.html",
        "guide LONG --sim --out steps",
        "record --sim study/a.csv --out LONG",
    ],
)
def test_an_overlong_name_is_explained(run, folder, command):
    refused = run(*command.replace("LONG", "x" * 300).split())
    assert (refused.status, "too long" in refused.err) == (2, True), refused.err


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("export study/a.csv --format csv --out b.csv --fs 1e-300", "sample rate must be from"),
        ("analyze study/a.csv --profile PROFILE --load 1e-300%", "Give 0.1 to 100 %"),
        ("calibrate --exhaustion study/a.csv --out p.json --load 1e300%", "Check --load"),
        ("trunk predict study/a.csv --model TRUNK --upper-mass 1e300", "Give 0 to 1000"),
        ("record --sim study/a.csv --out a.myolog --duration nan", "duration"),
    ],
)
def test_a_number_that_no_one_can_mean_is_refused(run, folder, command, complaint):
    methods = Path(__file__).parents[1] / "methods"
    files = {"PROFILE": "forecasting/profile_v1.json", "TRUNK": "trunk/model_v1.json"}
    refused = run(*(methods / files[word] if word in files else word for word in command.split()))
    assert (refused.status, complaint in refused.err) == (2, True), refused.err


@posix_only
@pytest.mark.parametrize("command", ["export study/a.csv --format bids", "report study/a.csv"])
def test_a_disk_that_fills_up_is_named_and_keeps_no_draft(run, folder, command):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))
    try:
        refused = run(*command.split(), "--out", "study/out")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (refused.status, "cannot be written" in refused.err) == (2, True)
    assert os.listdir(folder) == ["a.csv"]


@pytest.mark.usefixtures("_on_threads")
def test_a_study_keeps_its_table_when_the_terminal_has_gone(run, folder, monkeypatch):
    def show(*_):
        raise OSError(5, "Input/output error")

    monkeypatch.setattr("myogauge._cli.output.show", show)
    run("analyze", folder, "--csv", "table.csv")
    assert list(pd.read_csv("table.csv")["reps"]) == [4]


def test_a_formula_stays_text_in_bids_tables(folder):
    (channel,) = (recording := myogauge.read("study/a.csv")).channels
    named = (replace(channel, name="=1+1"), replace(channel, name="x", kind="other", unit="=A1"))
    myogauge.export(replace(recording, channels=named), "bids", "bids")
    path = "bids/sub-01/emg/sub-01_task-emg_channels.tsv"
    table = pd.read_csv(path, sep="\t", dtype=str)
    assert not [cell for cell in table.to_numpy().ravel() if cell.startswith("=")]
    assert myogauge.read("bids").emg[0].name == "=1+1"
    table.rename(columns=str.title).to_csv(path, sep="\t", index=False, encoding="utf-16")
    assert myogauge.read("bids").emg[0].name == "=1+1"  # As a spreadsheet saved it again.
