"""Finding the rises and falls of one channel that are repetitions. Levels are in steps."""

from .envelope import DELAY_FRAMES, Envelope, ratio, steps
from .rhythm import RIPPLE, Ripples
from .usual import Span, Usual

LONGEST_S = 15.0
# This many ripples in rhythm are repetitions.
RHYTHMIC = 2
_LATEST_REPORT_S = 0.8
# A burst stands this many times above the valley on each side, unless it is in rhythm.
_SWING = steps(2.0)
# Where valleys have been deep, a dip within a repetition must not pass for one.
_PERCENT_OF_USUAL_DEPTH = 50
_MOST_SWING_ASKED = steps(3.0)
# With nothing to compare it to, a set's first burst must fall further.
_FIRST_FALL = steps(2.3)
# One whose rise came before the signal began may be only the weight being held, so it must
# fall all the way to rest.
_FALL_WITHOUT_RISE = steps(8.0)
# It was only the weight being taken up if activity this many times greater follows at once.
_OUTDONE = steps(1.5)
# A burst's edges are where it is within this share of its height from the valley.
_EDGE = 0.1
# Missing frames are bridged for this long.
_BRIDGED_S = 1.0

_WAITING, _RISING, _FALLING = 0, 1, 2


class BurstFinder:
    """Follows an envelope from valley to peak to valley. Every test is a ratio.

    Attributes:
        hum_removed_frame: A fall there is the notches' doing, and ends no repetition.
    """

    def __init__(self, frame_s: float) -> None:
        self._longest = int(LONGEST_S / frame_s)
        self._latest_report = int(_LATEST_REPORT_S / frame_s)
        self._bridged = int(_BRIDGED_S / frame_s)
        self.reach_frames = self._longest + self._latest_report
        self.hum_removed_frame = -self._longest
        self._envelope = Envelope(self.reach_frames)
        self.ripples = Ripples()
        self._usual = Usual()
        self._restart(0)

    def _restart(self, frame: int) -> None:
        self._envelope.count = self._usual.count = self.ripples.streak = 0
        self._first = self._usable_frame = self._now = self._peak_frame = self._end = frame
        self._earliest = frame + DELAY_FRAMES
        # The signal may begin in mid-repetition, so no rise is asked of the first burst.
        self._state = _RISING
        # ``_low`` is the lowest since the peak.
        self._valley = self._peak = self._low = self._edge = 0

    def height(self) -> float:
        """How far this channel swings, in the unit of its levels."""
        if self._usual.count:
            return self._usual.height()
        if self._state == _WAITING or self._peak - self._valley < _SWING:
            return 0.0
        return ratio(self._peak) - ratio(self._valley)

    def streak(self) -> int:
        """How many of its latest repetitions came on time."""
        return self._usual.beat.streak if self._usual.count else 0

    def push(self, frame: int, level: float) -> "Span | None":
        """``level`` is NaN where the frame is unusable."""
        if level >= 0:
            self._usable_frame = frame
        elif frame - self._usable_frame > self._bridged or not self._envelope.count:
            self._restart(frame + 1)
            return None
        value = self._envelope.add(frame, level)
        if value is None:
            return None
        now = self._now = frame - DELAY_FRAMES
        self.ripples.add(now, value)
        if self._state == _WAITING:
            self._wait(value)
        elif self._state == _FALLING:
            return self._fall(value)
        elif now == self._first + DELAY_FRAMES:
            self._peak_frame, self._peak = now, value
            self._valley = min(value, self._envelope.oldest())
        else:
            self._rise(value)
        return None

    def finish(self, frame_count: int) -> "Span | None":
        """Close the burst that the signal's end cut short, if it had clearly risen or fallen."""
        if self._state == _RISING and self._peak - self._valley > _SWING:
            self._end, self._low = frame_count, self._valley
        elif self._state != _FALLING:
            return None
        return self._close()

    def _is_swing(self, swing: int, frame: int, least_if_first: int) -> bool:
        usual, is_rhythmic = self._usual, self.ripples.streak >= RHYTHMIC
        if not usual.count:
            return swing > (RIPPLE if is_rhythmic else least_if_first)
        if swing <= min(usual.depth * _PERCENT_OF_USUAL_DEPTH // 100, _MOST_SWING_ASKED):
            return False
        return swing > (RIPPLE if is_rhythmic or usual.beat.is_on_time(frame) else _SWING)

    def _wait(self, value: int) -> None:
        usual, rise = self._usual, value - self._valley
        if self._now - usual.last_end > self._longest:
            usual.count = 0
        if rise < 0:
            self._valley = value
        elif (
            rise > RIPPLE
            and self._is_swing(rise, self._now, _SWING)
            and (not usual.count or usual.is_high_enough(self._now, value))
        ):
            self._state = _RISING
            self._peak, self._peak_frame = value, self._now

    def _rise(self, value: int) -> None:
        fall = self._peak - value
        if fall < 0:
            self._peak, self._peak_frame = value, self._now
        elif self._now - self._peak_frame >= self._longest:
            self._wait_from(value, self._now)  # a hold, or rest
        elif fall > RIPPLE and self._is_swing(fall, self._peak_frame, _FIRST_FALL):
            self._state, self._end = _FALLING, self._now
            self._sink_to(value)

    def _sink_to(self, low: int) -> None:
        self._low, self._edge = low, _edge(low, self._peak)

    def _fall(self, value: int) -> "Span | None":
        if value < self._low:
            self._sink_to(value)
        while self._envelope.at(self._end) > self._edge:
            self._end += 1
        if self._now + DELAY_FRAMES + 1 - self._end < self._latest_report:
            return None
        if not self._usual.count and self._envelope.newest() - self._peak > _OUTDONE:
            self._wait_from(self._low, self._end)
            return None
        return self._close()

    def _close(self) -> "Span | None":
        peak, valley, low, end = self._peak, self._valley, self._low, self._end
        earliest = max(self._earliest, end - self._longest)
        if earliest > self._earliest:  # An older valley says nothing of this burst.
            valley = self._envelope.lowest(earliest, self._peak_frame, peak)
        is_first = self._earliest == self._first + DELAY_FRAMES
        has_risen = peak - valley > (_SWING if is_first else RIPPLE)
        start = self._find_start(earliest, _edge(valley if has_risen else low, peak))
        self._wait_from(low, end)
        if not (has_risen or (start == self._first and peak - low > _FALL_WITHOUT_RISE)):
            return None
        if end - start > self._longest or abs(end - self.hum_removed_frame) <= DELAY_FRAMES:
            return None
        burst = Span(start, end)
        burst.peak_frame, burst.peak = self._peak_frame, peak
        burst.depth = peak - (max(valley, low) if has_risen else low)
        burst.energy = self._envelope.energy(max(start, earliest), min(end, self._now + 1), peak)
        if self._usual.accept(burst, peak - min(valley, low)):
            return burst
        if low - valley > peak - low:  # It was the overshoot of an effort that goes on.
            self._wait_from(valley, earliest)
            self._state, self._peak = _RISING, low
        return None

    def _find_start(self, earliest: int, edge: int) -> int:
        start = self._peak_frame
        while start > earliest and self._envelope.at(start - 1) > edge:
            start -= 1
        if start == self._first + DELAY_FRAMES and self._peak - self._envelope.at(start) < _SWING:
            return self._first  # under way as the signal began
        return start

    def _wait_from(self, valley: int, frame: int) -> None:
        self._state = _WAITING
        self._valley = valley
        self._earliest = frame


def _edge(valley: int, peak: int) -> int:
    return peak + steps(_EDGE + (1 - _EDGE) * ratio(valley - peak)) + 1
