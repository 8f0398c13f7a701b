"""A stream's true rate, and the samples that its counter or its stamps show to be lost."""

import numpy as np

from myogauge._core.recording import Floats
from myogauge._io.readers import counters

_MOST_POINTS = 256
# A longer jump, or one backwards, is a clock or a counter that was set anew.
_LONGEST_GAP_S = 30.0
_LONGEST_STEP_BACK_S = 1.0
# Late stamps catch up within this time. After a loss they never do.
_CATCHING_UP_S = 0.3
_COUNTER_HISTORY = 1024


class RateMeter:
    """Takes how many samples there were at what time. A few late times do not sway it."""

    def __init__(self) -> None:
        self._points: list[tuple[float, int]] = []
        self._spacing_s = 0.0

    @property
    def span_s(self) -> float:
        return self._points[-1][0] - self._points[0][0] if self._points else 0.0

    def add(self, at_s: float, count: int) -> None:
        if self._points and at_s <= self._points[-1][0] + self._spacing_s:
            return
        self._points.append((at_s, count))
        if len(self._points) > _MOST_POINTS:
            del self._points[1::2]
            self._spacing_s = self.span_s / _MOST_POINTS

    def rate_hz(self) -> float | None:
        """The median slope between points that are half the span apart."""
        half = len(self._points) // 2
        if not half:
            return None
        elapsed_s, counted = np.subtract(self._points[-half:], self._points[:half]).T
        return float(np.median(counted / elapsed_s))


class CounterGaps:
    """Puts rows of NaN where the counter in a row's first column skips."""

    def __init__(self, rate_hz: float) -> None:
        self.count = 0
        self._most_lost = _LONGEST_GAP_S * rate_hz
        self._history = np.empty(0)
        self._waiting: Floats | None = None

    def fill(self, rows: Floats, is_last: bool = False) -> Floats:
        """The latest row waits for the next, which shows whether its count was garbled."""
        rows = rows if self._waiting is None else np.vstack([self._waiting, rows])
        ready = len(rows) if is_last else max(len(rows) - 1, 0)
        self._waiting = rows[ready:]
        counter = _mended(np.r_[self._history, rows[:, 0]], 1)
        lost, known = counters.lost_between(counter), len(self._history)
        self._history = counter[: known + ready][-_COUNTER_HISTORY:]
        before = np.zeros(ready) if lost is None else np.r_[0, lost][known : known + ready]
        filled = _with_gaps(rows[:ready], np.where(before > self._most_lost, 0, before))
        self.count += len(filled)
        return filled


class StampGaps:
    """Puts rows of NaN where the seconds in a row's first column jump, and stay ahead.

    Stamps may be rounded, or taken when a whole chunk is sent. Either makes some steps too short,
    which a loss never does, so the short steps tell how large a jump means nothing.
    """

    def __init__(self, rate_hz: float) -> None:
        self.count = 0
        self._rate_hz = rate_hz
        self._jitter = 0.0
        self._reach = round(_CATCHING_UP_S * rate_hz)
        self._history = np.empty(0)
        self._history_lost = np.empty(0)
        self._waiting: Floats | None = None

    def fill(self, rows: Floats, is_last: bool = False) -> Floats:
        """The latest row waits for the next, and those after a jump until it can be judged."""
        rows = rows if self._waiting is None else np.vstack([self._waiting, rows])
        known = len(self._history)
        stamps_s = _mended(np.r_[self._history, rows[:, 0]], 1 / self._rate_hz)
        lost = np.r_[self._history_lost, np.zeros(len(rows))]
        stop = self._find_losses(stamps_s, lost, known, is_last) if len(rows) else known
        self._waiting = rows[stop - known :]
        self._history = stamps_s[:stop][-self._reach :]
        self._history_lost = lost[:stop][-self._reach :]
        filled = _with_gaps(rows[: stop - known], lost[known:stop])
        self.count += len(filled)
        return filled

    def _find_losses(self, stamps_s: Floats, lost: Floats, first: int, is_last: bool) -> int:
        """Fill in the samples ``lost`` before each stamp. Returns the first that must wait."""
        steps_s = np.diff(stamps_s, prepend=stamps_s[0] - 1 / self._rate_hz)
        steps_s[(steps_s < -_LONGEST_STEP_BACK_S) | (steps_s > _LONGEST_GAP_S)] = 1 / self._rate_hz
        elapsed_s, excess = np.cumsum(steps_s), steps_s * self._rate_hz - 1
        stop = len(stamps_s) if is_last else len(stamps_s) - 1
        self._jitter = max(self._jitter, -float(excess[:stop].min(initial=0)))
        least = 0.5 + 2 * self._jitter
        lateness = np.cumsum(excess - lost)
        reached_s = np.maximum.accumulate(elapsed_s)
        for k in first + np.flatnonzero(excess[first:stop] > least):
            end = int(np.searchsorted(reached_s, reached_s[k] + _CATCHING_UP_S))
            if end >= stop and not is_last:
                return int(k)
            stays = lateness[k : end + 1].min() - lateness[max(k - self._reach, 0) : k].min()
            if stays > least:
                lost[k] = round(min(stays, excess[k]))
                lateness[k:] -= lost[k]
        return stop


def _mended(ticks: Floats, step: float) -> Floats:
    """A value far from both its neighbours, which agree with each other, was garbled."""
    middle, span = (ticks[:-2] + ticks[2:]) / 2, ticks[2:] - ticks[:-2]
    is_garbled = (np.abs(span - 2 * step) < 1.5 * step) & (np.abs(ticks[1:-1] - middle) > 3 * step)
    ticks[1:-1][is_garbled] = middle[is_garbled]
    return ticks


def _with_gaps(rows: Floats, lost_before: Floats) -> Floats:
    if not lost_before.any():
        return rows
    places = np.cumsum(lost_before + 1).astype(int) - 1
    filled = np.full((places[-1] + 1, rows.shape[1]), np.nan)
    filled[places] = rows
    return filled
