"""Whole recordings through each board's own drivers and the simulated chips."""

import math

import numpy as np
import pytest

import myogauge
from myogauge import Channel, Recording, Simulated, _synthetic
from tests import signals

RATE_HZ = 2000


def record(played, folder, board, link="serial"):
    out = folder / "set.myolog"
    analysis = myogauge.record(Simulated(played, math.inf, board=board, link=link), out)
    return analysis, myogauge.read(out)


@pytest.mark.parametrize(
    ("board", "link"), [("pico2w-analog", "ble"), ("pico2w-ads1299", "serial")]
)
@pytest.mark.long
def test_a_board_counts_what_analyze_counts(tmp_path, board, link):
    played = _synthetic.repetitions(2, period_s=1.5, rest_s=1.0)
    recorded, _ = record(played, tmp_path, board, link)
    assert len(recorded.reps) == len(myogauge.analyze(played).reps) == 2


def test_force_reaches_the_log_through_the_hx711(tmp_path):
    emg = signals.recording(signals.muscle(2.048, rate_hz=RATE_HZ), rate_hz=RATE_HZ)
    ramp = Channel("grip", "force", "N", 100, -20 + 50 * np.arange(205) / 100)
    _, logged = record(Recording((*emg.channels, ramp)), tmp_path, "pico2w-analog")
    force = logged.channels[1]
    assert (force.name, force.kind, force.unit, len(force)) == ("grip", "force", "N", 128)
    expected = -20 + 50 * np.arange(128) / force.fs_hz
    # A reading is at most one conversion old: 12.5 ms, at 50 N a second.
    np.testing.assert_allclose(force.samples[1:], expected[1:], atol=0.63)


@pytest.mark.long
def test_sixteen_channels_at_two_kilohertz_arrive_whole_over_usb(tmp_path):
    muscles = [signals.muscle(2.048, rate_hz=RATE_HZ, seed=k) for k in range(16)]
    _, logged = record(signals.recording(*muscles, rate_hz=RATE_HZ), tmp_path, "pico2w-ads1299")
    assert [channel.fs_hz for channel in logged.emg] == [RATE_HZ] * 16
    found = [channel.samples for channel in logged.emg]
    np.testing.assert_allclose(found, muscles, rtol=1e-6, atol=0.0112, equal_nan=False)  # LSB / 2


# The radio's signal is band-passed twice, which raises MF: by 1.8 Hz in the tenth channel.
@pytest.mark.parametrize(
    ("link", "count", "analysed", "error_hz"),
    [("serial", 10, 8, 0.1), ("ble", 9, 8, 1), ("ble", 10, 7, 2.5)],
)
@pytest.mark.long
def test_channels_beyond_a_picos_means_are_left_to_the_host(
    tmp_path, link, count, analysed, error_hz
):
    played = _synthetic.repetitions(2, rest_s=1, channels=count, fs_hz=2000)
    log = tmp_path / "a.myolog"
    first, last = played.emg[0].name, played.emg[-1].name
    live = myogauge.record(Simulated(played, math.inf, "pico2w-ads1299", link), log)
    assert f"first {analysed} channels" in " ".join(live.warnings)
    assert [rep.channels[first].mf_hz is None for rep in live.reps] == [False, False]
    assert [rep.channels[last].mf_hz for rep in live.reps] == [None, None]
    found, expected = (
        [rep.channels[last].mf_hz for rep in myogauge.analyze(source).reps]
        for source in (log, played)
    )
    assert found == pytest.approx(expected, abs=error_hz)
