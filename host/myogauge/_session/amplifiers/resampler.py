"""A change of rate for samples that are still arriving."""

import math

import numpy as np

from myogauge._core.recording import Floats

# The filter of scipy's resample_poly, which files go through.
_LOBES = 10
_KAISER_BETA = 5.0


class Resampler:
    """Windowed-sinc interpolation at any ratio. A sample is NaN if its nearest original is."""

    def __init__(self, from_hz: float, to_hz: float, row_count: int) -> None:
        self._step = from_hz / to_hz
        self._period = max(self._step, 1.0)
        self._reach = math.ceil(_LOBES * self._period)
        # Before the first sample, as after the last, nothing is known.
        self._kept = np.full((row_count, self._reach), np.nan)
        self._kept_from = -self._reach
        self._made = 0

    def feed(self, block: Floats, is_last: bool = False) -> Floats:
        """``block`` has a row for each signal. The result lags it by the filter's reach."""
        if self._step == 1:
            return block
        ending = np.full((len(block), self._reach if is_last else 0), np.nan)
        kept = np.hstack([self._kept, block, ending])
        last = self._kept_from + kept.shape[1] - 1 - self._reach
        stop = max(math.floor(last / self._step) + 1, self._made)
        places = np.arange(self._made, stop) * self._step - self._kept_from
        nearest = np.rint(places).astype(int)
        taps = nearest[:, None] + np.arange(-self._reach, self._reach + 1)
        # Filtering the differences keeps a flat signal exactly flat, and bridges a gap.
        differences = np.nan_to_num(kept[:, taps] - kept[:, nearest, None], copy=False)
        weights = _weights((taps - places[:, None]) / self._period)
        done = max(min(math.floor(stop * self._step), last) - self._reach - self._kept_from, 0)
        self._kept, self._kept_from, self._made = kept[:, done:], self._kept_from + done, stop
        resampled: Floats = kept[:, nearest] + np.einsum("rnt,nt->rn", differences, weights)
        return resampled


def _weights(periods: Floats) -> Floats:
    window = np.i0(_KAISER_BETA * np.sqrt(np.maximum(1 - (periods / _LOBES) ** 2, 0)))
    weights = np.sinc(periods) * window * (np.abs(periods) < _LOBES)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
