import os
import subprocess
import sys

import pytest

import myogauge


def test_help_loads_no_heavy_library():
    script = "import sys; from myogauge._cli import main; main(['--help']); print(*sys.modules)"
    *shown, loaded = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert {"demo", "record", "analyze", "inspect"} <= set(" ".join(shown).split())
    assert "typer" in loaded.split()
    assert not {"numpy", "scipy", "edfio", "charset_normalizer", "serial"} & set(loaded.split())


def test_version(run):
    assert run("--version").out == f"myogauge {myogauge.__version__}\n"


def test_analyze_prints_the_promised_json_and_nothing_else(run, four_curls):
    results = run("analyze", four_curls, "--json").json
    assert (len(results["reps"]), results["lost_samples"]) == (4, 0)
    assert len(results["reps"][0]["channels"]["biceps"]["poles"]) == 5
    assert {"t_s", "ea", "mf_hz", "fatigue", "flags"} <= set(results["windows"]["biceps"][0])


def test_a_span_keeps_the_recordings_times_and_an_export_its_length(run, four_curls, tmp_path):
    third, fourth = run("analyze", four_curls, "--json").json["reps"][2:]
    start_s = round(third["start_s"] - 0.3, 1)
    (found,) = run("analyze", four_curls, "--span", f"{start_s}-99", "--json").json["sets"]
    assert (found["reps"], found["end_s"]) == (2, pytest.approx(fourth["end_s"], abs=0.3))
    run("export", four_curls, "--span", "1-3", "--format", "csv", "--out", tmp_path / "part.csv")
    assert myogauge.read(tmp_path / "part.csv").duration_s == pytest.approx(2)


def test_inspect_lists_the_channels(run, four_curls):
    rows = len(four_curls.read_text().splitlines()) - 1
    (channel,) = run("inspect", four_curls, "--mains", "50", "--json").json["channels"]
    assert channel == {"name": "biceps", "kind": "emg", "unit": "uV", "fs_hz": 1e3, "samples": rows}
    assert f"{rows:,}" in run("inspect", four_curls).out


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("analyse CURLS", "analyze"),
        ("analyze", "FILE"),
        ("analyze CURLS --span 9-3", "start before the end"),
        ("analyze CURLS --span 500-600", "not in the recording"),
        ("analyze missing.csv", "missing.csv"),
        ("analyze CURLS --task run", "hold"),
        ("analyze CURLS --mains 55", "auto"),
        ("analyze CURLS --band wide", "20-450"),
        ("analyze CURLS --band 5-100", "16-1250"),
        ("analyze CURLS --band 20-900", "460"),
        ("analyze CURLS --emg triceps", "biceps"),
        ("inspect CURLS --colour", "--colour"),
        ("demo --speed fast", "max"),
        ("demo --speed nan", "max"),
        ("record --sim CURLS", "--out"),
        ("record --out a.myolog", "--serial"),
        ("record --serial --sim CURLS --out a.myolog", "one source"),
        ("record --out a.myolog --speed max --serial", "only to --sim"),
        ("record --serial ./no-such-port --out a.myolog", "no-such-port"),
        ("record --sim CURLS --out a.myolog --duration 0", "duration"),
        ("record --sim CURLS --out a.myolog --band 20-1250 --duration nan", "duration"),
        ("record --sim CURLS --out missing/a.myolog", "folder"),
        ("record --sim CURLS --out CURLS --force", "one of the files to read"),
    ],
)
def test_bad_input_gives_one_message_and_no_file(
    run, four_curls, tmp_path, monkeypatch, command, named
):
    monkeypatch.chdir(tmp_path)
    outcome = run(*(four_curls if word == "CURLS" else word for word in command.split()))
    assert (outcome.status, outcome.out) == (2, "")
    (message,) = outcome.err.splitlines()
    assert named in message
    assert not list(tmp_path.iterdir())


def test_an_ascii_console_and_a_closed_pipe_cause_no_traceback(tmp_path):
    path = tmp_path / "wide.csv"
    path.write_text(
        "time,二頭筋 (uV)\n" + "".join(f"{n / 1000},{n % 7}\n" for n in range(99)), "utf-8"
    )
    command = [sys.executable, "-m", "myogauge", "inspect", path]
    ascii_only = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert rb"\u4e8c" in ascii_only

    reader, writer = os.pipe()
    os.close(reader)
    unread = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (unread.returncode, unread.stderr) == (0, b"")
