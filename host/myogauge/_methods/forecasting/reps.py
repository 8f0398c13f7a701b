"""Fitting a model of the repetitions left."""

from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats
from myogauge_shared.forecasts import PolesModel, RepsModel
from myogauge_shared.forecasts.reps import FEATURES, LOG_OFFSET
from myogauge_shared.settings import Settings

from . import byerly
from .sets import FIRST_SCORED, SetToFailure, cross_validate, sets_of
from .trials import Trial, corrections_of, folds, measure

FEWEST_SETS = 6
COVERAGE = 0.8

_RIDGE = 0.02
# In adapting to a person, the general model counts as this many of their sets.
_PRIOR_SETS_FOR_LEVEL = 1.0
_PRIOR_SETS_FOR_WEIGHTS = 3.0
_LEAST_HALF_WIDTH = 0.05


def fit_reps(
    trials: Sequence[Trial],
    name: str,
    settings: Settings | None = None,
    *,
    predictor: Literal["features", "paper"] = "features",
) -> RepsModel | PolesModel:
    """If ``settings`` have a model, it is adapted to these sets' person."""
    if predictor not in ("features", "paper"):
        raise InputError(f"The predictor is '{predictor}'. Choose 'features' or 'paper'.")
    settings = settings or Settings()
    base = settings.model
    if base and not (isinstance(base, RepsModel) and predictor == "features"):
        raise InputError("Only the default predictor can be adapted. Leave out --adapt.")
    measured = [measure(trial, "reps", settings) for trial in trials]
    sets = [each for one in measured for each in sets_of(one)]
    if len(sets) < (1 if base else FEWEST_SETS):
        raise InputError(
            f"A model needs at least {FEWEST_SETS} sets, and has only {len(sets)}. Record more, "
            "or adapt the bundled model to them with --adapt biceps-curl."
        )
    model: RepsModel | PolesModel
    if predictor == "paper":
        model = byerly.regress(sets, name, settings.band_hz)
        model.about = byerly.describe(sets, [each.trial for each in measured], settings)
        fit = partial(byerly.regress, name=name, band_hz=settings.band_hz)
        model.about["validation"] = cross_validate(sets, fit)
    elif isinstance(base, RepsModel):
        model = adapt(base, sets, name)
        model.about = {"adapted_from": base.name, "validation": None}
        if len(sets) > 1:
            model.about["validation"] = cross_validate(sets, lambda own: adapt(base, own, name))
    else:
        model = regress(sets, name, settings.band_hz)
        check = cross_validate(sets, lambda some: regress(some, name, settings.band_hz))
        model.about = {"validation": check}
    model.about |= {"sets": len(sets), "people": len({each.person for each in sets})}
    model.about |= corrections_of(trials)
    return model


def regress(sets: Sequence[SetToFailure], name: str, band_hz: tuple[float, float]) -> RepsModel:
    """The interval is as wide as the errors on people whom a fit has not seen."""
    model = _ridge(sets, name, band_hz)
    misses: list[float] = []
    for training, held_out in folds(sets, lambda each: each.person) if len(sets) > 1 else ():
        trained = _ridge(training, name, band_hz)
        for each in held_out:
            misses += list(abs(_residuals(trained, each)[1][FIRST_SCORED - 1 :]))
    model.half_width = max(float(np.quantile(misses or [1], COVERAGE)), _LEAST_HALF_WIDTH)
    return model


def adapt(base: RepsModel, sets: Sequence[SetToFailure], name: str) -> RepsModel:
    """Move the model towards a person's own sets: the further the more there are, and the worse
    it foresaw them. Its range is then centred on them too."""
    if not sets:
        return base
    own = _features(sets).mean(axis=0)
    centres = np.where(np.ma.getmaskarray(own), base.centres, own.data).tolist()
    intercept = base.intercept + float(np.dot(base.weights, base.standardised(centres)))
    model = RepsModel(
        name, base.band_hz, centres, base.scales, base.weights, intercept, base.half_width
    )
    bias = np.mean([_residuals(model, each)[1].mean() for each in sets])
    trust = 1 / (1 + float(bias / max(base.half_width, _LEAST_HALF_WIDTH)) ** 2)
    penalties = [_PRIOR_SETS_FOR_LEVEL] + [_PRIOR_SETS_FOR_WEIGHTS] * len(FEATURES)
    level, *changes = _correction(model, sets, [trust * penalty for penalty in penalties])
    model.intercept += level
    model.weights = [weight + change for weight, change in zip(base.weights, changes, strict=True)]
    return model


def _features(sets: Sequence[SetToFailure]) -> np.ma.MaskedArray:
    rows = [course.features() for each in sets for course, _ in each.course()]
    return np.ma.masked_invalid(np.array(rows, dtype=float))


def _ridge(sets: Sequence[SetToFailure], name: str, band_hz: tuple[float, float]) -> RepsModel:
    features = _features(sets)
    centres, scales = features.mean(axis=0).filled(0), features.std(axis=0).filled(1)
    scales[scales < 1e-6] = 1
    model = RepsModel(name, band_hz, centres.tolist(), scales.tolist(), [0.0] * len(scales), 0, 0)
    penalties = [0.0] + [_RIDGE * len(sets)] * len(scales)
    model.intercept, *model.weights = _correction(model, sets, penalties)
    return model


def _correction(
    model: RepsModel, sets: Sequence[SetToFailure], penalties: list[float]
) -> list[float]:
    """Penalised least squares on the model's residuals. Each set counts alike, however long."""
    normal, target = np.diag(penalties), np.zeros(len(penalties))
    for each in sets:
        design, residuals = _residuals(model, each)
        normal += design.T @ design / len(design)
        target += design.T @ residuals / len(design)
    return [float(value) for value in np.linalg.solve(normal, target)]


def _residuals(model: RepsModel, one: SetToFailure) -> tuple[Floats, Floats]:
    table = np.array([[left, 1, *model.standardised(c.features())] for c, left in one.course()])
    design = table[:, 1:]
    return design, np.log(table[:, 0] + LOG_OFFSET) - design @ [model.intercept, *model.weights]
