"""How many repetitions are left."""

import math

from ..chain.poles import mean_magnitude
from ..summaries import Forecast, RepetitionSummary
from .fitted import Fitted

FEATURES = (
    "count",
    "elapsed_s",
    "log_mean_duration",
    "log_period",
    "log_mf_ratio",
    "log_ea_ratio",
    "log_dimitrov",
    "pole_magnitude_change",
)
# Errors grow with what is left, so the regression is on log(repetitions left + this).
LOG_OFFSET = 4.0
PAPER_REPETITIONS = range(2, 7)

_FRESH = 2
_LATEST = 2
_PERIODS = 3
_FURTHEST_DEVIATIONS = 4.0


class SetCourse:
    """The set so far, in constant memory. Channels are averaged, and flagged ones left out."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._begin(0)

    def _begin(self, start_index: int) -> None:
        self.count = 0
        self._start_index = start_index
        self._working_s = 0.0
        self._ends_s: list[float] = []
        self._fresh: dict[int, list[list[float]]] = {}
        self._latest: dict[int, list[list[float]]] = {}
        self._paper_magnitudes: list[float] = []

    def add(self, summary: RepetitionSummary) -> None:
        if summary.number == 1:
            self._begin(summary.start_index)
        self.count = summary.number
        self._working_s += (summary.end_index - summary.start_index) / self._rate_hz
        end_s = (summary.end_index - self._start_index) / self._rate_hz
        self._ends_s = self._ends_s[-_PERIODS:] + [end_s]
        for k, r in enumerate(summary.channels):
            if r.flags or not (r.mf_hz and r.ea and r.dimitrov and r.poles):
                continue
            magnitude = mean_magnitude(r.poles)
            measures = [math.log(r.mf_hz), math.log(r.ea), math.log(r.dimitrov), magnitude]
            self._fresh[k] = (self._fresh.get(k, []) + [measures])[:_FRESH]
            self._latest[k] = (self._latest.get(k, []) + [measures])[-_LATEST:]
            if summary.number in PAPER_REPETITIONS:
                self._paper_magnitudes.append(magnitude)

    def features(self) -> "list[float | None]":
        """In the order of ``FEATURES``. None for what is not known yet."""
        ends_s = self._ends_s
        period_s = (ends_s[-1] - ends_s[0]) / (len(ends_s) - 1) if len(ends_s) > 1 else None
        found: list[float | None] = [self.count, ends_s[-1]]
        found += [_log(self._working_s / self.count), _log(period_s)]
        for place in range(len(FEATURES) - len(found)):
            changes = [
                _mean([m[place] for m in self._latest[k]]) - _mean([m[place] for m in fresh])
                for k, fresh in self._fresh.items()
            ]
            found.append(_mean(changes) if changes else None)
        return found

    def mean_pole_magnitude(self) -> float | None:
        """Byerly's M: over repetitions 2 to 6, or as many of them as there have been."""
        return _mean(self._paper_magnitudes) if self._paper_magnitudes else None


class RepsModel(Fitted):
    """log(left + 4) = intercept + Σ weight·(feature - centre)/scale, within ± half_width.

    Attributes:
        name, band_hz: Its name, and the band in Hz that it was fitted in.
        centres, scales, weights: One of each for every feature of the set so far.
        intercept, half_width: In log repetitions. The interval is one of 80 %.

    Example:
        >>> isinstance(myogauge.load_model("biceps-curl"), myogauge.RepsModel)
        True
    """

    KIND = "reps"

    def __init__(
        self,
        name: str,
        band_hz: tuple[float, float],
        centres: list[float],
        scales: list[float],
        weights: list[float],
        intercept: float,
        half_width: float,
    ) -> None:
        super().__init__(name, band_hz)
        self.centres = centres
        self.scales = scales
        self.weights = weights
        self.intercept = intercept
        self.half_width = half_width

    def standardised(self, features: "list[float | None]") -> list[float]:
        """An unknown feature counts as usual, and a wild one as merely extreme."""
        return [
            max(-_FURTHEST_DEVIATIONS, min((value - centre) / scale, _FURTHEST_DEVIATIONS))
            if value is not None
            else 0.0
            for value, centre, scale in zip(features, self.centres, self.scales)
        ]

    def forecast(self, course: SetCourse) -> Forecast | None:
        terms = zip(self.weights, self.standardised(course.features()))
        middle = self.intercept + sum(weight * value for weight, value in terms)
        shifts = (0, -self.half_width, self.half_width)
        return Forecast(*(max(math.exp(middle + shift) - LOG_OFFSET, 0.0) for shift in shifts))


class PolesModel(Fitted):
    """Rmax = b0 + b1·M, after Byerly et al., with the regression's prediction interval.

    Its half width is ``least_half_width·sqrt(1 + ((M - centre)/reach)²)``.

    Attributes:
        name, band_hz: Its name, and the band in Hz that it was fitted in.
        b0, b1, least_half_width: In repetitions.
        centre, reach: In the mean pole magnitude M.

    Example:
        >>> model = myogauge.PolesModel("own", (20, 450), -40, 80, 0.65, 0.1, 3)
    """

    KIND = "poles"

    def __init__(
        self,
        name: str,
        band_hz: tuple[float, float],
        b0: float,
        b1: float,
        centre: float,
        reach: float,
        least_half_width: float,
    ) -> None:
        super().__init__(name, band_hz)
        self.b0 = b0
        self.b1 = b1
        self.centre = centre
        self.reach = reach
        self.least_half_width = least_half_width

    def forecast(self, course: SetCourse) -> Forecast | None:
        magnitude = course.mean_pole_magnitude()
        if magnitude is None:
            return None
        left = self.b0 + self.b1 * magnitude - course.count
        half = self.least_half_width * math.sqrt(1 + ((magnitude - self.centre) / self.reach) ** 2)
        return Forecast(max(left, 0.0), max(left - half, 0.0), max(left + half, 0.0))


def _mean(values: list[float]) -> float:
    return sum(values) / len(values)


def _log(value: float | None) -> float | None:
    return math.log(value) if value and value > 0 else None
