"""A change of sample rate that reads its source a piece at a time and keeps gaps as gaps."""

import math
from fractions import Fraction

import numpy as np

from myogauge._core.recording import Floats, SampleSource

# Ratios are rounded to fractions this fine, which keeps time to about a millionth.
_LARGEST_DENOMINATOR = 4000
# scipy's filter reaches ten periods of the slower rate to each side.
_FILTER_REACH = 12


def bridged(samples: Floats) -> Floats:
    """Gaps are filled with straight lines. If nothing is known, all is zero."""
    known = np.isfinite(samples)
    if known.all():
        return samples
    positions = np.arange(len(samples))
    if not known.any():
        return np.zeros(len(samples))
    return np.asarray(np.interp(positions, positions[known], samples[known]))


class Resampled:
    """``source`` at another rate. A sample is NaN if its nearest original is."""

    def __init__(self, source: SampleSource, from_hz: float, to_hz: float) -> None:
        ratio = Fraction(to_hz / from_hz).limit_denominator(_LARGEST_DENOMINATOR)
        self._source = source
        self._up, self._down = ratio.numerator, ratio.denominator

    def __len__(self) -> int:
        return len(self._source) * self._up // self._down

    def __getitem__(self, span: slice, /) -> Floats:
        from scipy.signal import resample_poly

        start, stop, _ = span.indices(len(self))
        if stop <= start:
            return np.empty(0)
        up, down = self._up, self._down
        # Read whole periods of the ratio, so that every piece has the same phase.
        margin = math.ceil(_FILTER_REACH / min(up, down))
        first_period = max(start // up - margin, 0)
        original = self._source[first_period * down : (stop // up + 1 + margin) * down]
        wanted = np.arange(start, stop) - first_period * up

        missing = np.isnan(original)
        if missing.all():
            return np.full(len(wanted), np.nan)
        original = bridged(original)
        # The filter's phases differ slightly in gain, which would turn an offset into a tone.
        offset = np.mean(original)
        resampled: Floats = resample_poly(original - offset, up, down, padtype="edge")[wanted]
        nearest = np.minimum((wanted * down + up // 2) // up, len(original) - 1)
        resampled += offset
        # A dead channel must stay exactly flat, or nobody would know it for one.
        changes = np.cumsum(np.diff(original, prepend=original[0]) != 0)
        before, after = (changes.take(nearest + k * _FILTER_REACH, mode="clip") for k in (-1, 1))
        resampled = np.where(before == after, original[nearest], resampled)
        resampled[missing[nearest]] = np.nan
        return resampled
