import numpy as np
import pytest
from scipy import integrate, optimize, signal

from myogauge import _synthetic


def shwedyk_median_hz(low_hz, high_hz, top_hz):
    def power_below(edge_hz):
        def power(f):
            return high_hz**4 * f**2 / ((f**2 + low_hz**2) * (f**2 + high_hz**2) ** 2)

        return integrate.quad(power, 0, edge_hz)[0]

    return optimize.brentq(lambda f: power_below(f) - power_below(top_hz) / 2, 1, top_hz)


def welch_median_hz(samples, fs_hz):
    f_hz, power = signal.welch(samples, fs_hz, nperseg=round(fs_hz))
    return np.interp(power.sum() / 2, np.cumsum(power) - power / 2, f_hz)


def constant(level):
    return lambda times_s: np.full_like(times_s, level)


@pytest.mark.parametrize("fs_hz", [1000, 2148.15, 4096])
@pytest.mark.parametrize(("fatigue", "compression", "rms_uv"), [(0, 1, 400), (1, 0.7, 640)])
def test_spectrum_and_amplitude_match_the_model(fs_hz, fatigue, compression, rms_uv):
    recording = _synthetic.muscle(constant(0.5), constant(fatigue), 120, fs_hz=fs_hz)
    samples = recording.emg[0].samples
    expected_hz = shwedyk_median_hz(50 * compression, 110 * compression, fs_hz / 2)
    # Two minutes leave a standard error of about 0.5 % in both figures.
    assert welch_median_hz(samples, fs_hz) == pytest.approx(expected_hz, rel=0.02)
    assert samples.std() == pytest.approx(rms_uv, rel=0.02)


def test_a_hold_rests_then_tires():
    samples = _synthetic.hold(60).emg[0].samples
    rest, fresh, tired = samples[:2000], samples[3000:9000], samples[55_000:61_000]
    assert rest.std() == pytest.approx(4, rel=0.1)
    assert tired.std() > 1.35 * fresh.std()
    assert welch_median_hz(tired, 1000) < 0.8 * welch_median_hz(fresh, 1000)


def test_each_repetition_is_one_burst_and_the_last_is_slowest():
    samples = _synthetic.repetitions(7).emg[0].samples
    envelope = signal.sosfiltfilt(signal.butter(2, 1, fs=1000, output="sos"), abs(samples))
    peaks, _ = signal.find_peaks(envelope, prominence=100)
    spans_s = _synthetic.repetition_spans_s(7)
    assert peaks / 1000 == pytest.approx(spans_s.mean(axis=1), abs=0.3)
    assert np.diff(spans_s)[[0, -1], 0] == pytest.approx([2.2, 3.3])


def test_a_seed_fixes_the_samples_and_channels_are_independent():
    first, again, other = (_synthetic.hold(10, channels=2, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.emg[1].samples, again.emg[1].samples)
    for unrelated in (first.emg[1], other.emg[0]):
        assert abs(np.corrcoef(first.emg[0].samples, unrelated.samples)[0, 1]) < 0.06


def test_it_says_that_it_is_synthetic():
    recording = _synthetic.repetitions(2)
    assert recording.format == recording.emg[0].name == "synthetic"
    assert "synthetic" in recording.warnings[0]
