import numpy as np
import pytest
from scipy import signal

from myogauge._methods.fsi.armax import Armax
from myogauge._methods.fsi.recursive import RecursiveArmax, transfer_change

B = np.array([[1, 0.5], [-0.6, 0.3], [0.4, 0.8]])
FRESH = Armax(np.array([1, -0.9, 0.3]), B, np.array([1, 0.5]))


def follow(tracker, system, gains):
    """Plays the system with a gain for each sample and input. Returns the tracker's errors."""
    rng = np.random.default_rng(0)
    u = rng.normal(size=gains.shape)
    y = signal.lfilter(system.c, system.a, rng.normal(0, 0.1, len(u)))
    for row, column in zip(system.b, (gains * u).T, strict=True):
        y += signal.lfilter(row, system.a, column)
    return np.array([tracker.update(*sample) for sample in zip(y, u, strict=True)])


@pytest.mark.parametrize("changed", [0, 1, 2])
def test_a_step_in_one_inputs_gain_is_followed_and_named(changed):
    gains = np.ones((1200, 3))
    gains[400:, changed] = 0.5
    tracker = RecursiveArmax(FRESH, 100)
    errors = follow(tracker, FRESH, gains)
    np.testing.assert_allclose(tracker.model.b, B * gains[-1][:, None], atol=0.05)
    assert errors[400:430].std() > 0.2
    assert errors[-300:].std() == pytest.approx(0.1, rel=0.15)
    change = transfer_change(FRESH, tracker.model, 3)
    assert change[changed] == pytest.approx(0.5 / 1.5, abs=0.03)
    assert np.delete(change, changed).max() < 0.03


@pytest.mark.parametrize(("a", "c"), [([1], [1, 0.5]), ([1, -0.6], [1]), ([1], [1])])
def test_a_system_without_a_or_c_is_learnt_from_nothing(a, c):
    system = Armax(np.array(a), B, np.array(c))
    tracker = RecursiveArmax(Armax.of(0.0 * system.parameters, system.orders), 150)
    follow(tracker, system, np.ones((1200, 3)))
    np.testing.assert_allclose(tracker.model.parameters, system.parameters, atol=0.12)


def test_a_long_silence_does_not_wind_the_tracker_up():
    tracker = RecursiveArmax(FRESH, 20)
    for _ in range(2000):
        tracker.update(0.0, np.zeros(3))
    assert abs(follow(tracker, FRESH, np.ones((200, 3)))).max() < 0.6


def test_change_runs_from_0_for_the_same_group_to_1_for_the_opposite():
    b = np.vstack([B, B])
    fresh, now = (Armax(FRESH.a, rows, FRESH.c) for rows in (b, np.vstack([B, -B])))
    np.testing.assert_allclose(transfer_change(fresh, now, 2), [0, 1])
