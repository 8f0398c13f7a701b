"""The firmware on MicroPython gives the forecasts that the host does."""

import math

import numpy as np

import myogauge
from myogauge import Settings, Simulated, _synthetic
from myogauge._io.log import Log
from myogauge._io.log.results import analyze_log
from tools.validation.simulated_holds import hold, profile

LINK_ROUNDING = 1e-3


def table(forecasts):
    return np.array([list(vars(left).values()) if left else [np.nan] * 3 for left in forecasts])


def test_repetitions_left(tmp_path):
    played, path = _synthetic.repetitions(6), tmp_path / "set.myolog"
    settings = Settings(model=myogauge.load_model("biceps-curl"))
    live = myogauge.record(Simulated(played, math.inf), path, settings, raw=False)
    found, expected = (
        table(rep.reps_left for rep in each.reps)
        for each in (live, myogauge.analyze(played, settings))
    )
    assert found.shape == (6, 3)
    np.testing.assert_allclose(found, expected, LINK_ROUNDING, equal_nan=False)
    log = Log(path)
    assert log.header.settings.model.about == settings.model.about
    assert analyze_log(log, myogauge.read(path), log.header.settings).reps == live.reps


def test_time_left_from_a_profile_and_the_force_sensor():
    played, settings = hold(0.45, 0.25, seed=8), Settings(profile=profile(0.45))
    live = myogauge.record(Simulated(played, math.inf), None, settings)
    found, expected = (
        table(window.time_left for window in each.windows["synthetic"])
        for each in (live, myogauge.analyze(played, settings))
    )
    assert np.isfinite(found[:, 0]).sum() > 30
    # The wearable reads the sensor at its own instants, and time goes with force squared.
    np.testing.assert_allclose(found, expected, 0.02)
