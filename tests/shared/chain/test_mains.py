import numpy as np
import pytest

import myogauge
from tests.signals import hold_windows, muscle, recording, repetitions, rest, times, values


def hum(like, frequency_hz, amplitude):
    phase = 2 * np.pi * frequency_hz * times(like)
    return amplitude * sum(np.sin(k * phase + k) / k for k in (1, 2, 3, 5, 7))


@pytest.mark.parametrize("frequency_hz", [50, 49.8, 50.3, 60, 60.2, 59.6])
@pytest.mark.parametrize("amplitude", [200, 1000, 5000])
def test_median_frequency_holds_or_the_window_is_flagged(frequency_hz, amplitude):
    clean = muscle(20)
    found = hold_windows(clean + hum(clean, frequency_hz, amplitude))
    errors_hz = values(found, "mf_hz") - values(hold_windows(clean), "mf_hz")
    trusted = np.array(["mains" not in window.flags for window in found])
    assert trusted[4:].mean() > 0.9
    assert abs(errors_hz[trusted].mean()) < 3


@pytest.mark.parametrize(("frequency_hz", "expected_hz"), [(50.1, 50), (59.9, 60)])
def test_the_frequency_is_found_and_the_count_survives(frequency_hz, expected_hz):
    clean = np.concatenate([rest(1.5), repetitions(8)])  # The first second goes on finding the hum.
    analysis = myogauge.analyze(recording(clean + hum(clean, frequency_hz, 1500)))
    assert analysis.mains_hz == {"m0": expected_hz}
    assert len(analysis.reps) == 8


def test_a_clean_signal_is_not_notched():
    assert myogauge.analyze(recording(muscle(120, centre_hz=55))).mains_hz == {"m0": None}


def test_hum_that_arrives_late_is_removed():
    clean = muscle(20)
    found = hold_windows(clean + hum(clean, 50, 1000) * (times(clean) > 8))
    assert values(found, "ea")[-15:].mean() == pytest.approx(300, rel=0.05)


def test_the_wrong_stated_frequency_is_flagged():
    clean = muscle(10)
    found = hold_windows(clean + hum(clean, 60, 1000), mains_hz=50)
    assert all("mains" in window.flags and window.fatigue is None for window in found)


def test_a_real_recording_with_60_hz_hum(data_dir):
    emg = np.loadtxt(data_dir / "mains" / "squeeze_60hz.txt")[:, 2]
    assert myogauge.analyze(recording(emg, unit=None)).mains_hz == {"m0": 60}
