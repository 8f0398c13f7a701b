"""A signal at the resolution of a page, so that a result can show it without keeping it."""

from dataclasses import dataclass

import numpy as np

from .recording import Channel, Floats

_COLUMNS = 1200
# Long enough that a column's mean is the signal's offset, and none of the EMG.
_SHORTEST_COLUMN_S = 0.025
_SAMPLES_AT_ONCE = 1 << 20


@dataclass(frozen=True, eq=False)
class Outline:
    """Each column's least and greatest sample, less its mean. NaN where all are missing."""

    t_s: Floats
    low: Floats
    high: Floats


def outline_of(channel: Channel, start_s: float, end_s: float) -> Outline:
    start, stop = (min(round(t_s * channel.fs_hz), len(channel)) for t_s in (start_s, end_s))
    width = max(-((start - stop) // _COLUMNS), round(_SHORTEST_COLUMN_S * channel.fs_hz), 1)
    stop -= (stop - start) % width
    step, parts = width * max(_SAMPLES_AT_ONCE // width, 1), [np.empty((2, 0))]
    for first in range(start, stop, step):
        columns = channel.source[first : min(first + step, stop)].reshape(-1, width)
        means = columns.mean(axis=1)
        if (gaps := np.isnan(means)).any():
            means[gaps] = np.ma.masked_invalid(columns[gaps]).mean(axis=1).filled(np.nan)
        parts.append(np.array([np.fmin.reduce(columns, 1), np.fmax.reduce(columns, 1)]) - means)
    low, high = np.hstack(parts)
    return Outline((np.arange(start, stop, width) + width / 2) / channel.fs_hz, low, high)
