"""Counts lost samples by a counter, which may wrap, step by two or number packets of samples."""

import numpy as np

from myogauge._core.recording import Floats

# A longer way round than this is a counter that was reset, which tells nothing of time.
_MOST_LOST_AT_A_WRAP = 256


def is_counter(values: Floats, named: bool) -> bool:
    """Whether a column counts. Unless it wraps or is named so, a step but 1 is a clock's."""
    steps = np.diff(values)
    if not len(steps) or np.any(values % 1):
        return False
    if np.mean(steps == 1) > 0.8:
        return True
    wraps = np.any(steps < 0) and np.count_nonzero(steps) > 16
    return (named or bool(wraps)) and lost_between(values) is not None


def places(counter: Floats) -> Floats:
    """Each row's sample index, or NaN where the counter is missing."""
    known = np.abs(counter) < 2**53
    lost = lost_between(counter[known])
    if lost is None:
        return counter
    result = np.full(len(counter), np.nan)
    result[known] = np.r_[0, np.cumsum(lost + 1)]
    return result


def lost_between(counter: Floats) -> Floats | None:
    """The samples lost after each row but the last; None if the counter counts unevenly."""
    starts = np.flatnonzero(np.diff(counter, prepend=np.nan))
    if len(starts) < 3:
        return None
    lengths = np.diff(starts, append=len(counter))
    per_packet = np.quantile(lengths, 0.5, method="lower")
    if np.mean(lengths == per_packet) < 0.75:
        return None
    if per_packet > 1:
        # OpenBCI's Ganglion starts each round of its pairs with a lone sample numbered 0.
        packets = (counter[starts] != 0) | (lengths > 1)
        starts, lengths = starts[packets], lengths[packets]
    counts = counter[starts]
    steps = np.diff(counts)
    if not len(steps):
        return None
    step = np.quantile(steps, 0.5, method="lower")
    if step < 1 or np.mean(steps == step) < 0.75:
        return None
    wrapped = np.where(steps < 0, steps + _modulus(counts, step), steps)
    wrapped[(steps < 0) & (wrapped > _MOST_LOST_AT_A_WRAP)] = step
    lost = np.zeros(len(counter) - 1)
    lost[starts[1:] - 1] = np.maximum(wrapped // step - 1, 0) * per_packet
    lost[starts[2:] - 1] += np.maximum(per_packet - lengths[1:-1], 0)
    return lost


def _modulus(counts: Floats, step: float) -> float:
    """A counter wraps at a power of two, unless it turns at a round number or again and again."""
    top = counts.max()
    if np.sum(np.diff(counts) < 0) > 2 or top % 50 == 0 or (top + step) % 50 == 0:
        return float(np.ptp(counts) + step)
    return float(2 ** np.ceil(np.log2(max(top, 0) + 1)))


def unwrapped(ticks: Floats) -> Floats:
    """A clock without the overflows of its 16, 24 or 32 bits, such as that of micros()."""
    known = np.flatnonzero(~np.isnan(ticks))
    steps = np.diff(ticks[known])
    for modulus in (2.0**16, 2.0**24, 2.0**32):
        wraps = (steps < -0.99 * modulus) & (steps > -modulus)
        if wraps.any():
            ticks = ticks.copy()
            ticks[known[1:]] += modulus * np.cumsum(wraps)
            break
    return ticks
