"""Finding the rises and falls of one channel that are repetitions."""

from .envelope import Envelope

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


class BurstFinder:
    """Follows an envelope from valley to peak to valley. Every test is a ratio."""

    def __init__(self, frame_s: float) -> None:
        self._longest = int(LONGEST_S / frame_s)
        self._latest_report = int(_LATEST_REPORT_S / frame_s)
        self._bridged = int(_BRIDGED_S / frame_s)
        self._envelope = Envelope(self._longest + 2 * self._latest_report)
        self.restart(0)

    def restart(self, frame: int) -> None:
        """Forget everything before ``frame``."""
        self._envelope.clear()
        self._level: float | None = None
        self._missing = 0
        self._first = self._now = self._earliest = frame
        self._is_primed = False
        # The signal may begin in mid-repetition, so no rise is asked of the first burst.
        self._state = _RISING
        self._valley = self._peak = self._low = 0.0
        self._rise_frame = self._peak_frame = self._end = frame
        self._last_peak_frame = frame
        self._forget_usual()

    def _forget_usual(self) -> None:
        self._usual_peak = self._usual_height = self._usual_energy = 0.0

    @property
    def strength(self) -> float:
        """How far this channel swings, in the unit of its levels."""
        if self._usual_height or self._state == _WAITING or self._peak < _SWING * self._valley:
            return self._usual_height
        return self._peak - self._valley

    def push(self, frame: int, level: "float | None") -> "Burst | None":
        if level is None:
            self._missing += 1
            level = self._level
            if level is None or self._missing > self._bridged:
                self.restart(frame + 1)
                return None
        else:
            self._missing = 0
            self._level = level
        now = self._envelope.add(frame, level)
        if now is None:
            return None
        self._now = now
        value = self._envelope[now]
        if not self._is_primed:
            self._is_primed = True
            self._valley = min(value, self._envelope.oldest)
            self._earliest = self._rise_frame = now
        if self._state == _WAITING:
            self._wait(value)
        elif self._state == _RISING:
            self._rise(value)
        else:
            return self._fall(value, frame + 1)
        return None

    def finish(self, frame_count: int) -> "Burst | None":
        """Close the burst that the signal's end cut short, if it had clearly risen or fallen."""
        if self._state == _RISING and self._peak > _SWING * self._valley:
            self._end, self._low = frame_count, self._valley
        elif self._state != _FALLING:
            return None
        return self._close()

    def _wait(self, value: float) -> None:
        if self._now - self._last_peak_frame > self._longest:
            self._forget_usual()
        if value < self._valley:
            self._valley = value
        elif value > _SWING * self._valley and value > _LEAST_PEAK * self._usual_peak:
            self._state = _RISING
            self._peak = value
            self._rise_frame = self._peak_frame = self._now

    def _rise(self, value: float) -> None:
        if value > self._peak:
            self._peak, self._peak_frame = value, self._now
        elif value * (_SWING if self._usual_peak else _FIRST_FALL) < self._peak:
            self._state = _FALLING
            self._low, self._end = value, self._now
        if self._now - self._rise_frame >= self._longest:
            self._wait_from(value, self._now)  # a hold, or rest

    def _fall(self, value: float, frame_count: int) -> "Burst | None":
        self._low = min(self._low, value)
        edge = self._low + _EDGE * (self._peak - self._low)
        while self._envelope[self._end] > edge:
            self._end += 1
        if frame_count - self._end < self._latest_report:
            return None
        if not self._usual_peak and self._envelope.newest > _DWARFED * self._peak:
            self._wait_from(self._low, self._end)
            return None
        return self._close()

    def _close(self) -> "Burst | None":
        burst = Burst(self._find_start(), self._peak_frame, self._end)
        floor = min(self._valley, self._low)
        stands_out = self._peak > min(_SWING * self._valley, _FALL_WITHOUT_RISE * self._low)
        self._wait_from(self._low, burst.end)
        if not stands_out or burst.end - burst.start > self._longest:
            return None
        energy = self._envelope.energy(burst.start, min(burst.end, self._now + 1))
        if energy < _LEAST_ENERGY * self._usual_energy:
            # Expect less next time, so that one long effort cannot hide the set after it.
            self._usual_energy *= 1 - _LEARNING / 2
            self._usual_peak *= 1 - _LEARNING / 2
            return None
        self._usual_energy = _learn(self._usual_energy, energy)
        self._usual_peak = _learn(self._usual_peak, self._peak)
        self._usual_height = _learn(self._usual_height, self._peak - floor)
        self._last_peak_frame = burst.peak
        return burst

    def _find_start(self) -> int:
        valley = self._valley if self._peak > _SWING * self._valley else self._low
        edge = valley + _EDGE * (self._peak - valley)
        earliest = max(self._earliest, self._end - self._longest - 1)
        start = self._peak_frame
        while start > earliest and self._envelope[start - 1] > edge:
            start -= 1
        is_earliest_known = start <= self._first + self._envelope.delay_frames
        if is_earliest_known and _SWING * self._envelope[start] > self._peak:
            return self._first  # under way as the signal began
        return start

    def _wait_from(self, valley: float, frame: int) -> None:
        self._state = _WAITING
        self._valley = valley
        self._earliest = frame


def _learn(usual: float, latest: float) -> float:
    return usual + _LEARNING * (latest - usual) if usual else latest
