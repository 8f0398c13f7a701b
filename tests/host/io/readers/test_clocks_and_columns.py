"""Clocks that drift, wrap or repeat, and columns that only look like EMG."""

import numpy as np
import pytest

from myogauge import read
from tests.signals import muscle

RAW = muscle(3)[:4000].round(2)
ROWS = np.arange(len(RAW))


def opened(folder, columns, **options):
    table = np.column_stack(list(columns.values()))
    np.savetxt(folder / "x", table, "%.12g", ",", header=",".join(columns), comments="")
    return read(folder / "x", **options)


@pytest.mark.parametrize("digits", [3, 6])
@pytest.mark.parametrize("lost", [0, 60])
def test_a_tone_keeps_its_pitch_on_a_drifting_clock(tmp_path, digits, lost):
    times_s = np.cumsum(1 / np.linspace(1100, 900, 8000))
    times_s = np.delete(times_s - times_s[0], range(3000, 3000 + lost))
    tone = np.sin(2 * np.pi * 100 * times_s)
    (channel,) = opened(tmp_path, {"time": times_s.round(digits), "emg": tone}).emg
    expected = np.sin(2 * np.pi * 100 * np.arange(len(channel)) / channel.fs_hz)
    # That is 0.3 ms, as much as whole milliseconds err by. An even clock would give 1.
    assert np.nanstd(channel.samples - expected) < 0.14
    assert np.isnan(channel.samples).sum() == pytest.approx(lost, abs=3)


@pytest.mark.parametrize(("last_hz", "drifts"), [(900, True), (990, False)])
def test_a_jittery_loop_is_resampled_only_if_it_drifts(tmp_path, last_hz, drifts):
    jitter = np.random.default_rng(5).uniform(0.85, 1.15, len(RAW))
    times_s = np.cumsum(jitter / np.linspace(1000, last_hz, len(RAW)))
    recording = opened(tmp_path, {"time": times_s, "emg": RAW})
    assert any("resampled" in warning for warning in recording.warnings) == drifts


def test_a_given_rate_keeps_the_rows_and_warns_of_their_drift(tmp_path):
    times_s = np.cumsum(1 / np.linspace(1100, 900, len(RAW)))
    recording = opened(tmp_path, {"time": times_s, "emg": RAW}, fs_hz=1000)
    np.testing.assert_array_equal(recording.emg[0].samples, RAW)
    assert "may read as fatigue" in recording.warnings[0]


@pytest.mark.parametrize("converter_hz", [200, 333, 500, 860])
def test_repeats_give_the_converters_rate(tmp_path, converter_hz):
    values = np.random.default_rng(1).normal(0, 200, 4000).round()
    held = values[ROWS * converter_hz // 1000]
    (channel,) = opened(tmp_path, {"emg": held}, fs_hz=1000).emg
    assert channel.fs_hz == pytest.approx(converter_hz, rel=0.01)


@pytest.mark.parametrize("codes", [0.3, 1, 3, 10, 3000])
def test_a_coarse_or_clipped_signal_is_not_taken_for_repeats(tmp_path, codes):
    counts = (codes * RAW / RAW.std()).round().clip(-512, 511)
    (channel,) = opened(tmp_path, {"emg": counts}, fs_hz=2000).emg
    np.testing.assert_array_equal(channel.samples, counts)


COUNTERS = {
    "one byte": ROWS % 256,
    "by twos": 2 * ROWS % 256,
    "to 200": ROWS % 201,
    "in pairs": ROWS // 2 % 256,
    "Ganglion": np.where(ROWS % 201, 100 + (ROWS % 201 + 1) // 2, 0),
}


@pytest.mark.parametrize("name", COUNTERS)
@pytest.mark.parametrize("length", [400, 4000])
@pytest.mark.parametrize("arrival", [False, True])
def test_a_counter_shows_what_was_lost_and_no_more(tmp_path, name, length, arrival):
    kept = np.delete(ROWS[:length], range(51, 57))
    columns = {"sample index": COUNTERS[name][kept], "emg": RAW[kept]}
    if arrival:
        columns["time"] = kept // 50 * 0.05 + kept % 50 * 1e-5
    (channel,) = opened(tmp_path, columns, fs_hz=1000).emg
    assert (len(channel), np.isnan(channel.samples).sum()) == (length, 6)


def test_micros_may_overflow(tmp_path):
    micros = (2**32 - 900_000 + 500 * ROWS) % 2**32
    (channel,) = opened(tmp_path, {"time (us)": micros, "emg": RAW}).emg
    assert (channel.fs_hz, len(channel)) == (2000, len(RAW))


NOT_EMG = {
    "x": ROWS // 500 % 5,
    "y (V)": 5.0 * (ROWS // 300 % 2),
    "z": np.full(len(RAW), 128),
    "EMG 2": np.zeros(len(RAW)),
    "EMG 3": np.convolve(np.abs(RAW), np.hanning(200) / 100, "same"),
    "EMG RMS": np.abs(RAW),
    "PPG": RAW[::-1],
    "w": 900 + np.sin(ROWS / 300),
}


@pytest.mark.parametrize("label", NOT_EMG)
@pytest.mark.parametrize("format", ["table", "npz"])
def test_what_is_not_emg_is_set_aside_aloud_unless_chosen(tmp_path, label, format):
    columns, name = {"a": RAW, label: NOT_EMG[label]}, label.removesuffix(" (V)")
    opened(tmp_path, columns, fs_hz=2000)
    np.savez(tmp_path / "x.npz", data=list(columns.values()), labels=list(columns))
    path = tmp_path / ("x" if format == "table" else "x.npz")
    recording = read(path, fs_hz=2000)
    assert [channel.name for channel in recording.emg] == ["a"]
    assert repr(name) in recording.warnings[0]
    assert [channel.name for channel in read(path, fs_hz=2000, emg=[name]).emg] == [name]


@pytest.mark.parametrize(("offset", "emg"), [(0, ["A1", "A2"]), (510, ["A1", "A2", "A3"])])
def test_an_input_at_ground_is_set_aside_and_a_resting_muscle_is_not(tmp_path, offset, emg):
    counts = (512 + RAW / 4).round()
    flicker = offset + np.random.default_rng(0).integers(0, 8, len(RAW))
    recording = opened(tmp_path, {"A1": counts, "A2": counts[::-1], "A3": flicker}, fs_hz=1000)
    assert [channel.name for channel in recording.emg] == emg
    assert ("an unused input: 'A3'" in " ".join(recording.warnings)) == (not offset)


@pytest.mark.parametrize(("last", "is_doubtful"), [("1,502", True), ("0,502", False)])
def test_a_comma_that_may_group_thousands_is_named(tmp_path, last, is_doubtful):
    (tmp_path / "x").write_text("a;b\n" + f"1,497;1,611\n1,203;{last}\n" * 20)
    warnings = " ".join(read(tmp_path / "x", fs_hz=1000).warnings)
    assert ("taken for a decimal mark" in warnings) == is_doubtful
