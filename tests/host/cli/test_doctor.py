import json
import sys

import numpy as np
import pytest

from myogauge import Settings
from myogauge._wearable import device as _device
from myogauge._wearable.device import Wearable
from myogauge._wearable.installer.bundle import main_py
from myogauge._wearable.simulator import simulate, simulate_ble
from tests import signals
from tests.fake_pico import FakePico

QUIET = signals.rest(12, rms=5)
# White noise up to 1 kHz has this share of its RMS between 20 and 450 Hz.
IN_BAND = np.sqrt(430 / 1000)
HUM_UV = 100
HUMMING = QUIET + HUM_UV * np.sqrt(2) * np.sin(2 * np.pi * 60 * signals.times(QUIET))
NOISY = signals.muscle(12, rms=80)
OFF = QUIET * np.nan


def faults(report):
    return [[finding["check"] for finding in each["findings"]] for each in report["electrodes"]]


def checks(report):
    return {finding["check"]: finding["ok"] for finding in report["findings"]}


@pytest.fixture
def pico(tmp_path):
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    (tmp_path / "main.py").write_bytes(main_py("pico2w-analog"))
    pico = FakePico(tmp_path)
    yield pico
    pico.unplug()


def test_a_sound_wearable_passes(run, tmp_path):
    table = np.column_stack([signals.times(QUIET), QUIET])
    np.savetxt(tmp_path / "rest.csv", table, "%.4f", ",", header="time,biceps (uV)", comments="")
    outcome = run("doctor", "--sim", tmp_path / "rest.csv", "--duration", 3)
    assert outcome.status == 0, outcome.out + outcome.err
    assert "Nothing needs attention." in outcome.out
    too_long = run("doctor", "--sim", tmp_path / "rest.csv", "--duration", 60)
    assert (too_long.status, "longer file" in too_long.err) == (2, True)


@pytest.mark.long
def test_over_a_cable_each_electrode_the_clock_and_the_chip_are_judged(run):
    recording = signals.recording(QUIET, HUMMING, NOISY, OFF)
    with simulate(recording, Settings(), 2, clock_error=0.02, board="pico2w-ads1299") as url:
        outcome = run("doctor", "--serial", url, "--duration", 3, "--json")
    report = json.loads(outcome.out)
    assert (outcome.status, faults(report)) == (1, [[], ["mains"], ["noise"], ["lead_off"]])
    assert [check for check, ok in checks(report).items() if not ok] == ["sample_rate"]
    assert checks(report)["test_signal"]
    assert report["electrodes"][1]["hum"] == pytest.approx(HUM_UV, rel=0.05)


@pytest.mark.long
def test_over_the_radio_the_same_faults_are_found_and_the_rest_is_not_guessed(run, monkeypatch):
    recording = signals.recording(QUIET, HUMMING, NOISY, OFF)
    with simulate_ble(recording, Settings(), 2, board="pico2w-ads1299") as radio:
        monkeypatch.setattr(_device, "open_wearable", lambda *_: Wearable(radio()))
        report = json.loads(run("doctor", "--ble", "--duration", 3, "--json").out)
    assert faults(report) == [[], ["mains"], ["noise"], ["lead_off"]]
    quiet, humming, *_ = report["electrodes"]
    assert quiet["noise"] == pytest.approx(5 * IN_BAND, rel=0.15)
    assert (humming["hum"], humming["mains_hz"]) == (pytest.approx(HUM_UV, rel=0.1), 60)
    assert quiet["offset_share"] is None
    assert "test_signal" not in checks(report)
    assert "test signal were not checked" in report["notes"][0]


def test_a_failed_self_test_is_the_diagnosis(run, pico):
    pico.problem = "No ADS1299 answers."
    outcome = run("doctor", "--serial", pico.port)
    assert outcome.status == 1
    assert "Self-test: No ADS1299 answers." in outcome.out
    assert "were not checked" in outcome.out


@pytest.mark.parametrize(
    "command", [["doctor"], ["collect"], ["install", "--board", "pico2w-analog"]]
)
def test_a_busy_port_is_named(run, pico, command):
    with Wearable.connect(pico.port):
        outcome = run(*command, "--serial", pico.port)
    assert (outcome.status, "is busy" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ([], "Choose one"),
        (["--serial", "--ble"], "Choose one"),
        (["--serial", "--duration", "nan"], "3 to 60"),
        (["--serial", "--fs", 1000], "only to --sim"),
    ],
)
def test_options_that_cannot_work_are_refused(run, arguments, word):
    outcome = run("doctor", *arguments)
    assert (outcome.status, word in outcome.err) == (2, True)
