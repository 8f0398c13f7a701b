"""One channel's smoothed activity over the last repetition's worth of frames."""

from array import array

# A spike or a heartbeat touches at most two frames, which a median of five ignores.
_MEDIAN_FRAMES = 5
_MEAN_FRAMES = 7


class Envelope:
    """A running median, then a running mean, indexed by the frame at their centre."""

    def __init__(self, kept_frames: int) -> None:
        self.delay_frames = _MEDIAN_FRAMES // 2 + _MEAN_FRAMES // 2
        self._kept = array("f", [0.0] * kept_frames)
        self._levels: list[float] = []
        self._medians: list[float] = []

    def __getitem__(self, frame: int) -> float:
        return self._kept[frame % len(self._kept)]

    @property
    def newest(self) -> float:
        """The latest running median: rougher than the envelope, but less delayed."""
        return self._medians[-1]

    @property
    def oldest(self) -> float:
        """The earliest running median in the latest mean."""
        return self._medians[0]

    def energy(self, start: int, end: int) -> float:
        return sum(self[frame] ** 2 for frame in range(start, end))

    def clear(self) -> None:
        self._levels.clear()
        self._medians.clear()

    def add(self, frame: int, level: float) -> "int | None":
        """Take a frame's level. Returns the frame whose envelope is now known, if any."""
        levels, medians = self._levels, self._medians
        levels.append(level)
        if len(levels) < _MEDIAN_FRAMES:
            return None
        if len(medians) == _MEAN_FRAMES:
            medians.pop(0)
        medians.append(sorted(levels)[_MEDIAN_FRAMES // 2])
        levels.pop(0)
        if len(medians) < _MEAN_FRAMES:
            return None
        centre = frame - self.delay_frames
        self._kept[centre % len(self._kept)] = sum(medians) / _MEAN_FRAMES
        return centre
