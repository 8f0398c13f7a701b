"""What is the same for every amplifier, with a stream that needs no hardware and no waiting."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

import myogauge
from myogauge import Amplifier, DeviceError, InputError, Recording, Settings, _synthetic
from myogauge._session.amplifiers import backlog, sources, stream
from myogauge._session.amplifiers.resampler import Resampler
from myogauge._session.guide.guide import Guide
from myogauge._session.guide.protocol import load_protocol
from myogauge._session.station import Station
from myogauge._synthetic import trunk

BLOCK_S = stream.POLL_S


class Played(stream.Stream):
    remedy = "Check it."

    def __init__(self, recording):
        super().__init__()
        self.rate_hz = recording.emg[0].fs_hz
        self.columns = [stream.Column(c.name, c.unit) for c in recording.channels]
        at_s = np.arange(len(recording.emg[0])) / self.rate_hz
        self._rows = np.column_stack(
            [np.interp(at_s, np.arange(len(c)) / c.fs_hz, c.samples) for c in recording.channels]
        )
        self.sent = 0

    def read(self):
        rows = self._rows[self.sent : self.sent + round(BLOCK_S * self.rate_hz)]
        self.sent += len(rows)
        self.rows_left = self.rows_left and self.rows_left - len(rows)
        return rows

    def close(self):
        pass


@pytest.fixture
def play(monkeypatch):
    def play(recording, stalls=False):
        played = Played(recording)
        played.rows_left = None if stalls else len(recording.emg[0])
        monkeypatch.setattr(sources, "_stream_of", lambda *_: played)
        return played

    for module in (backlog, stream):
        monkeypatch.setattr(module, "POLL_S", 0)
    return play


SOURCE = Amplifier("text:played")


@pytest.mark.parametrize("fs_hz", [250, 512, 870, 2000, 10_000])
def test_any_rate_gives_what_the_file_and_the_log_do(play, tmp_path, fs_hz):
    fast = _synthetic.repetitions(3, fs_hz=10_000).emg[0].samples
    recording = myogauge.as_recording(
        signal.resample_poly(fast, fs_hz, 10_000), fs_hz=fs_hz, unit="uV"
    )
    play(recording)
    live = myogauge.record(SOURCE, tmp_path / "set.myolog")
    (logged,) = myogauge.read(tmp_path / "set.myolog").emg
    if fs_hz < 10_000:
        assert logged.fs_hz == pytest.approx(fs_hz)
        np.testing.assert_allclose(logged.samples, recording.emg[0].samples, rtol=1e-6)
    for expected in map(myogauge.analyze, (recording, tmp_path / "set.myolog")):
        assert len(live.reps) == len(expected.reps) == 3
        assert live.warnings == expected.warnings
        found, wanted = ([r.channels["1"].mf_hz for r in each.reps] for each in (live, expected))
        assert found == ([None] * 3 if fs_hz < 500 else pytest.approx(wanted, abs=1))


def test_the_resampler_keeps_a_tone_in_any_blocks():
    resampler, tone = Resampler(870, 1000, 1), np.sin(2 * np.pi * 200 * np.arange(870) / 870)
    parts = [resampler.feed(part[None]) for part in np.split(tone, [0, 1, 5, 300, 301])]
    (found,) = np.hstack([*parts, resampler.feed(np.empty((1, 0)), is_last=True)])
    expected = np.sin(2 * np.pi * 200 * np.arange(len(found)) / 1000)
    assert len(found) == 999
    np.testing.assert_allclose(found[15:-15], expected[15:-15], atol=0.003)


def test_a_real_repetition_appears_within_a_second_and_a_half(play, data_dir):
    recording = myogauge.read(data_dir / "curls" / "P714_10_1.csv")
    played, delays_s = play(Recording(recording.emg)), []

    def on_update(update):
        delays_s.extend(played.sent / played.rate_hz - rep.end_s for rep in update.reps)

    myogauge.record(SOURCE, on_update=on_update)
    assert len(delays_s) > 5
    assert max(delays_s) < 1.5


def test_a_stall_is_explained_and_leaves_a_whole_log(play, tmp_path, monkeypatch):
    monkeypatch.setattr(backlog, "_STALLED_AFTER_S", 0.5)
    recording = _synthetic.repetitions(3)
    play(recording, stalls=True)
    with pytest.raises(DeviceError, match=r"has sent nothing for 0\.5 s\. Check it\. The log"):
        myogauge.record(SOURCE, tmp_path / "set.myolog")
    assert len(myogauge.read(tmp_path / "set.myolog").emg[0]) == len(recording.emg[0])
    assert len(myogauge.analyze(tmp_path / "set.myolog").reps) == 3


def test_an_envelope_that_began_as_noise_gets_no_median_frequency(play, curls_uv):
    smooth = signal.sosfilt(signal.butter(2, 4, fs=1000, output="sos"), abs(curls_uv))
    noisy = 30 + smooth + np.random.default_rng(0).normal(0, 0.7, len(smooth))
    noisy[:1200] = np.random.default_rng(1).normal(35, 1, 1200)
    play(myogauge.as_recording(noisy, fs_hz=1000, unit="counts", emg=["1"]))
    analysis = myogauge.record(SOURCE)
    assert any("envelope" in warning for warning in analysis.warnings)
    assert {window.mf_hz for window in analysis.windows["1"] if window.t_s > 5} == {None}


def test_drifting_electrodes_are_no_envelope(play, curls_uv):
    drift_uv = 9000 + 500 * np.sin(np.arange(len(curls_uv)) / 200)
    play(myogauge.as_recording(curls_uv + drift_uv, fs_hz=1000, unit="uV", emg=["1"]))
    assert len(myogauge.record(SOURCE).reps) == 3


def clipped_at_s(analysis):
    return [window.t_s for window in analysis.windows["1"] if "clipped" in window.flags]


@pytest.mark.parametrize("rails_uv", [(-250, 250), (-250, None), (None, 250)])
def test_clipping_is_flagged_as_in_a_file(play, curls_uv, rails_uv):
    recording = myogauge.as_recording(np.clip(curls_uv, *rails_uv), fs_hz=1000, unit="uV")
    play(recording)
    expected = clipped_at_s(myogauge.analyze(recording))
    assert len(expected) > 5
    assert clipped_at_s(myogauge.record(SOURCE)) == expected


def test_rest_on_an_offset_after_a_first_sample_of_zero_is_not_clipping(play):
    samples = 20_000 + _synthetic.repetitions(2, rest_s=6).emg[0].samples
    samples[0] = 0
    play(myogauge.as_recording(samples, fs_hz=1000, unit="uV", emg=["1"]))
    assert not [at_s for at_s in clipped_at_s(myogauge.record(SOURCE)) if at_s > 3]


def test_fsi_follows_a_force_beside_the_emg(play):
    play(_synthetic.glove(fatigue=(1, 1), duration_s=24))
    analysis = myogauge.record(SOURCE, monitors=[myogauge.LiveFsi()])
    assert analysis.readings
    assert all(reading.values["fsi"] is not None for reading in analysis.readings)


@pytest.mark.long
def test_the_trunk_gives_the_load_that_its_file_does(play):
    pushes = trunk.exertions(tuple(trunk.DIRECTIONS), fs_hz=1000)
    maximal = [trunk.maximal_exertion(each, 1000) for each in trunk.DIRECTIONS]
    model = myogauge.calibrate_trunk([pushes], maximal)
    play(Recording(pushes.emg))
    live = myogauge.record(SOURCE, monitors=[myogauge.LiveTrunk(model)])
    peak_n = max(reading.values["compression_n"] for reading in live.readings)
    expected_n = np.nanmax(myogauge.predict_trunk(model, pushes).compression_n)
    assert peak_n == pytest.approx(expected_n, rel=0.05)


def test_a_protocol_counts_down_from_the_present(play, tmp_path):
    protocol = load_protocol("set")
    protocol = replace(protocol, steps=protocol.steps[-1:])
    played, station, first_cue = play(_synthetic.repetitions(4, rest_s=4)), Station("", False), []

    def note_the_first_cue():
        if station.live.prompt.text == "Get ready" and not first_cue:
            first_cue.append(station.live.prompt.left_s)

    station.on_tick.append(note_the_first_cue)
    said = Guide(protocol, tmp_path, SOURCE, Settings(), speed=1e9).run(station)
    assert said[0].startswith("4 repetitions")
    assert first_cue == [pytest.approx(3 - BLOCK_S)]
    assert len(myogauge.read(next(tmp_path.glob("*.myolog"))).emg[0]) == played.sent - 1000


def test_maximal_strength_without_a_force_is_refused_after_one_effort(play, tmp_path):
    play(_synthetic.repetitions(4, rest_s=4))
    guide = Guide(load_protocol("mvc"), tmp_path, SOURCE, Settings(), speed=1e9)
    with pytest.raises(InputError, match="--force-channel"):
        guide.run(Station("", False))
    assert [path.name for path in tmp_path.iterdir()] == ["01-maximal.myolog"]


def test_too_many_channels_and_a_bad_address_are_explained(play, curls_uv):
    with pytest.raises(InputError, match="Give text:PORT, lsl:NAME or brainflow:BOARD"):
        myogauge.record(Amplifier("COM5"))
    play(myogauge.as_recording(np.tile(curls_uv[:1500, None], 17), fs_hz=1000))
    with pytest.raises(InputError, match="17 EMG channels"):
        myogauge.record(SOURCE)
