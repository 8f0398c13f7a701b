"""How long a hold of unknown relative load could have lasted, from how far its signal has moved.

The drift is the rise of a line through -ln MF + 0.25·ln EA. At a share s of the endurance time it
is usually final_drift·s^exponent. Nothing here knows how long the fitted holds lasted, apart from
the shortest time that is judged, so the answer does not lean towards their load.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from statistics import NormalDist
from typing import Any, TypeVar

import numpy as np

from myogauge._core.recording import Floats
from myogauge._core.results import Forecast
from myogauge_shared.summaries import SLIGHT_GAP

from .trials import Measured, folds

Answer = TypeVar("Answer")

SHARES = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9)

# New motor units raise EA and hold MF up, so each makes up for the other.
_EA_WEIGHT = 0.25
_ONSET_S = 1.5
_MOST_EA_SCATTER = 0.45  # Of its logarithm, about a line. Real holds have 0.17 as a rule.
_FEWEST_WINDOWS = 12
_FEWEST_CASES = 10
# Earlier in real holds, the drift says more about settling into the load than about its end.
_SHORTEST_SHARE = 0.36
_LEAST_DRIFT, _LEAST_STANDARD_ERRORS = 0.05, 2
# The time held cuts off the low side late in a hold, so that side takes more of the misses.
_QUANTILES = (0.12, 0.93)
_WIDENING = 0.75  # The error grows by this power of the drift that is still to come.
_TIMING_ERROR_S = 3.0
_LEAST_EXPONENT = 0.2  # A flatter course cannot be inverted.


class UninformativeError(Exception):
    """The signal adds nothing to the time that was held. The message says why."""


@dataclass(frozen=True, eq=False)
class Course:
    """One hold's sound windows. ``t_s`` counts from its start."""

    person: str
    held_s: float
    t_s: Floats
    log_ea: Floats
    log_mf: Floats

    def until(self, share: float) -> "Course":
        held_s = share * self.held_s
        seen = self.t_s <= held_s
        return Course(self.person, held_s, self.t_s[seen], self.log_ea[seen], self.log_mf[seen])

    def drift(self) -> tuple[float, float]:
        """With its standard error."""
        if len(self.t_s) < _FEWEST_WINDOWS:
            return 0.0, math.inf
        slope, scatter = self.line_through(_EA_WEIGHT * self.log_ea - self.log_mf)
        return slope * self.held_s, scatter / self.t_s.std() / len(self.t_s) ** 0.5 * self.held_s

    def line_through(self, values: Floats) -> tuple[float, float]:
        """Its slope, and the scatter about it. A fit needs thousands, for which scipy is slow."""
        t_s, values = self.t_s - self.t_s.mean(), values - values.mean()
        slope = float(t_s @ values / (t_s @ t_s))
        misses = values - slope * t_s
        return slope, math.sqrt(misses @ misses / (len(t_s) - 2))


@dataclass(frozen=True)
class Extrapolation:
    """``low`` and ``high`` bound the error of log endurance time at the final drift."""

    shortest_s: float
    final_drift: float
    exponent: float
    low: float = -1.0
    high: float = 1.0

    def __post_init__(self) -> None:
        is_positive = min(self.shortest_s, self.final_drift) > 0
        if not (is_positive and self.exponent >= _LEAST_EXPONENT and self.low < self.high):
            raise ValueError(self)

    def endurance_s(self, course: Course) -> Forecast:
        log_s, scale = self.locate(course)
        low_s, high_s = (math.exp(log_s + scale * error) for error in (self.low, self.high))
        if high_s <= course.held_s:
            raise UninformativeError("it went on for longer than its signal says was possible")
        # The median of what is left of the error's distribution, once the time held is ruled out.
        deviations = NormalDist().inv_cdf(_QUANTILES[-1]) - NormalDist().inv_cdf(_QUANTILES[0])
        error = NormalDist(log_s, scale * (self.high - self.low) / deviations)
        value_s = math.exp(error.inv_cdf((1 + min(error.cdf(math.log(course.held_s)), 0.99)) / 2))
        return Forecast(value_s, max(low_s, course.held_s - _TIMING_ERROR_S), max(high_s, value_s))

    def locate(self, course: Course) -> tuple[float, float]:
        """Log endurance time, and how many times the error at the final drift to expect."""
        if course.held_s < self.shortest_s:
            raise UninformativeError(f"it has no hold of {self.shortest_s:.0f} s or more")
        drift, standard_error = course.drift()
        if drift < max(_LEAST_DRIFT, _LEAST_STANDARD_ERRORS * standard_error):
            raise UninformativeError("the muscle hardly tires")
        if course.line_through(course.log_ea)[1] > _MOST_EA_SCATTER:
            raise UninformativeError("the effort is not steady")
        to_go = self.final_drift / drift
        return math.log(course.held_s) + math.log(to_go) / self.exponent, max(to_go, 1) ** _WIDENING


def course_of(measured: Measured) -> Course:
    """The longest hold, on the first channel."""
    hold = measured.longest_hold
    windows = [measured.windows[k].channels[0] for k in hold]
    t_s = (np.arange(len(hold)) + 0.5) * measured.layout.hop_s
    is_sound = [bool(w.ea and w.mf_hz and not w.flags & ~SLIGHT_GAP) for w in windows]
    # In the last window the load is already going.
    kept = [k for k in range(len(hold) - 1) if is_sound[k] and t_s[k] > _ONSET_S]
    ea, mf_hz = np.array([(windows[k].ea, windows[k].mf_hz) for k in kept], float).reshape(-1, 2).T
    held_s = len(hold) * measured.layout.hop_s
    return Course(measured.trial.person, held_s, t_s[kept], np.log(ea), np.log(mf_hz))


def fit_extrapolation(courses: Sequence[Course]) -> dict[str, Any] | None:
    """For a model's ``about``. None if these holds to exhaustion hardly drift."""
    if not (fitted := regress(courses)):
        return None
    covered = [
        found.low <= course.held_s <= found.high
        for training, held_out in folds(courses, lambda course: course.person)
        if (fold := regress(training))
        for course in held_out
        for share in SHARES
        if (found := _unless_uninformative(fold.endurance_s, course.until(share)))
    ]
    return {"parameters": asdict(fitted), "coverage": float(np.mean(covered)) if covered else None}


def regress(courses: Sequence[Course]) -> Extrapolation | None:
    parts = [[course.until(share) for course in courses] for share in SHARES]
    drifts = np.array([np.median([part.drift()[0] for part in row]) for row in parts])
    if drifts.min() <= 0:
        return None
    exponent, log_final = np.polyfit(np.log(SHARES), np.log(drifts), 1).tolist()
    if exponent < _LEAST_EXPONENT:
        return None
    shortest_s = _SHORTEST_SHARE * float(np.median([course.held_s for course in courses]))
    rough = Extrapolation(shortest_s, math.exp(log_final), exponent)
    errors = [
        (math.log(course.held_s) - found[0]) / found[1]
        for row in parts
        for course, part in zip(courses, row, strict=True)
        if (found := _unless_uninformative(rough.locate, part))
    ]
    if len(errors) < _FEWEST_CASES:
        return None
    low, high = np.quantile(errors, _QUANTILES).tolist()
    return replace(rough, low=low, high=high) if low < high else None


def _unless_uninformative(judge: Callable[[Course], Answer], course: Course) -> Answer | None:
    try:
        return judge(course)
    except UninformativeError:
        return None
