"""How many repetitions are left."""

import math

from ..arrays import float_items
from ..summaries import Forecast, RepetitionSummary, mean_magnitude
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
# Why a forecast is withheld.
OTHER_TEMPO, OTHER_POLES, NOT_TIRING, OUTLIVED = range(1, 5)

_MEASURES = 4  # The last features, which each channel gives.
_PERIODS = 3
_FURTHEST_DEVIATIONS = 4.0
_DURATION, _PERIOD, _MF = 2, 3, 4
# Tempo is judged by a set's opening, since slowing later on is a sign of failure.
_OPENING_REPETITIONS = 4
_TEMPO_DEVIATIONS = 2.5
_LEAST_TEMPO_SCALE = 0.2
# A model whose own sets' MF fell by less than this, on average, cannot ask that of others.
_TIRING_LOG_MF_RATIO = -0.05


class SetCourse:
    """The set so far, in constant memory. Channels are averaged, and flagged ones left out.

    Attributes:
        opening: The features as they stood after the first few repetitions.
    """

    def __init__(self, rate_hz: float, channel_count: int) -> None:
        self._rate_hz = rate_hz
        self._usable_counts = [0] * channel_count
        # For each channel's measures: the mean of its first two repetitions, the latest one, and
        # how far the mean of the latest two has moved.
        self._fresh, self._previous, self._changes = (
            float_items(channel_count * _MEASURES) for _ in range(3)
        )
        self._begin(0)

    def _begin(self, start_index: int) -> None:
        self.count = 0
        self._start_index = start_index
        self._working_s = 0.0
        self._ends_s: list[float] = []
        for channel in range(len(self._usable_counts)):
            self._usable_counts[channel] = 0
        self._paper_sum, self._paper_count = 0.0, 0
        self.opening: list[float | None] = []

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
            self._add_measures(k, measures)
            if summary.number in PAPER_REPETITIONS:
                self._paper_sum += magnitude
                self._paper_count += 1
        if self.count <= _OPENING_REPETITIONS or not self.opening:
            self.opening = self.features()

    def _add_measures(self, channel: int, measures: list[float]) -> None:
        earlier_count = self._usable_counts[channel]
        self._usable_counts[channel] += 1
        for slot, value in enumerate(measures, channel * _MEASURES):
            latest = (self._previous[slot] + value) / 2 if earlier_count else value
            if earlier_count < 2:
                self._fresh[slot] = latest
            self._previous[slot] = value
            self._changes[slot] = latest - self._fresh[slot]

    def features(self) -> "list[float | None]":
        """In the order of ``FEATURES``. None for what is not known yet."""
        ends_s = self._ends_s
        period_s = (ends_s[-1] - ends_s[0]) / (len(ends_s) - 1) if len(ends_s) > 1 else None
        found: list[float | None] = [self.count, ends_s[-1]]
        found += [_log(self._working_s / self.count), _log(period_s)]
        firsts = [k * _MEASURES for k, count in enumerate(self._usable_counts) if count]
        for place in range(_MEASURES):
            total = sum(self._changes[first + place] for first in firsts)
            found.append(total / len(firsts) if firsts else None)
        return found

    def mean_pole_magnitude(self) -> float | None:
        """Byerly's M: over repetitions 2 to 6, or as many of them as there have been."""
        return self._paper_sum / self._paper_count if self._paper_count else None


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

    def forecast(self, course: SetCourse) -> Forecast:
        terms = zip(self.weights, self.standardised(course.features()))
        middle = self.intercept + sum(weight * value for weight, value in terms)
        shifts = (0, -self.half_width, self.half_width)
        return Forecast(*(max(math.exp(middle + shift) - LOG_OFFSET, 0.0) for shift in shifts))

    def misfit(self, course: SetCourse, forecast: Forecast) -> int:
        """How the set differs from those that were fitted, or 0."""
        duration, period = (self._tempo_deviations(course, k) for k in (_DURATION, _PERIOD))
        # A light load shortens the bursts, and the regression knows that.
        if max(duration, abs(period)) > _TEMPO_DEVIATIONS:
            return OTHER_TEMPO
        is_half_done = course.count >= max(forecast.value, _OPENING_REPETITIONS)
        should_tire = is_half_done and self.centres[_MF] < _TIRING_LOG_MF_RATIO
        return NOT_TIRING if should_tire and (course.features()[_MF] or 0) > 0 else 0

    def _tempo_deviations(self, course: SetCourse, feature: int) -> float:
        value, scale = course.opening[feature], max(self.scales[feature], _LEAST_TEMPO_SCALE)
        return 0.0 if value is None else (value - self.centres[feature]) / scale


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

    def misfit(self, course: SetCourse, forecast: Forecast) -> int:
        """Beyond ``reach``, the line itself is less certain than the scatter about it."""
        magnitude = course.mean_pole_magnitude() or self.centre
        return OTHER_POLES if abs(magnitude - self.centre) > self.reach else 0


class RepsForecaster:
    """The last stage of a chain for repetitions that has a model."""

    def __init__(self, model: Fitted, rate_hz: float, channel_count: int) -> None:
        assert isinstance(model, (RepsModel, PolesModel))
        self._model = model
        self._course = SetCourse(rate_hz, channel_count)
        self._most_foreseen = 0

    def complete(self, summary: RepetitionSummary) -> None:
        summary.reps_left = self.forecast(summary)[0]

    def forecast(self, summary: RepetitionSummary) -> "tuple[Forecast | None, int]":
        """Take the next repetition. Returns what is left and 0, or None and why it is withheld."""
        self._course.add(summary)
        if summary.number == 1:
            self._most_foreseen = 0
        forecast = self._model.forecast(self._course)
        if not forecast:
            return None, 0
        if 0 < self._most_foreseen < summary.number:
            return None, OUTLIVED
        if reason := self._model.misfit(self._course, forecast):
            return None, reason
        most = summary.number + round(forecast.high)
        self._most_foreseen = min(most, self._most_foreseen or most)
        return forecast, 0


def _log(value: float | None) -> float | None:
    return math.log(value) if value and value > 0 else None
