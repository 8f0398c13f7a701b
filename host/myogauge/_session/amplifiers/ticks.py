"""The clock or the counter that a sketch prints beside its samples."""

import math

import numpy as np

from myogauge._core.recording import Floats
from myogauge._io.readers import counters, names

from .lines import Layout

# Of an int, of SysTick, of MicroPython's ticks and of Arduino's micros().
_MODULI = 2.0 ** np.array([16, 24, 30, 32])
_LONGEST_STEP_AT_A_WRAP = 8192
_STEADY_OVER_LINES = 32


class Clock:
    """Turns a column of stamps into seconds, whatever its unit and wherever it overflows.

    Args:
        ticks: Its first values.
        unit: As the column's label gives it, if it does.
        likely_hz: A rough rate, which tells seconds from milliseconds and microseconds.

    Attributes:
        rounding: How many samples long a step can be for no other reason than the clock's grain.
    """

    def __init__(self, ticks: Floats, unit: str | None, likely_hz: float) -> None:
        ticks = _unwrapped(ticks[np.isfinite(ticks)])
        step = _usual_step(ticks)
        self._tick_s = names.SECONDS_PER.get(unit or "") or min(
            (1.0, 1e-3, 1e-6), key=lambda tick_s: abs(math.log(likely_hz * step * tick_s))
        )
        self.rate_hz = round(1 / (step * self._tick_s), 2)
        self.rounding = 1 / step if step % 1 and not np.any(ticks % 1) else 0.0
        self._last, self._overflowed = ticks[0], 0.0

    def seconds(self, ticks: Floats) -> Floats:
        """Each call goes on from the one before."""
        if not len(ticks):
            return ticks
        unwrapped = _unwrapped(np.r_[self._last, ticks])[1:] + self._overflowed
        self._last, self._overflowed = ticks[-1], unwrapped[-1] - ticks[-1]
        return unwrapped * self._tick_s


def find_ticks(layout: Layout, rows: Floats) -> tuple[int | None, int | None]:
    """Which column is a clock, and which counts the samples."""
    clock = counter = None
    for k, column in enumerate(layout.columns if len(layout.columns) > 1 else ()):
        values = _unwrapped(rows[np.isfinite(rows[:, k]), k])
        if len(values) < 3 or names.kind_of(column.name, column.unit) in ("force", "travel"):
            continue
        says_time = column.unit in names.SECONDS_PER or names.is_time(column.name)
        if not says_time and _counts(values, names.is_index(column.name)):
            counter = k if counter is None else counter
        elif clock is None and _advances(values) and (says_time or _is_steady(values)):
            clock = k
    return clock, counter


def _counts(values: Floats, is_named_so: bool) -> bool:
    steps = np.diff(values)
    # millis() at about 1 kHz also steps by one, but now and then by none.
    by_one = np.mean(steps == 1) > 0.98 and steps.all()
    wraps = np.mean(steps == 1) > 0.8 and np.sum(steps < -8) > 1
    return bool(by_one or wraps or (is_named_so and counters.is_counter(values, True)))


def _advances(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(np.mean(steps < 0) <= 0.01 and np.mean(steps > 0) > 0.1)


def _is_steady(values: Floats) -> bool:
    """A smooth signal may only rise for a while too, but not at one pace."""
    lag = min(_STEADY_OVER_LINES, len(values) // 2)
    slow, usual, fast = np.quantile(values[lag:] - values[:-lag], [0.15, 0.5, 0.85])
    return bool(fast - slow < 0.3 * usual)


def _unwrapped(ticks: Floats) -> Floats:
    around = np.diff(ticks, prepend=ticks[:1])[:, None] + _MODULI
    wraps = (around > 0) & (around < np.maximum(_MODULI / 100, _LONGEST_STEP_AT_A_WRAP))
    unwrapped: Floats = ticks + np.cumsum(wraps @ _MODULI)
    return unwrapped


def _usual_step(ticks: Floats) -> float:
    """The mean step of a clock that may be coarser than its samples, without gaps and restarts."""
    steps = np.diff(ticks)
    moving = steps[steps > 0]
    usual = float(np.median(moving))
    # A clock of whole ticks rounds a step up or down by one.
    longest = max(1.5 * usual, 0 if np.any(ticks % 1) else usual + 1)
    if np.mean(moving > longest) > 0.02:  # So many long steps are the clock's own rounding.
        longest = 2.5 * usual
    return float(steps[(steps >= 0) & (steps <= longest)].mean())
