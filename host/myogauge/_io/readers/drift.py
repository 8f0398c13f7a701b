"""Follows a sample clock whose rate changes, which would otherwise read as fatigue."""

from dataclasses import dataclass

import numpy as np

from myogauge._core.recording import Floats
from myogauge._core.resampling import bridged

from . import limits

_BLOCK = 256
_FEWEST_BLOCKS = 8
_LEAST_STEADY_SHARE = 0.85
# Median frequency errs by as much as the rate does. Less than this is within its own scatter.
_LEAST_DRIFT = 0.03


@dataclass(frozen=True, eq=False)
class Drift:
    """A drifting clock.

    Attributes:
        fs_hz: Its mean rate.
        range_hz: Its lowest and highest rate.
        rows: For each instant of an even clock at ``fs_hz``, the row that it falls on, with its
            fraction; NaN where samples were lost.
    """

    fs_hz: float
    range_hz: tuple[float, float]
    rows: Floats

    def note(self, column: str, followed: bool) -> str:
        low_hz, high_hz = self.range_hz
        outcome = (
            f"The samples were resampled by their stamps to {self.fs_hz:g} Hz."
            if followed
            else "A fixed rate was used as given, so the drift may read as fatigue."
        )
        return f"The rate in {column!r} drifts between {low_hz:.0f} and {high_hz:.0f} Hz. {outcome}"

    def resampled(self, values: Floats) -> Floats:
        """A column of the stamps' rows, on the even clock."""
        from scipy.ndimage import map_coordinates

        rows = np.nan_to_num(self.rows)
        nearest = values[np.rint(rows).astype(int)]
        # A spline would make codes and repeated values ring.
        if np.mean(np.diff(values) == 0) > 0.5:
            result: Floats = nearest
        else:
            result = map_coordinates(bridged(values), [rows], order=5, mode="nearest")
        result[np.isnan(self.rows) | np.isnan(nearest)] = np.nan
        return result


def find(stamps_s: Floats) -> Drift | None:
    """None for an even clock, and for times of arrival, which say little of the sampling."""
    count = len(stamps_s) // _BLOCK
    if count < _FEWEST_BLOCKS or np.abs(stamps_s).max() > 1e20:
        return None
    times_s = stamps_s - stamps_s[0]
    blocks = times_s[: count * _BLOCK].reshape(count, _BLOCK)
    ramp = np.arange(_BLOCK) - (_BLOCK - 1) / 2
    periods_s = blocks @ ramp / (ramp @ ramp)
    if periods_s.min() <= 0 or periods_s.max() < (1 + _LEAST_DRIFT) * periods_s.min():
        return None
    tick_s = 1e-3 if np.allclose(times_s, times_s.round(3), rtol=0, atol=1e-6) else 0.0
    scatter_s = np.ptp(blocks - np.outer(periods_s, ramp), axis=1)
    # A block is steady if its stamps keep to a line, or wander without a loss or a bunch.
    in_step = np.all(np.abs(np.diff(blocks) / periods_s[:, None] - 1) < 0.5, axis=1)
    steady = in_step | (scatter_s < np.maximum(0.9 * periods_s, 1.3 * tick_s))
    if steady.mean() < _LEAST_STEADY_SHARE:
        return None
    shortest_s, longest_s = np.quantile(periods_s[steady], [0.05, 0.95])
    steps_s = np.diff(times_s)
    if longest_s < (1 + _LEAST_DRIFT) * shortest_s or steps_s.min() < -longest_s:
        return None
    centres = (np.flatnonzero(steady) + 0.5) * _BLOCK
    local_s = np.interp(np.arange(len(steps_s)), centres, periods_s[steady])
    lost = np.where(steps_s > 1.7 * local_s + tick_s, np.rint(steps_s / local_s) - 1, 0)
    slots = np.r_[0, np.cumsum(lost + 1)]
    limits.check_values(int(slots[-1]))
    fs_hz = float(f"{slots[-1] / times_s[-1]:.4g}")
    range_hz = (1 / periods_s[steady].max(), 1 / periods_s[steady].min())
    return Drift(fs_hz, range_hz, _rows_at_even_times(times_s, slots, fs_hz))


def _rows_at_even_times(times_s: Floats, slots: Floats, fs_hz: float) -> Floats:
    # Means over blocks take out the stamps' rounding and jitter, which are not the samples'.
    whole = len(times_s) // _BLOCK * _BLOCK
    knots_s, knot_slots = (
        np.r_[each[0], each[:whole].reshape(-1, _BLOCK).mean(axis=1), each[-1]]
        for each in (times_s, slots)
    )
    wanted = np.interp(np.arange(int(times_s[-1] * fs_hz) + 1) / fs_hz, knots_s, knot_slots)
    rows: Floats = np.interp(wanted, slots, np.arange(len(slots)))
    rows[np.abs(slots[np.rint(rows).astype(int)] - wanted) > 0.501] = np.nan
    return rows
