"""A hold's forecast is withheld, with the reason, where it does not apply. Simulation."""

import pytest

import myogauge
from myogauge import Settings
from myogauge._synthetic import pulls


def analysed(steps, tiring, **settings):
    held = pulls([(0, 2), *steps], tiring=tiring, seed=3)
    analysis = myogauge.analyze(held, Settings(**(settings or {"model": "biceps-hold"})))
    judged = [w for w in analysis.windows["synthetic"] if w.fatigue is not None]
    return judged, [warning for warning in analysis.warnings if "withheld" in warning]


def test_a_hold_like_the_models_keeps_its_forecast():
    judged, reasons = analysed([(0.45, 79)], 1)
    assert all(window.time_left for window in judged)
    assert not reasons


@pytest.mark.parametrize(
    ("step", "tiring", "from_s", "reason"),
    [
        ((0.45, 130), 0.6, 106, "outlived"),
        ((0.3, 70), 0, 46, "no sign of tiring"),
        ((0.8, 24), 1, 22, "far faster"),
    ],
)
def test_another_kind_of_hold_loses_it(step, tiring, from_s, reason):
    judged, (warning,) = analysed([step], tiring)
    assert judged[0].time_left
    assert {window.time_left for window in judged if window.t_s > from_s} == {None}
    assert reason in warning


def test_a_rest_brings_the_forecast_back():
    judged, _ = analysed([(0.8, 24), (0, 60), (0.4, 12)], 1)
    assert judged[-1].time_left


def test_a_force_that_is_too_light_or_was_not_calibrated_gets_none():
    ladder = [step for f in (0.1, 0.3, 0.5) for step in ((0, 2), (f, 8))]
    profile = myogauge.calibrate("anna", pulls(ladder, tiring=0), mvc=300)
    judged, (light, beyond) = analysed([(0.3, 10), (0.11, 10), (0.8, 5)], 0, profile=profile)
    assert {bool(w.time_left) for w in judged if w.t_s < 11} == {True}
    assert {w.time_left for w in judged if w.t_s > 14} == {None}
    assert "under 15 % of MVC" in light
    assert "outside those" in beyond
