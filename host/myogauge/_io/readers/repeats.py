"""Undoes the repeats of a logger that writes rows faster than its converter gives values."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from myogauge._core.errors import listed
from myogauge._core.recording import Channel, Floats
from myogauge._core.signal_shape import is_envelope

from .excerpts import excerpt

_FEWEST_RUNS = 40
# Above this rate, the repeats' images lie beyond the band of EMG and do no harm.
_HARMLESS_HZ = 900


class _Hold(NamedTuple):
    """For how many rows a logger writes one value."""

    mean_rows: float
    most_rows: float


def at_true_rates(channels: list[Channel], warnings: list[str]) -> list[Channel]:
    """EMG from a slow converter comes back at that converter's rate."""
    result, repeating = [], defaultdict[str, list[str]](list)
    for channel in channels:
        hold = _hold(excerpt(channel.source)) if channel.kind == "emg" else None
        if hold is None or is_envelope(channel.source, channel.fs_hz):
            result.append(channel)
        elif channel.fs_hz / hold.mean_rows >= _HARMLESS_HZ:
            result.append(channel)
            repeating["They change fast enough, and were kept."].append(repr(channel.name))
        else:
            result.append(_thinned(channel, hold))
            outcome = f"They were read at the {result[-1].fs_hz:.3g} Hz at which they change."
            repeating[outcome].append(repr(channel.name))
    warnings += [
        f"The values of {listed(group)} are repeated from a slower converter. {outcome}"
        for outcome, group in repeating.items()
    ]
    return result


def _thinned(channel: Channel, hold: _Hold) -> Channel:
    values, lengths = _runs(channel.samples)
    # A gap shorter than a hold loses no value, and must not split one in two.
    lossless = np.flatnonzero(np.isnan(values[1:]) & (lengths[1:] < hold.mean_rows)) + 1
    values[lossless] = values[lossless - 1]
    values, lengths = _runs(np.repeat(values, lengths))
    # A longer run than one conversion fills is a value that the converter itself gave again.
    counts = np.where(lengths <= hold.most_rows, 1, np.rint(lengths / hold.mean_rows))
    samples = np.repeat(values, counts.astype(int))
    rows_per_value = len(channel) / len(samples) if hold.mean_rows % 1 else hold.mean_rows
    return replace(channel, fs_hz=channel.fs_hz / rows_per_value, source=samples)


def _runs(samples: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """The value and the length of each run of equal samples. A gap is one run."""
    missing = np.isnan(samples)
    same = (samples[1:] == samples[:-1]) | (missing[1:] & missing[:-1])
    starts = np.flatnonzero(np.r_[True, ~same])
    return samples[starts], np.diff(starts, append=len(samples))


def _hold(samples: Floats) -> _Hold | None:
    """A quiet or clipped signal repeats values too, but not between two large steps."""
    samples = samples[np.isfinite(samples)]
    if len(samples) < _FEWEST_RUNS or np.mean(np.diff(samples) == 0) < 0.08:
        return None
    values, lengths = _runs(samples)
    if len(values) < _FEWEST_RUNS:
        return None
    steps = np.abs(np.diff(values))
    large = np.clip(np.quantile(steps, 0.7), 4 * steps.min(), 30 * steps.min())
    low, high = np.quantile(values, [0.02, 0.98])
    unclipped = (values > low) & (values < high)
    lengths = lengths[1:-1][(steps[:-1] >= large) & (steps[1:] >= large) & unclipped[1:-1]]
    if len(lengths) < _FEWEST_RUNS:
        return None
    usual = float(np.median(lengths))
    if usual > 1 and np.mean(lengths == usual) > 0.9:
        return _Hold(usual, usual)
    # Chance repeats about one value in as many as a step has codes.
    by_chance = steps.min() / large
    if np.mean(lengths > 1) < 0.08 + by_chance:
        return None
    mean = float(lengths[lengths <= 3 * usual].mean())
    return _Hold(mean, max(np.ceil(mean), float(np.quantile(lengths, 0.9))))
