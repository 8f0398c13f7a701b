"""One channel's smoothed activity over the last repetition's worth of frames.

Levels are kept as whole steps of 1 % on a logarithmic scale. A ratio is then a difference, and on
the wearable, where every float is a heap object, following them allocates almost nothing.
"""

from array import array
from math import log

_STEP = 1.01
_LEAST_STEPS = -4000
_LEAST_LEVEL = _STEP**_LEAST_STEPS
# A spike or a heartbeat touches at most two frames, which a median of five ignores.
_MEDIAN_FRAMES = 5
_MEAN_FRAMES = 7
DELAY_FRAMES = _MEDIAN_FRAMES // 2 + _MEAN_FRAMES // 2


def steps(level: float) -> int:
    """A level, or a ratio of levels, on the logarithmic scale."""
    return round(log(level, _STEP)) if level > _LEAST_LEVEL else _LEAST_STEPS


def ratio(step_count: int) -> float:
    return _STEP**step_count


class Envelope:
    """A running median, then a running mean, indexed by the frame at their centre.

    Attributes:
        count: The frames added. Set it to zero to start afresh.
    """

    def __init__(self, kept_frames: int) -> None:
        self._kept = array("h", bytes(2 * kept_frames))
        self._levels = [0] * _MEDIAN_FRAMES
        self._sorted = [0] * _MEDIAN_FRAMES
        self._medians = [0] * _MEAN_FRAMES
        self._size = kept_frames
        self.count = 0

    def at(self, frame: int) -> int:
        return self._kept[frame % self._size]

    def newest(self) -> int:
        """The latest running median: rougher than the envelope, but less delayed."""
        return self._medians[(self.count - 1) % _MEAN_FRAMES]

    def oldest(self) -> int:
        """The earliest running median in the latest mean."""
        return self._medians[self.count % _MEAN_FRAMES]

    def lowest(self, start: int, end: int, at_most: int) -> int:
        for frame in range(start, end):
            at_most = min(at_most, self.at(frame))
        return at_most

    def energy(self, start: int, end: int, peak: int) -> int:
        """The sum of the squares, in steps, from every other frame."""
        kept, size, total = self._kept, self._size, 0.0
        for frame in range(start, end, 2):
            total += _STEP ** (2 * (kept[frame % size] - peak))
        return 2 * peak + steps(total)

    def add(self, frame: int, level: float) -> "int | None":
        """Take a frame's level, or NaN to repeat the last.

        Returns the envelope ``DELAY_FRAMES`` earlier, if it is known.
        """
        self._medians[self.count % _MEAN_FRAMES] = self._median(level)
        self.count += 1
        if self.count <= 2 * DELAY_FRAMES:
            return None
        mean = sum(self._medians) // _MEAN_FRAMES
        self._kept[(frame - DELAY_FRAMES) % self._size] = mean
        return mean

    def _median(self, level: float) -> int:
        slot, in_order = self.count % _MEDIAN_FRAMES, self._sorted
        if level > _LEAST_LEVEL:
            step_count = int(log(level, _STEP))
        else:
            step_count = _LEAST_STEPS if level >= 0 else self._levels[slot - 1]
        in_order[in_order.index(self._levels[slot])] = step_count
        self._levels[slot] = step_count
        in_order.sort()
        return in_order[_MEDIAN_FRAMES // 2]
