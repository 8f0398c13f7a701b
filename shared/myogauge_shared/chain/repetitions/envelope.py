"""One channel's smoothed activity over the last repetition's worth of frames.

Levels are kept as whole steps of 1 % on a logarithmic scale. A ratio is then a difference, and on
the wearable, where every float is a heap object, following them allocates nothing.
"""

import math
from array import array

_STEPS_PER_E_FOLD = 100
_LEAST_LEVEL = 1e-30
# A spike or a heartbeat touches at most two frames, which a median of five ignores.
_MEDIAN_FRAMES = 5
_MEAN_FRAMES = 7
DELAY_FRAMES = _MEDIAN_FRAMES // 2 + _MEAN_FRAMES // 2


def steps(level: float) -> int:
    """A level, or a ratio of levels, on the logarithmic scale."""
    return round(_STEPS_PER_E_FOLD * math.log(level if level > _LEAST_LEVEL else _LEAST_LEVEL))


def ratio(step_count: int) -> float:
    return math.exp(step_count / _STEPS_PER_E_FOLD)


class Envelope:
    """A running median, then a running mean, indexed by the frame at their centre."""

    def __init__(self, kept_frames: int) -> None:
        self._kept = array("h", bytes(2 * kept_frames))
        self._levels = [0] * _MEDIAN_FRAMES
        self._sorted = [0] * _MEDIAN_FRAMES
        self._medians = [0] * _MEAN_FRAMES
        self._count = self._total = 0

    def at(self, frame: int) -> int:
        return self._kept[frame % len(self._kept)]

    def last_level(self) -> "int | None":
        return self._levels[(self._count - 1) % _MEDIAN_FRAMES] if self._count else None

    def newest(self) -> int:
        """The latest running median: rougher than the envelope, but less delayed."""
        return self._medians[(self._count - 1) % _MEAN_FRAMES]

    def oldest(self) -> int:
        """The earliest running median in the latest mean."""
        return self._medians[self._count % _MEAN_FRAMES]

    def lowest(self, start: int, end: int, at_most: int) -> int:
        for frame in range(start, end):
            at_most = min(at_most, self.at(frame))
        return at_most

    def energy(self, start: int, end: int, peak: int) -> int:
        """The sum of the squares, in steps, from every other frame."""
        total = 0.0
        for frame in range(start, end, 2):
            total += ratio(2 * (self.at(frame) - peak))
        return 2 * peak + steps(total)

    def clear(self) -> None:
        self._count = 0

    def add(self, frame: int, level: int) -> "int | None":
        """Take a frame's level. Returns the envelope ``DELAY_FRAMES`` earlier, if it is known."""
        count = self._count
        self._count = count + 1
        median = self._median(count % _MEDIAN_FRAMES, level)
        self._total += median - self._medians[count % _MEAN_FRAMES]
        self._medians[count % _MEAN_FRAMES] = median
        if count < 2 * DELAY_FRAMES:
            return None
        mean = self._kept[(frame - DELAY_FRAMES) % len(self._kept)] = self._total // _MEAN_FRAMES
        return mean

    def _median(self, slot: int, level: int) -> int:
        in_order = self._sorted
        in_order[in_order.index(self._levels[slot])] = self._levels[slot] = level
        in_order.sort()
        return in_order[_MEDIAN_FRAMES // 2]
