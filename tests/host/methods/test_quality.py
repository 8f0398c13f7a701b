import numpy as np
import pytest

import myogauge
from myogauge._core.recording import Channel, Recording
from myogauge._io.log import Header, LogWriter, Totals
from myogauge._methods.quality import Doubt, QualityPass, quality_of, warnings_of
from myogauge._session.collect.monitors import LiveSignals
from myogauge._wearable.device import Samples
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import ChannelWindow, WindowSummary

WINDOW_S = 1.03
RAIL_UV = 1000.0
HEADER = Header("2026-01-01T00:00:00Z", {}, "", Settings(), 1000, [Input("a"), Input("b")], True)


def noise(fs_hz=1000, seconds=12, seed=0):
    return np.random.default_rng(seed).normal(0, 100, round(fs_hz * seconds))


def channel(samples, fs_hz=1000, name="biceps"):
    return Channel(name, "emg", "uV", fs_hz, samples, (-RAIL_UV, RAIL_UV))


def spoiled(flag, fs_hz=1000):
    """The fault lasts from 5 to 7 s."""
    samples = noise(fs_hz)
    part = samples[round(5 * fs_hz) : round(7 * fs_hz)]
    if flag == "clipped":
        part[:] = np.clip(10 * part, -RAIL_UV, RAIL_UV)
    elif flag == "mains":
        part += 400 * np.sin(2 * np.pi * 60 * np.arange(len(part)) / fs_hz)
    elif flag == "artefact":
        part[np.arange(len(part)) % fs_hz < fs_hz / 500] = 3 * RAIL_UV
    else:
        part[:] = {"flat": 3.0, "gap": np.nan}[flag]
    return channel(samples, fs_hz)


@pytest.mark.parametrize("fs_hz", [600, 2000, 5000])
@pytest.mark.parametrize("flag", ["clipped", "flat", "gap", "mains", "artefact"])
def test_the_doubts_are_the_windows_that_the_chain_flags(flag, fs_hz):
    emg = spoiled(flag, fs_hz)
    windows = myogauge.analyze(Recording((emg,))).windows["biceps"]
    quality = quality_of([emg])
    assert set(quality.flags("biceps")) == {name for window in windows for name in window.flags}
    for doubt in quality.doubts:
        times_s = [w.t_s for w in windows if doubt.flag in w.flags]
        inside_s = [t_s for t_s in times_s if doubt.start_s < t_s < doubt.end_s]
        edges_s = (inside_s[0] - 0.5, inside_s[-1] + 0.5)
        assert (doubt.start_s, doubt.end_s) == pytest.approx(edges_s, abs=0.02)
    assert flag in quality.flags("biceps", 5, 7)
    assert quality.mains_hz == ({"biceps": 60} if flag == "mains" else {})


@pytest.mark.parametrize("flag", ["clipped", "flat", "gap"])
def test_emg_that_is_too_slow_for_the_chain_is_judged_by_its_samples(flag):
    (doubt,) = quality_of([spoiled(flag, 200)]).doubts
    assert doubt.flag == flag
    assert 5 - WINDOW_S <= doubt.start_s <= 5
    assert 7 <= doubt.end_s <= 7 + WINDOW_S


@pytest.mark.parametrize("fs_hz", [15, 100, 1000])
def test_an_envelope_is_sound_until_it_stands_still(fs_hz):
    times_s = np.arange(12 * fs_hz) / fs_hz
    envelope = 0.05 + 0.3 * np.sin(times_s) ** 8 + 0.01 * times_s
    assert not quality_of([channel(envelope, fs_hz)]).doubts
    envelope[5 * fs_hz : 7 * fs_hz] = 0
    assert quality_of([channel(envelope, fs_hz)]).flags("biceps") == ("flat",)


@pytest.mark.parametrize(("every", "flags"), [(200, ()), (50, ("clipped",))])
def test_two_percent_of_samples_at_the_rail_is_clipping_and_half_a_percent_is_not(every, flags):
    samples = 4 * noise().clip(-200, 200)
    samples[::every] = RAIL_UV
    emg = channel(samples + noise(seed=1) * (samples < RAIL_UV) / 4)
    assert quality_of([emg]).flags("biceps") == flags


@pytest.mark.parametrize("seconds", [0.7, 3.5])
def test_the_end_that_fills_no_window_is_judged_too(seconds):
    samples = noise(seconds=seconds)
    assert not quality_of([channel(samples)]).doubts
    samples[-350:] = 0
    (doubt,) = quality_of([channel(samples)]).doubts
    assert (doubt.flag, doubt.end_s) == ("flat", seconds)


def test_any_number_of_channels_is_judged():
    channels = [channel(noise(seconds=2, seed=k) * (k != 18), name=f"m{k}") for k in range(20)]
    assert quality_of(channels).doubts == (Doubt("m18", "flat", 0, 2),)


def blocks_with_lead_off():
    counts = np.array([noise(), noise(seed=1)]).round()
    for first in range(0, 12_000, 250):
        yield first, counts[:, first : first + 250], 0b10 * (5000 <= first < 7000)


@pytest.fixture
def loose_log(tmp_path):
    writer = LogWriter(tmp_path / "loose.myolog")
    writer.create(HEADER)
    for block in blocks_with_lead_off():
        writer.add_raw(*block)
    writer.add_summary(WindowSummary(512, [ChannelWindow(123, 80), ChannelWindow(45, 80)]))
    writer.finish(Totals(12_000, 0, None, True, ()))
    return tmp_path / "loose.myolog"


def test_a_log_with_lead_off_keeps_the_wearables_own_results(loose_log):
    analysis = myogauge.analyze(loose_log)
    assert [window.ea for window in analysis.windows["a"]] == [123]
    assert "electrode was off" in analysis.warnings[-1]


def test_a_log_that_is_analysed_anew_keeps_its_lead_off(loose_log):
    windows = myogauge.analyze(loose_log, Settings("hold")).windows
    off_s = [window.t_s for window in windows["b"] if "lead_off" in window.flags]
    assert (off_s[0], off_s[-1]) == pytest.approx((5, 7), abs=WINDOW_S / 2)
    assert not any(window.flags for window in windows["a"])


def test_a_log_keeps_its_lead_off_through_a_crop(loose_log):
    recording = myogauge.read(loose_log)
    for start_s in (0, 3):
        (doubt,) = quality_of(recording.crop(start_s).emg).doubts
        assert (doubt.channel, doubt.flag) == ("b", "lead_off")
        assert 0 <= 5 - start_s - doubt.start_s <= WINDOW_S
        assert 0 <= doubt.end_s - 7 + start_s <= WINDOW_S
    assert not quality_of(recording.crop(0, 4.9).emg).doubts


def test_live_finds_what_the_whole_recording_shows():
    live = LiveSignals(HEADER)
    running = QualityPass(live.recording.emg)
    for first, counts, lead_off in blocks_with_lead_off():
        live.add(Samples(first, counts * [[first < 9000], [1]], lead_off, np.empty((0, 0))))
        running.update()
        assert first < 1000 or live.recording.duration_s - running.judged_s < 0.52
    found = running.update(is_complete=True)
    assert [(d.channel, d.flag) for d in found.doubts] == [("a", "flat"), ("b", "lead_off")]
    assert found == quality_of(live.recording.emg)


def test_a_warning_names_the_channel_and_when():
    doubts = [Doubt("RA", "flat", 1, 2.5), Doubt("RA", "clipped", 3, 4), Doubt("RA", "flat", 8, 9)]
    (warning,) = warnings_of(doubts)
    assert warning.startswith(
        "'RA' is doubtful: no signal at 1.0-2.5 s, 8.0-9.0 s; clipped at 3.0-4.0 s. Check that"
    )
