"""Maximal strength from how fast a known load tires the muscle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from myogauge._core.errors import InputError
from myogauge_shared.forecasts import HoldModel
from myogauge_shared.settings import Settings

from .endurance import force_held_for
from .holds import hold_of
from .trials import Trial, measure

_LONGEST_S = 900.0
_DISAGREEMENT = 1.25


@dataclass(frozen=True)
class Strength:
    """MVC in the loads' unit.

    Attributes:
        low, high: An 80 % interval, if the model was cross-validated. It allows for the error
            of the index, but not for this person's departure from the published curve.
        by_trial: What each hold says alone.
        endurance_s: How long each could have lasted.
    """

    mvc: float
    low: float | None
    high: float | None
    by_trial: tuple[float, ...]
    endurance_s: tuple[float, ...]
    warnings: tuple[str, ...]


def estimate_strength(
    trials: Sequence[Trial], settings: Settings, curve: str = "general"
) -> Strength:
    """Extrapolate each hold's index to 1, and ask a published curve what force lasts so long."""
    model = settings.model
    if not (isinstance(model, HoldModel) and model.exponents):
        raise InputError("Strength needs a model for holds. Give one, such as biceps-hold.")
    loads = [trial.load or 0 for trial in trials]
    if not loads or not all(0 < load < math.inf for load in loads):
        raise InputError("Each hold needs its load. Give one --load above 0 for each file.")
    times_s = []
    for trial in trials:
        hold = hold_of(measure(trial, "hold", settings))
        times_s.append(max(hold.extrapolated_s(model), hold.total))
        if times_s[-1] > _LONGEST_S:
            raise InputError(
                f"{trial.name}: the muscle hardly tires, so its strength cannot be told. "
                "Use a heavier load, or hold it for longer."
            )

    def estimates(log_error: float) -> list[float]:
        pairs = zip(loads, times_s, strict=True)
        return [load / force_held_for(t_s * math.exp(log_error), curve) for load, t_s in pairs]

    by_trial = estimates(0)
    error = (model.about.get("validation") or {}).get("log_rate_error")
    low, high = (geometric_mean(estimates(sign * error)) if error else None for sign in (-1, 1))
    disagree = max(by_trial) > _DISAGREEMENT * min(by_trial)
    warnings = ["The holds disagree by over a quarter. Rest fully before each."] if disagree else []
    mvc = geometric_mean(by_trial)
    return Strength(mvc, low, high, tuple(by_trial), tuple(times_s), tuple(warnings))
