"""Finding the rises and falls of one channel that are repetitions."""

import math

from ...arrays import packed
from .envelope import DELAY_FRAMES, Envelope

LONGEST_S = 15.0
_LATEST_REPORT_S = 0.8
# A burst stands this many times above the valley on each side.
_SWING = 1.9
# A burst under this share of the usual peak is the lowering phase, or a fidget.
_LEAST_PEAK = 0.4
# So is one with under this share of the usual energy.
_LEAST_ENERGY = 0.33
# With nothing to compare it to, a set's first burst must fall further.
_FIRST_FALL = 2.5
# One whose rise came before the signal began may be only the weight being held, so it must
# fall all the way to rest.
_FALL_WITHOUT_RISE = 8.0
# It was only the weight being taken up if activity this many times greater follows at once.
_DWARFED = 1.5
# A burst's edges are where it is within this share of its height from the valley.
_EDGE = 0.1
# The weight of the latest repetition in the usual values.
_LEARNING = 0.3
# Missing frames are bridged for this long.
_BRIDGED_S = 1.0

_WAITING, _RISING, _FALLING = 0, 1, 2


class Burst:
    """Frames of one repetition as one channel saw it. The end is exclusive."""

    def __init__(self, start: int, peak: int, end: int) -> None:
        self.start = start
        self.peak = peak
        self.end = end


@packed
class _Levels:
    """Of the burst under way, and of the set's usual one. ``low`` is the lowest since the peak."""

    valley = peak = low = 0.0
    usual_peak = usual_height = usual_energy = 0.0


class BurstFinder:
    """Follows an envelope from valley to peak to valley. Every test is a ratio."""

    def __init__(self, frame_s: float) -> None:
        self._longest = int(LONGEST_S / frame_s)
        self._latest_report = int(_LATEST_REPORT_S / frame_s)
        self._bridged = int(_BRIDGED_S / frame_s)
        self.reach_frames = self._longest + self._latest_report
        self._envelope = Envelope(self.reach_frames)
        self._levels = _Levels()
        self.restart(0)

    def restart(self, frame: int) -> None:
        """Forget everything before ``frame``."""
        levels = self._levels
        self._envelope.clear()
        self._missing = 0
        self._first = self._now = self._earliest = frame
        self._is_primed = False
        # The signal may begin in mid-repetition, so no rise is asked of the first burst.
        self._state = _RISING
        levels.valley = levels.peak = levels.low = 0.0
        self._rise_frame = self._peak_frame = self._end = frame
        self._last_peak_frame = frame
        self._forget_usual()

    def _forget_usual(self) -> None:
        levels = self._levels
        levels.usual_peak = levels.usual_height = levels.usual_energy = 0.0

    def strength(self) -> float:
        """How far this channel swings, in the unit of its levels."""
        levels = self._levels
        if levels.usual_height or self._state == _WAITING or levels.peak < _SWING * levels.valley:
            return levels.usual_height
        return levels.peak - levels.valley

    def push(self, frame: int, level: float) -> "Burst | None":
        """``level`` is NaN where the frame is unusable."""
        if math.isnan(level):
            self._missing += 1
            level = self._envelope.last_level()
            if math.isnan(level) or self._missing > self._bridged:
                self.restart(frame + 1)
                return None
        elif self._missing:
            self._missing = 0
        value = self._envelope.add(frame, level)
        if value is None:
            return None
        self._now = frame - DELAY_FRAMES
        if not self._is_primed:
            self._is_primed = True
            self._levels.valley = min(value, self._envelope.oldest())
            self._earliest = self._rise_frame = self._now
        if self._state == _WAITING:
            self._wait(value)
        elif self._state == _RISING:
            self._rise(value)
        else:
            return self._fall(value, frame + 1)
        return None

    def finish(self, frame_count: int) -> "Burst | None":
        """Close the burst that the signal's end cut short, if it had clearly risen or fallen."""
        levels = self._levels
        if self._state == _RISING and levels.peak > _SWING * levels.valley:
            self._end, levels.low = frame_count, levels.valley
        elif self._state != _FALLING:
            return None
        return self._close()

    def _wait(self, value: float) -> None:
        levels = self._levels
        if self._now - self._last_peak_frame > self._longest:
            self._forget_usual()
        if value < levels.valley:
            levels.valley = value
        elif value > _SWING * levels.valley and value > _LEAST_PEAK * levels.usual_peak:
            self._state = _RISING
            levels.peak = value
            self._rise_frame = self._peak_frame = self._now

    def _rise(self, value: float) -> None:
        levels = self._levels
        if value > levels.peak:
            levels.peak, self._peak_frame = value, self._now
        elif value * (_SWING if levels.usual_peak else _FIRST_FALL) < levels.peak:
            self._state = _FALLING
            levels.low, self._end = value, self._now
        if self._now - self._rise_frame >= self._longest:
            self._wait_from(value, self._now)  # a hold, or rest

    def _fall(self, value: float, frame_count: int) -> "Burst | None":
        levels = self._levels
        levels.low = min(levels.low, value)
        edge = levels.low + _EDGE * (levels.peak - levels.low)
        while self._envelope.at(self._end) > edge:
            self._end += 1
        if frame_count - self._end < self._latest_report:
            return None
        if not levels.usual_peak and self._envelope.newest() > _DWARFED * levels.peak:
            self._wait_from(levels.low, self._end)
            return None
        return self._close()

    def _close(self) -> "Burst | None":
        levels = self._levels
        burst = Burst(self._find_start(), self._peak_frame, self._end)
        floor = min(levels.valley, levels.low)
        stands_out = levels.peak > min(_SWING * levels.valley, _FALL_WITHOUT_RISE * levels.low)
        self._wait_from(levels.low, burst.end)
        if not stands_out or burst.end - burst.start > self._longest:
            return None
        energy = self._envelope.energy(burst.start, min(burst.end, self._now + 1))
        if energy < _LEAST_ENERGY * levels.usual_energy:
            # Expect less next time, so that one long effort cannot hide the set after it.
            levels.usual_energy *= 1 - _LEARNING / 2
            levels.usual_peak *= 1 - _LEARNING / 2
            return None
        levels.usual_energy = _learn(levels.usual_energy, energy)
        levels.usual_peak = _learn(levels.usual_peak, levels.peak)
        levels.usual_height = _learn(levels.usual_height, levels.peak - floor)
        self._last_peak_frame = burst.peak
        return burst

    def _find_start(self) -> int:
        levels = self._levels
        valley = levels.valley if levels.peak > _SWING * levels.valley else levels.low
        edge = valley + _EDGE * (levels.peak - valley)
        earliest = max(self._earliest, self._end - self._longest - 1)
        start = self._peak_frame
        while start > earliest and self._envelope.at(start - 1) > edge:
            start -= 1
        is_earliest_known = start <= self._first + DELAY_FRAMES
        if is_earliest_known and _SWING * self._envelope.at(start) > levels.peak:
            return self._first  # under way as the signal began
        return start

    def _wait_from(self, valley: float, frame: int) -> None:
        self._state = _WAITING
        self._levels.valley = valley
        self._earliest = frame


def _learn(usual: float, latest: float) -> float:
    return usual + _LEARNING * (latest - usual) if usual else latest
