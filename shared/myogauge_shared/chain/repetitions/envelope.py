"""One channel's smoothed activity over the last repetition's worth of frames."""

import math

from ...arrays import Items, elements, float_items, shortcuts, single_items, zeros

# A spike or a heartbeat touches at most two frames, which a median of five ignores.
_MEDIAN_FRAMES = 5
_MEAN_FRAMES = 7
DELAY_FRAMES = _MEDIAN_FRAMES // 2 + _MEAN_FRAMES // 2


class Envelope:
    """A running median, then a running mean, indexed by the frame at their centre."""

    def __init__(self, kept_frames: int) -> None:
        self._kept = single_items(kept_frames)
        self._levels = float_items(_MEDIAN_FRAMES)
        self._sorted, self._medians = zeros(_MEDIAN_FRAMES), zeros(_MEAN_FRAMES)
        self._sorted_items: Items = elements(self._sorted)
        self._median_items: Items = elements(self._medians)
        self._count = 0

    def at(self, frame: int) -> float:
        return self._kept[frame % len(self._kept)]

    def last_level(self) -> float:
        """NaN if there has been none."""
        return self._levels[(self._count - 1) % _MEDIAN_FRAMES] if self._count else math.nan

    def newest(self) -> float:
        """The latest running median: rougher than the envelope, but less delayed."""
        return self._median_items[(self._count - 1) % _MEAN_FRAMES]

    def oldest(self) -> float:
        """The earliest running median in the latest mean."""
        return self._median_items[self._count % _MEAN_FRAMES]

    def energy(self, start: int, end: int) -> float:
        kept, size, energy = self._kept, len(self._kept), 0.0
        for frame in range(start, end):
            value = kept[frame % size]
            energy += value * value
        return energy

    def clear(self) -> None:
        self._count = 0

    def add(self, frame: int, level: float) -> "float | None":
        """Take a frame's level. Returns the envelope ``DELAY_FRAMES`` earlier, if it is known."""
        count = self._count
        self._count = count + 1
        self._levels[count % _MEDIAN_FRAMES] = level
        self._sorted_items[:] = self._levels
        self._sorted.sort()
        self._median_items[count % _MEAN_FRAMES] = self._sorted_items[_MEDIAN_FRAMES // 2]
        if count < 2 * DELAY_FRAMES:
            return None
        slot = (frame - DELAY_FRAMES) % len(self._kept)
        self._kept[slot] = shortcuts.short_mean(self._medians)
        return self._kept[slot]
