"""Recovers an even sample clock, and its gaps, from rounded, jittered or bunched time stamps."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myogauge._core.recording import Floats

_MAX_MISSING = 10_000_000


class StampError(Exception):
    """The stamps fit no clock, because of the one at ``index``."""

    def __init__(self, index: int, problem: str) -> None:
        super().__init__(problem)
        self.index = index


@dataclass(frozen=True)
class Clock:
    """An even clock.

    Attributes:
        fs_hz: Its rate.
        slots: The sample index of each stamp.
        scatter_s: The range within which the stamps stray from it.
    """

    fs_hz: float
    slots: NDArray[np.int64]
    scatter_s: float = 0.0


def recover(stamps_s: Floats) -> Clock:
    """Fit a clock to stamps, counting a lasting jump in time as missing samples."""
    if np.abs(stamps_s).max() > 1e20:
        raise StampError(int(np.abs(stamps_s).argmax()), "is too large")
    times_s = stamps_s - stamps_s[0]
    steps_s = np.diff(times_s)
    if not np.any(steps_s > 0):
        raise StampError(len(steps_s), "does not advance")
    if steps_s.min() < -3 * np.median(steps_s[steps_s > 0]) or times_s[-1] <= 0:
        raise StampError(int(steps_s.argmin()) + 1, "runs backwards")
    missing = _missing_on_a_grid(times_s, steps_s)
    if missing is None:
        missing = _missing_in_scatter(times_s, steps_s)
    if missing.sum() > max(_MAX_MISSING, len(times_s)):
        raise StampError(int(missing.argmax()) + 1, "jumps too far ahead")
    slots = np.arange(len(times_s))
    slots[1:] += np.cumsum(missing).astype(np.int64)
    return fitted(stamps_s, slots)


def fitted(stamps_s: Floats, slots: NDArray[np.int64]) -> Clock:
    """The clock of stamps whose sample indices are known."""
    period_s, residual_s = _fit(stamps_s - stamps_s[0], slots)
    if period_s <= 0:
        raise StampError(int(np.diff(stamps_s).argmin()) + 1, "runs backwards")
    resolution_s = float(np.spacing(np.abs(stamps_s).max()))
    fs_hz = _roundest_rate(period_s, residual_s, slots, resolution_s)
    return Clock(fs_hz, slots, float(np.ptp(residual_s)))


def _missing_on_a_grid(times_s: Floats, steps_s: Floats) -> Floats | None:
    """The samples lost in each step, if every step is close to a whole number of periods."""
    typical_s = np.quantile(steps_s, 0.5, method="lower")
    if typical_s <= 0 or steps_s.min() < 0.6 * typical_s:
        return None
    period_s = steps_s[steps_s < 1.5 * typical_s].mean()
    periods = steps_s / period_s
    missing: Floats = np.maximum(np.rint(periods) - 1, 0)
    if np.any((np.abs(periods - 1 - missing) > 0.35) & (missing < 3)):
        return None
    # Stamps that lie mostly between regular gaps were taken as packets arrived.
    if np.count_nonzero(missing) >= 5 and missing.sum() > 10 * len(steps_s):
        return None
    # 800 Hz in whole milliseconds steps 1, 1, 1, 2: so regular a loss is only rounding.
    if np.count_nonzero(missing) >= 10:
        residual_s = _fit(times_s, np.arange(len(times_s)))[1]
        if np.ptp(residual_s) < 1.1 * period_s:
            return np.zeros_like(missing)
    return missing


def _missing_in_scatter(times_s: Floats, steps_s: Floats) -> Floats:
    """The samples lost in each step, where stamps stray by much of a period or more.

    A late stamp is followed by ones that catch up. After a loss, even the earliest stay late.
    """
    count = len(times_s)
    missing = np.zeros(count - 1)
    bunch = count / np.count_nonzero(steps_s >= 0.5 * np.quantile(steps_s, 0.999))
    window = int(min(max(64, 2 * min(bunch, 1000)), count // 4))
    if window < 4:
        return missing
    period_s = _period_between_jumps(times_s, steps_s, window)
    lateness = times_s / period_s - np.arange(count)
    scatter = np.median(np.ptp(lateness[: count // window * window].reshape(-1, window), axis=1))
    # A step well short of two periods is a slow turn of the loop, with no room for a sample.
    least = max(0.8, 0.5 * scatter)
    for step in np.flatnonzero(steps_s / period_s - 1 > least):
        before = lateness[max(step + 1 - window, 0) : step + 1]
        after = lateness[step + 1 : step + 1 + 4 * window]
        shift = after.min() - before.min()
        if shift > (least if len(after) >= window else least + scatter):
            missing[step] = round(min(shift, steps_s[step] / period_s))
            before += missing[step]  # So that the next steps do not count this loss again.
    return missing


def _period_between_jumps(times_s: Floats, steps_s: Floats, window: int) -> float:
    """The mean period over the stretches that take a typical time."""
    spans_s = times_s[window:] - times_s[:-window]
    if not np.median(spans_s) > 0:
        return float(steps_s.mean())
    return float(spans_s[spans_s < 1.6 * np.median(spans_s)].mean() / window)


def _fit(times_s: Floats, slots: NDArray[np.int64]) -> tuple[float, Floats]:
    """The least-squares period, and each stamp's distance from that line."""
    centred = slots - slots.mean()
    residual_s = times_s - times_s.mean()
    period_s = float(centred @ residual_s / (centred @ centred))
    centred *= period_s
    residual_s -= centred
    return period_s, residual_s


def _roundest_rate(
    period_s: float, residual_s: Floats, slots: NDArray[np.int64], resolution_s: float
) -> float:
    """The rate with the fewest digits that the stamps cannot tell from the fitted one."""
    scatter_s = float(np.ptp(residual_s))
    if scatter_s > 4 * period_s:
        # Delays in arrival come in long runs, so they do not average out.
        allowed_drift_s = scatter_s / 2
    else:
        allowed_drift_s = 3 * float(residual_s.std()) * math.sqrt(12 / len(slots))
    allowed_drift_s += 4 * resolution_s
    fs_hz = 1 / period_s
    rates = [float(f"{fs_hz:.{digits}g}") for digits in range(1, 10)]
    rates.insert(2, 2.0 ** round(math.log2(fs_hz)))
    for rate in rates:
        error_s = period_s - 1 / rate
        drift_s = abs(error_s) * slots[-1]
        if drift_s <= allowed_drift_s or (
            drift_s < scatter_s and np.ptp(residual_s + error_s * slots) <= scatter_s
        ):
            return rate
    return rates[-1]
