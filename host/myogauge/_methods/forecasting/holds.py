"""Fitting the index's exponents and the endurance time to holds that ended in exhaustion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np
from scipy import signal

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats
from myogauge_shared.chain.baselines import SMOOTHING_S
from myogauge_shared.forecasts import HoldModel, Profile
from myogauge_shared.forecasts.holds import CONVINCING_MF_DROP, INDEX_FLOOR
from myogauge_shared.settings import Settings

from .extrapolation import course_of, fit_extrapolation
from .trials import Measured, Trial, corrections_of, folds, measure

FEWEST_HOLDS = 6
CHECKPOINTS = (0.25, 0.5, 0.75)

_P1_CHOICES = (0.1, 0.2, 0.35, 0.5, 0.75, 1.0)
_P2_CHOICES = (0.25, 0.35, 0.5, 0.75, 1.0)
# Too few holds cannot choose exponents. These suited real biceps best.
_USUAL_EXPONENTS = (0.1, 0.35)
_FEWEST_TO_CHOOSE = 3
_FRESH_AT_S = 3.0  # The middle of the seconds that an uncalibrated hold takes as fresh.
_END_WINDOWS = 6
_FEWEST_WINDOWS = 12
# One person's hold times scatter by about this much, which counts as this many holds.
_USUAL_SPREAD, _PRIOR_HOLDS = 0.2, 3
_INDEX_WEIGHT_PENALTY = 0.5


@dataclass(frozen=True, eq=False)
class Hold:
    """The judged windows of one muscle's longest effort.

    Attributes:
        spent: In seconds, or in seconds at full force where the force is known.
        apparent: How much of that the index can show. Where fresh is the hold's own start, it
            misses the first seconds and lags by its smoothing.
    """

    person: str
    spent: Floats
    ea_rise: Floats
    mf_drop: Floats
    apparent: Floats

    @property
    def total(self) -> float:
        return float(self.spent[-1])

    def index(self, exponents: Sequence[float]) -> Floats:
        p1, p2, p3 = exponents
        return np.minimum(p3 * self.product(p1, p2), (self.mf_drop / CONVINCING_MF_DROP) ** 2)

    def product(self, p1: float, p2: float) -> Floats:
        return np.asarray(self.ea_rise.clip(0) ** p1 * self.mf_drop.clip(0) ** p2)

    def final_index(self, exponents: Sequence[float]) -> float:
        return float(np.median(self.index(exponents)[-_END_WINDOWS:]))

    def log_rate_error(self, exponents: Sequence[float]) -> float:
        """How far the end is missed if the first half's index is extrapolated to 1."""
        half = len(self.spent) // 2
        share, index = self.apparent[:half] / self.apparent[-1], self.index(exponents)[:half]
        return abs(math.log(share @ index / (share @ share))) if share @ index > 0 else math.inf


def fit_hold(trials: Sequence[Trial], name: str, settings: Settings | None = None) -> HoldModel:
    """The holds are to exhaustion, at one relative load."""
    settings = settings or Settings("hold")
    if len(trials) < FEWEST_HOLDS:
        raise InputError(
            f"A model needs at least {FEWEST_HOLDS} holds, and has only {len(trials)}. Record "
            "more, or put one person's holds in a profile with 'myogauge calibrate --exhaustion'."
        )
    model = fit_measured([measure(trial, "hold", settings) for trial in trials], name)
    model.about |= corrections_of(trials)
    return model


def fit_measured(measured: Sequence[Measured], name: str) -> HoldModel:
    holds, band_hz = [hold_of(each) for each in measured], measured[0].layout.band_hz
    model = regress(holds, name, band_hz)
    model.about = describe(holds, band_hz)
    if extrapolation := fit_extrapolation([course_of(each) for each in measured]):
        model.about["extrapolation"] = extrapolation
    return model


def hold_of(
    measured: Measured,
    channel: int = 0,
    profile: Profile | None = None,
    force_exponent: float | None = None,
) -> Hold:
    clock = HoldModel("", measured.layout.band_hz, None, 1.0, force_exponent, 1.0, [0, 0, 0])
    load = measured.trial.load if profile else None
    judged = measured.judged(Settings(model=clock, profile=profile, load=load))
    # A force sensor knows better than the EMG when the work ended.
    stop = None if profile and load is None else measured.longest_hold.stop
    efforts: list[list[tuple[float, float, float]]] = [[]]
    for _, forecaster in islice(judged, stop):
        verdicts = forecaster.channels[channel]
        if efforts[-1] and verdicts.spent < efforts[-1][-1][0]:
            efforts.append([])
        if verdicts.ratios:
            efforts[-1].append((verdicts.spent, verdicts.ratios[0] - 1, 1 - verdicts.ratios[1]))
    longest = max(efforts, key=len)
    if len(longest) < _FEWEST_WINDOWS:
        raise InputError(
            f"{measured.trial.name}: no hold of over 10 s with a sound signal was found. "
            "Leave it out, or look at it with 'myogauge analyze --task hold'."
        )
    spent, ea_rise, mf_drop = np.transpose(longest)
    apparent = spent
    if profile is None:
        weight = measured.layout.hop_s / SMOOTHING_S
        apparent = signal.lfilter([weight], [1, weight - 1], spent - _FRESH_AT_S)
    return Hold(measured.trial.person, spent, ea_rise, mf_drop, apparent)


def regress(
    holds: Sequence[Hold],
    name: str,
    band_hz: tuple[float, float],
    force_exponent: float | None = None,
) -> HoldModel:
    exponents = _exponents(holds)
    log_totals = np.log([hold.total for hold in holds])
    median_s, excess = float(np.exp(log_totals.mean())), log_totals - log_totals.mean()
    variance = (excess @ excess + _PRIOR_HOLDS * _USUAL_SPREAD**2) / (len(holds) - 1 + _PRIOR_HOLDS)

    log_spent = [np.log(hold.spent / median_s) for hold in holds]
    log_index = [np.log(hold.index(exponents or (1, 1, 1)) + INDEX_FLOOR) for hold in holds]
    slope, usual = np.polyfit(np.hstack(log_spent), np.hstack(log_index), 1)
    aheads = [y - usual - slope * x for x, y in zip(log_spent, log_index, strict=True)]
    weight = -excess @ [ahead.mean() for ahead in aheads]
    weight /= sum(np.mean(ahead**2) for ahead in aheads) + _INDEX_WEIGHT_PENALTY
    course = [float(usual), float(slope), max(float(weight), 0.0)]
    return HoldModel(
        name, band_hz, exponents, median_s, force_exponent, math.sqrt(variance), course
    )


def describe(holds: Sequence[Hold], band_hz: tuple[float, float]) -> dict[str, Any]:
    people = len({hold.person for hold in holds})
    about: dict[str, Any] = {"holds": len(holds), "people": people, "validation": None}
    if len(holds) < 2:
        return about
    errors, mean_errors, covered, ends, rate_errors = [], [], [], [], []
    for training, held_out in folds(holds, lambda hold: hold.person):
        model = regress(training, "", band_hz)
        exponents = model.exponents or (1, 1, 1)
        for hold in held_out:
            places = np.searchsorted(hold.spent, np.multiply(CHECKPOINTS, hold.total))
            seen = zip(hold.spent[places], hold.index(exponents)[places], strict=True)
            lefts = [(s, model.forecast(s / model.median_s, index, None)) for s, index in seen]
            errors.append([abs((s + left.value) / hold.total - 1) for s, left in lefts])
            covered += [left.low <= hold.total - s <= left.high for s, left in lefts]
            mean_errors.append(abs(np.mean([each.total for each in training]) / hold.total - 1))
            ends.append(0.5 <= hold.final_index(exponents) <= 1.5)
            rate_errors.append(hold.log_rate_error(exponents))
    about["validation"] = {
        "left_out": "person" if people > 1 else "hold",
        "errors": [float(error) for error in np.mean(errors, axis=0)],
        "baseline_error": float(np.mean(mean_errors)),
        "beats_baseline": bool(np.mean(errors) < np.mean(mean_errors)),
        "coverage": float(np.mean(covered)),
        "ends_near_one": float(np.mean(ends)),
        "log_rate_error": float(np.quantile(rate_errors, 0.8, method="nearest")),
    }
    return about


def _exponents(holds: Sequence[Hold]) -> list[float] | None:
    """Those whose index best rises evenly to 1. None if the index does not rise at all."""
    many = len(holds) >= _FEWEST_TO_CHOOSE
    scored = []
    for p1, p2 in product(_P1_CHOICES, _P2_CHOICES) if many else [_USUAL_EXPONENTS]:
        finals = np.array([np.median(hold.product(p1, p2)[-_END_WINDOWS:]) for hold in holds])
        if finals.any():
            exponents = [p1, p2, 1 / float(np.median(finals[finals > 0]))]
            misses = (h.index(exponents) - h.apparent / h.apparent[-1] for h in holds)
            misfit = sum(np.mean(miss**2) for miss in misses)
            scored.append((misfit + np.sum((exponents[2] * finals - 1) ** 2), exponents))
    return min(scored)[1] if scored else None
