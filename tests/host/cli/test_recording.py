"""The command line, the real firmware on MicroPython and the log together."""

import json
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import myogauge

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def poles(results):
    return np.array([rep["channels"]["biceps"]["poles"] for rep in results["reps"]])


def start_recording(source, out, *options, before=""):
    script = f"{before}\nfrom myogauge._cli import main\nraise SystemExit(main())"
    command = [sys.executable, "-c", script, "record", "--sim", source, "--out", out, *options]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, text=True, **pipes)


def test_the_demo_counts_ten_says_it_is_synthetic_and_saves_nothing(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = run("demo", "--speed", "max", "--json")
    assert outcome.json["runtime"].startswith("MicroPython")
    assert (len(outcome.json["reps"]), outcome.json["lost_samples"]) == (10, 0)
    assert "synthetic" in outcome.json["warnings"][0]
    assert "Repetitions: 10" in outcome.err
    assert not list(tmp_path.iterdir())


def test_analyze_repeats_what_record_found_with_the_logs_own_settings(run, four_curls, tmp_path):
    out = tmp_path / "set.myolog"
    options = ("--speed", "max", "--band", "30-400", "--mains", "60", "--json")
    recorded = run("record", "--sim", four_curls, "--out", out, *options).json
    analysed = run("analyze", out, "--json").json
    assert analysed["runtime"].startswith("Python")
    assert (analysed["settings"]["band_hz"], analysed["settings"]["mains_hz"]) == ([30, 400], 60)
    assert poles(recorded).shape == (4, 5, 2)
    np.testing.assert_allclose(poles(analysed), poles(recorded), atol=1e-6)
    for again, live in zip(*(r["windows"]["biceps"] for r in (analysed, recorded)), strict=True):
        # On the link, each value is rounded to 16 bits.
        assert again == {
            key: pytest.approx(value, rel=5e-4, abs=2e-4) if isinstance(value, float) else value
            for key, value in live.items()
        }
    assert run("inspect", out, "--json").json["log"]["ended_cleanly"]
    assert "MicroPython" in run("inspect", out).out


def test_without_raw_samples_analyze_returns_the_wearables_results(run, four_curls, tmp_path):
    out = tmp_path / "set.myolog"
    out.write_text("an old log")
    options = ("--speed", "max", "--no-raw", "--force", "--json")
    recorded = run("record", "--sim", four_curls, "--out", out, *options).json
    analysed = run("analyze", out, "--json").json
    assert "stored results" in analysed["warnings"].pop()
    assert analysed == recorded
    assert (len(recorded["reps"]), recorded["lost_samples"]) == (4, 0)


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
@pytest.mark.long
def test_a_signal_ends_the_recording_cleanly(four_curls, tmp_path, name):
    out = tmp_path / "set.myolog"
    with start_recording(four_curls, out, "--json") as host:
        assert "Ctrl-C stops" in host.stderr.readline()
        host.send_signal(getattr(signal, name))
        results = json.loads(host.communicate(timeout=60)[0])
    assert host.returncode == 0
    assert results["duration_s"] == myogauge.read(out).duration_s < 10
    assert not myogauge.read(out).warnings


@posix_only
def test_killing_the_host_loses_at_most_the_last_second(four_curls, tmp_path):
    out = tmp_path / "set.myolog"
    with start_recording(four_curls, out, "--speed", "2") as host:
        shown = next(line for line in host.stderr if "Repetitions: 1" in line)
        time.sleep(0.5)  # With the second of signal that is allowed below, a second in all.
        host.kill()
    saved = myogauge.read(out)
    assert "did not end cleanly" in saved.warnings[-1]
    assert saved.duration_s >= int(shown[2:4]) - 1 > 0
    played = myogauge.read(four_curls).emg[0].source[: len(saved.emg[0])]
    np.testing.assert_allclose(saved.emg[0].samples, played, atol=0.5)


# Commits follow the clock, so a fixed limit would leave a different length in each run.
FILL_THE_DISK_AFTER_2_S = """
import os, resource, sys
from myogauge._io.log.writer import LogWriter

def commit(log, totals, commit=LogWriter.commit):
    is_stored = commit(log, totals)
    if totals.sample_count >= 2000:
        size = os.path.getsize(sys.argv[sys.argv.index("--out") + 1])
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
    return is_stored

LogWriter.commit = commit
"""


@posix_only
def test_a_full_disk_gives_one_error_and_a_log_that_opens(run, four_curls, tmp_path):
    out = tmp_path / "set.myolog"
    with start_recording(four_curls, out, "--speed", "2", before=FILL_THE_DISK_AFTER_2_S) as host:
        printed, progress = host.communicate(timeout=60)
    assert (host.returncode, printed, progress.count("Error")) == (2, "", 1)
    duration_s = run("analyze", out, "--json").json["duration_s"]
    assert duration_s >= 2
    assert f"holds the first {duration_s:.1f} s" in progress
    assert np.isfinite(myogauge.read(out).emg[0].samples).all()
