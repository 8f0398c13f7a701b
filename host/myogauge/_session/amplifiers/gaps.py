"""The samples that a stream's counter or its stamps show to be lost."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from myogauge._core.recording import Floats
from myogauge._io.readers import counters

# A longer jump, or one backwards, is a clock or a counter that was set anew.
_LONGEST_GAP_S = 30.0
_LONGEST_STEP_BACK_S = 1.0
# Late stamps catch up within this time. After a loss they never do.
_CATCHING_UP_S = 0.3
_COUNTER_HISTORY = 1024


class Gaps(ABC):
    """Puts rows of NaN where the ticks in the rows' first column show a loss.

    The latest row waits for the next, which shows whether its tick was garbled.

    Attributes:
        count: How many rows were given, lost ones included.
    """

    def __init__(self) -> None:
        self.count = 0
        self._waiting = np.empty((0, 1))

    def fill(self, rows: Floats) -> Floats:
        self._waiting = np.vstack([self._waiting, rows]) if len(self._waiting) else rows
        return self._release(is_last=False) if len(rows) else rows

    def flush(self) -> Floats:
        return self._release(is_last=True) if len(self._waiting) else self._waiting

    @abstractmethod
    def _lost_before(self, ticks: Floats, is_last: bool) -> Floats:
        """The samples lost before each tick, for as many as can be judged by now."""

    def _release(self, is_last: bool) -> Floats:
        lost = self._lost_before(self._waiting[:, 0], is_last)
        ready, self._waiting = np.split(self._waiting, [len(lost)])
        filled = _with_gaps(ready, lost)
        self.count += len(filled)
        return filled


class CounterGaps(Gaps):
    """The ticks count samples or packets, and may wrap."""

    def __init__(self, rate_hz: float) -> None:
        super().__init__()
        self._most_lost = _LONGEST_GAP_S * rate_hz
        self._history = np.empty(0)

    def _lost_before(self, ticks: Floats, is_last: bool) -> Floats:
        ready = len(ticks) if is_last else len(ticks) - 1
        counter = _mended(np.r_[self._history, ticks], 1)
        lost, known = counters.lost_between(counter), len(self._history)
        self._history = counter[: known + ready][-_COUNTER_HISTORY:]
        before = np.zeros(ready) if lost is None else np.r_[0, lost][known : known + ready]
        return np.where(before > self._most_lost, 0, before)


class StampGaps(Gaps):
    """The ticks are seconds. A loss makes them jump, and stay ahead.

    Stamps may be rounded, or taken when a whole chunk is sent. Either makes some steps too short,
    which a loss never does, so the short steps tell how large a jump means nothing.

    Args:
        tolerance: A jump of so many samples is no loss either. It can be changed later.
        marks_resets: Whether to put one row of NaN where the clock was set anew.
    """

    def __init__(self, rate_hz: float, tolerance: float = 0.0, marks_resets: bool = False) -> None:
        super().__init__()
        self.tolerance = tolerance
        self.was_reset = False
        self._marks_resets = marks_resets
        self._rate_hz = rate_hz
        self._jitter = 0.0
        self._reach = round(_CATCHING_UP_S * rate_hz)
        self._history = np.empty(0)
        self._history_lost = np.empty(0)

    def _lost_before(self, ticks: Floats, is_last: bool) -> Floats:
        known = len(self._history)
        stamps_s = _mended(np.r_[self._history, ticks], 1 / self._rate_hz)
        lost = np.r_[self._history_lost, np.zeros(len(ticks))]
        stop = self._find_losses(stamps_s, lost, known, is_last)
        self._history = stamps_s[:stop][-self._reach :]
        self._history_lost = lost[:stop][-self._reach :]
        is_reset = _is_reset(np.diff(stamps_s, prepend=stamps_s[0]))[known:stop]
        self.was_reset |= bool(is_reset.any())
        return np.where(is_reset, float(self._marks_resets), lost[known:stop])

    def _find_losses(self, stamps_s: Floats, lost: Floats, first: int, is_last: bool) -> int:
        """Fill in the samples ``lost`` before each stamp. Returns the first that must wait."""
        steps_s = np.diff(stamps_s, prepend=stamps_s[0] - 1 / self._rate_hz)
        steps_s[_is_reset(steps_s)] = 1 / self._rate_hz
        elapsed_s, excess = np.cumsum(steps_s), steps_s * self._rate_hz - 1
        stop = len(stamps_s) if is_last else len(stamps_s) - 1
        self._jitter = max(self._jitter, -float(excess[:stop].min(initial=0)))
        least = 0.5 + max(2 * self._jitter, self.tolerance)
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


def _is_reset(steps_s: Floats) -> NDArray[np.bool_]:
    return (steps_s < -_LONGEST_STEP_BACK_S) | (steps_s > _LONGEST_GAP_S)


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
