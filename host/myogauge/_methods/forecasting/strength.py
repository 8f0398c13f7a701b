"""Maximal strength from how fast a known load tires the muscle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from myogauge._core.errors import InputError
from myogauge._core.presenting import Presentable
from myogauge._core.results import Forecast
from myogauge_shared.forecasts import HoldModel
from myogauge_shared.settings import Settings

from .endurance import LEAST_FORCE_TOLD, endurance_time_s, force_held_for
from .extrapolation import Extrapolation, UninformativeError, course_of
from .files import load_model
from .spoiled import is_spoiled
from .trials import Trial, measure

_DISAGREEMENT = 1.25
_FALLBACK_MODEL = "biceps-hold"


@dataclass(frozen=True)
class Strength(Presentable):
    """MVC in the loads' unit. Its table and its figure are both named ``holds``.

    Attributes:
        low, high: An 80 % interval. It allows for the error of the extrapolation, but not for
            this person's departure from the published curve.
        by_trial: What each hold that was used says alone.
        endurance_s: How long each of them could have lasted, in seconds.
        coverage: How often the interval held the truth, on holds left out of the model's fit.
    """

    mvc: float
    low: float
    high: float
    by_trial: tuple[float, ...]
    endurance_s: tuple[float, ...]
    warnings: tuple[str, ...]
    coverage: float | None = None

    def __repr__(self) -> str:
        return self._brief(mvc=self.mvc, low=self.low, high=self.high, holds=len(self.by_trial))


def estimate_strength(
    trials: Sequence[Trial], settings: Settings, curve: str = "general"
) -> Strength:
    """Extrapolate each hold to exhaustion, and ask a published curve what force lasts so long."""
    warnings: list[str] = []
    extrapolation, coverage = _extrapolation_of(settings, warnings)
    if not trials or not all(0 < (trial.load or 0) < math.inf for trial in trials):
        raise InputError("Each hold needs its load. Give one --load above 0 for each file.")
    used, declined = [], []
    for trial in trials:
        try:
            used.append((trial.load or 0, _endurance_s(trial, settings, extrapolation, curve)))
        except UninformativeError as reason:
            declined.append(f"{trial.name} says nothing about strength: {reason}.")
    if not used:
        raise InputError(
            f"{' '.join(declined)} Use a load that can be held for one or two minutes, and hold "
            "it steadily until it is clearly hard."
        )
    by_trial, lows, highs = (
        [load / force_held_for(getattr(time_s, bound), curve) for load, time_s in used]
        for bound in ("value", "low", "high")
    )
    warnings += declined
    if max(by_trial) > _DISAGREEMENT * min(by_trial):
        warnings.append("The holds disagree by over a quarter. Rest fully before each.")
    mvc, low, high = map(geometric_mean, (by_trial, lows, highs))
    times_s = tuple(time_s.value for _, time_s in used)
    return Strength(mvc, low, high, tuple(by_trial), times_s, tuple(warnings), coverage)


def _extrapolation_of(
    settings: Settings, warnings: list[str]
) -> tuple[Extrapolation, float | None]:
    model = settings.model
    if not (isinstance(model, HoldModel) and model.exponents):
        raise InputError("Strength needs a model for holds. Give one, such as biceps-hold.")
    if not (stored := model.about.get("extrapolation")):
        warnings.append(
            f"The model '{model.name}' does not say how its holds drift, so the drift of "
            f"'{_FALLBACK_MODEL}' was used. Fit it again with 'myogauge fit --task hold'."
        )
        stored = load_model(_FALLBACK_MODEL).about["extrapolation"]
    return Extrapolation(**stored["parameters"]), stored["coverage"]


def _endurance_s(
    trial: Trial, settings: Settings, extrapolation: Extrapolation, curve: str
) -> Forecast:
    longest_s = float(endurance_time_s(LEAST_FORCE_TOLD, curve))
    measured = measure(trial, "hold", settings)
    hold = measured.longest_hold or range(len(measured.windows))
    if is_spoiled(measured, 0, hold):
        raise UninformativeError(measured.quality.warnings()[0].removesuffix("."))
    time_s = extrapolation.endurance_s(course_of(measured))
    if time_s.value > longest_s:
        raise UninformativeError("the muscle hardly tires")
    return time_s
