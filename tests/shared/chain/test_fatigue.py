import numpy as np
import pytest

import myogauge
from myogauge_shared.chain.fatigue import fatigue_index, quadrant
from tests.signals import RATE_HZ, hold_windows, muscle, recording, rest, times, values


def tones(duration_s, rms, frequency_hz):
    """A known EA and a known median frequency."""
    t_s = np.arange(round(duration_s * RATE_HZ)) / RATE_HZ
    return rms * np.sqrt(2) * np.sin(2 * np.pi * frequency_hz * t_s)


@pytest.mark.parametrize(
    ("ea_rise", "mf_drop", "index", "name"),
    [
        (0.5, 0.2, 0.1, "fatigue"),
        (0.5, -0.2, 0, "more_force"),
        (-0.5, 0.2, 0, "less_force"),
        (-0.5, -0.2, 0, "recovery"),
        (0, 0, 0, None),
    ],
)
def test_the_index_and_the_quadrants(ea_rise, mf_drop, index, name):
    assert fatigue_index(ea_rise, mf_drop) == pytest.approx(index)
    assert quadrant(ea_rise, mf_drop) == name


def test_a_hold_settles_at_the_papers_formula():
    last = hold_windows(np.concatenate([rest(4), tones(10, 200, 90), tones(40, 300, 72)]))[-1]
    assert last.mf_drop == pytest.approx(0.2, abs=0.002)
    assert last.fatigue == pytest.approx(0.5 * 0.2, abs=0.002)
    assert last.quadrant == "fatigue"


def test_a_set_is_measured_against_its_first_repetitions():
    samples = np.concatenate([tones(12, 200, 90), tones(15, 300, 72)])
    samples = samples * np.sin(np.pi * times(samples) / 3) ** 2 + rest(27, rms=1)
    analysis = myogauge.analyze(recording(samples))
    fatigue = values(analysis.windows["m0"], "fatigue")
    assert np.isnan(fatigue[:8]).all()
    assert fatigue[np.isfinite(fatigue)][-1] == pytest.approx(0.5 * 0.2, abs=0.015)
    # For one tone, M(-1)/M(5) is its frequency to the power of -6.
    assert analysis.reps[-1].channels["m0"].dimitrov == pytest.approx((90 / 72) ** 6, rel=0.05)
    assert "first two repetitions" in analysis.baseline


@pytest.mark.parametrize(("unit", "gain"), [("uV", 1), ("uV", 5), (None, 1e-6), ("counts", 100)])
def test_rest_has_no_value_before_or_after_a_hold(unit, gain):
    windows = hold_windows(gain * np.concatenate([rest(15), muscle(20), rest(15)]), unit=unit)
    judged_s = [window.t_s for window in windows if window.fatigue is not None]
    assert 19 < judged_s[0] < 22
    assert 34 < judged_s[-1] < 35.6


def test_a_hold_needs_no_rest_first():
    assert np.isfinite(values(hold_windows(muscle(20), unit=None), "fatigue")[11:]).all()


def test_getting_ready_does_not_become_the_baseline():
    samples = np.concatenate([muscle(12, rms=40, centre_hz=100), muscle(30, rms=400)])
    assert np.nanmax(values(hold_windows(samples), "fatigue")) < 0.02


def test_a_second_hold_has_its_own_baseline():
    samples = np.concatenate([tones(15, 200, 90), rest(15), tones(20, 300, 72)])
    assert hold_windows(samples)[-1].fatigue == pytest.approx(0, abs=1e-3)
