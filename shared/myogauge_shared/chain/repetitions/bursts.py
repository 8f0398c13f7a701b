"""Finding the rises and falls of one channel that are repetitions. Levels are in steps."""

from .envelope import DELAY_FRAMES, Envelope, ratio, steps

LONGEST_S = 15.0
_LATEST_REPORT_S = 0.8
# A burst stands this many times above the valley on each side.
_SWING = steps(2.0)
_SWING_ON_BEAT = steps(1.5)
# A burst under this share of the usual peak is the lowering phase, or a fidget.
_LEAST_PEAK = steps(0.4)
_LEAST_PEAK_ON_BEAT = steps(0.25)
# So is one with under this share of the usual energy.
_LEAST_ENERGY = steps(0.33)
_LEAST_ENERGY_ON_BEAT = steps(0.33)
# With nothing to compare it to, a set's first burst must fall further.
_FIRST_FALL = steps(2.5)
# One whose rise came before the signal began may be only the weight being held, so it must
# fall all the way to rest.
_FALL_WITHOUT_RISE = steps(8.0)
# It was only the weight being taken up if activity this many times greater follows at once.
_DWARFED = steps(1.5)
# A burst's edges are where it is within this share of its height from the valley.
_EDGE = 0.1
# The usual values move by one part in this many towards the latest repetition's.
_LEARNING = 3
_LOWERED_HOPES = steps(0.85)
# Missing frames are bridged for this long.
_BRIDGED_S = 1.0
_ON_BEAT_PERCENT = 70
_OFF_BEAT_PERCENT = 150

_WAITING, _RISING, _FALLING = 0, 1, 2


class Span:
    """The frames of one repetition; ``end_frame`` is exclusive. ``energy`` is in steps.

    ``BoutFinder`` numbers it. Sets and repetitions count from 1.
    """

    def __init__(
        self, start_frame: int, end_frame: int, peak_frame: int = 0, energy: int = 0
    ) -> None:
        self.start_frame = start_frame
        self.end_frame = end_frame
        self.peak_frame = peak_frame
        self.energy = energy
        self.set_number = self.number = 0


class Beat:
    """When the next repetition is due, from those that were counted."""

    def __init__(self, longest_frames: int) -> None:
        self._longest = longest_frames
        self._last = -longest_frames
        self.period = 0

    def add(self, frame: int) -> None:
        interval = frame - self._last
        self._last = frame
        if interval >= self._longest:
            self.period = 0
        elif self.period:
            self.period += (min(interval, 2 * self.period) - self.period) // _LEARNING
        else:
            self.period = interval

    def is_due(self, frame: int) -> bool:
        return (
            _ON_BEAT_PERCENT * self.period
            <= 100 * (frame - self._last)
            <= _OFF_BEAT_PERCENT * self.period
        )

    def is_early(self, frame: int) -> bool:
        return 100 * (frame - self._last) < _ON_BEAT_PERCENT * self.period


class BurstFinder:
    """Follows an envelope from valley to peak to valley. Every test is a ratio."""

    def __init__(self, frame_s: float, beat: Beat) -> None:
        self._longest = int(LONGEST_S / frame_s)
        self._latest_report = int(_LATEST_REPORT_S / frame_s)
        self._bridged = int(_BRIDGED_S / frame_s)
        self._beat = beat
        self.reach_frames = self._longest + self._latest_report
        self._envelope = Envelope(self.reach_frames)
        self.hum_removed_frame = -self._longest
        self._restart(0)

    def _restart(self, frame: int) -> None:
        self._envelope.clear()
        self._missing = 0
        self._first = self._now = self._earliest = frame
        self._is_primed = False
        # The signal may begin in mid-repetition, so no rise is asked of the first burst.
        self._state = _RISING
        # ``_low`` is the lowest since the peak.
        self._valley = self._peak = self._low = self._edge = 0
        self._peak_frame = self._end = self._last_peak_frame = frame
        self._has_usual = False
        self._usual_peak = self._usual_swing = self._usual_energy = 0

    def strength(self) -> float:
        """How far this channel swings, in the unit of its levels."""
        if self._has_usual:
            return ratio(self._usual_peak) - ratio(self._usual_peak - self._usual_swing)
        if self._state == _WAITING or self._peak - self._valley < _SWING:
            return 0.0
        return ratio(self._peak) - ratio(self._valley)

    def push(self, frame: int, level: float) -> "Span | None":
        """``level`` is NaN where the frame is unusable."""
        value = self._smooth(frame, level)
        if value is None:
            return None
        self._now = frame - DELAY_FRAMES
        if not self._is_primed:
            self._is_primed = True
            self._peak, self._valley = value, min(value, self._envelope.oldest())
            self._earliest = self._peak_frame = self._now
        if self._state == _WAITING:
            self._wait(value)
        elif self._state == _RISING:
            self._rise(value)
        else:
            return self._fall(value)
        return None

    def finish(self, frame_count: int) -> "Span | None":
        """Close the burst that the signal's end cut short, if it had clearly risen or fallen."""
        if self._state == _RISING and self._peak - self._valley > _SWING:
            self._end, self._low = frame_count, self._valley
        elif self._state != _FALLING:
            return None
        return self._close()

    def _smooth(self, frame: int, level: float) -> "int | None":
        if level >= 0:
            self._missing = 0
            return self._envelope.add(frame, steps(level))
        self._missing += 1
        last = self._envelope.last_level()
        if last is None or self._missing > self._bridged:
            self._restart(frame + 1)
            return None
        return self._envelope.add(frame, last)

    def _wait(self, value: int) -> None:
        if self._now - self._last_peak_frame > self._longest:
            self._has_usual = False
        if value < self._valley:
            self._valley = value
        elif value - self._valley > _SWING_ON_BEAT and self._is_rise(value):
            self._state = _RISING
            self._peak, self._peak_frame = value, self._now

    def _is_rise(self, value: int) -> bool:
        if not self._has_usual:
            return value - self._valley > _SWING
        if self._beat.is_due(self._now):
            return value - self._usual_peak > _LEAST_PEAK_ON_BEAT
        return value - self._valley > _SWING and value - self._usual_peak > _LEAST_PEAK

    def _rise(self, value: int) -> None:
        if value > self._peak:
            self._peak, self._peak_frame = value, self._now
        elif self._peak - value > _SWING_ON_BEAT and self._peak - value > self._least_fall():
            self._state = _FALLING
            self._end = self._now
            self._sink_to(value)
        elif self._now - self._peak_frame >= self._longest:
            self._wait_from(value, self._now)  # a hold, or rest

    def _least_fall(self) -> int:
        if not self._has_usual:
            return _FIRST_FALL
        return (
            _SWING_ON_BEAT
            if self._beat.is_due(self._peak_frame) and self._usual_swing < _SHALLOW
            else _SWING
        )

    def _sink_to(self, low: int) -> None:
        self._low, self._edge = low, _edge(low, self._peak)

    def _fall(self, value: int) -> "Span | None":
        if value < self._low:
            self._sink_to(value)
        while self._envelope.at(self._end) > self._edge:
            self._end += 1
        if self._now + DELAY_FRAMES + 1 - self._end < self._latest_report:
            return None
        if not self._has_usual and self._envelope.newest() - self._peak > _DWARFED:
            self._wait_from(self._low, self._end)
            return None
        return self._close()

    def _close(self) -> "Span | None":
        peak, low, end = self._peak, self._low, self._end
        earliest = max(self._earliest, end - self._longest)
        valley = self._valley if earliest == self._earliest else self._lowest_since(earliest)
        has_risen = peak - valley > (_SWING_ON_BEAT if self._has_usual else _SWING)
        start = self._find_start(earliest, _edge(valley if has_risen else low, peak))
        self._wait_from(low, end)
        if not (has_risen or (start == self._first and peak - low > _FALL_WITHOUT_RISE)):
            return None
        if end - start > self._longest or abs(end - self.hum_removed_frame) <= DELAY_FRAMES:
            return None
        energy = self._envelope.energy(start, min(end, self._now + 1), peak)
        if not self._learn(energy, peak - min(valley, low)):
            return None
        return Span(start, end, self._peak_frame, energy)

    def _learn(self, energy: int, swing: int) -> bool:
        """Returns whether the burst is as much as a repetition."""
        least = _LEAST_ENERGY_ON_BEAT if self._beat.is_due(self._peak_frame) else _LEAST_ENERGY
        if self._has_usual and energy - self._usual_energy < least:
            # Expect less next time, so that one long effort cannot hide the set after it.
            self._usual_energy += _LOWERED_HOPES
            self._usual_peak += _LOWERED_HOPES
            return False
        parts = _LEARNING if self._has_usual and energy - self._usual_energy < _RESET else 1
        self._usual_energy += (energy - self._usual_energy) // parts
        self._usual_peak += (self._peak - self._usual_peak) // parts
        self._usual_swing += (swing - self._usual_swing) // parts
        self._has_usual, self._last_peak_frame = True, self._peak_frame
        return True

    def _lowest_since(self, frame: int) -> int:
        lowest = self._peak
        for earlier in range(frame, self._peak_frame):
            lowest = min(lowest, self._envelope.at(earlier))
        return lowest

    def _find_start(self, earliest: int, edge: int) -> int:
        start = self._peak_frame
        while start > earliest and self._envelope.at(start - 1) > edge:
            start -= 1
        if start <= self._first + DELAY_FRAMES and self._peak - self._envelope.at(start) < _SWING:
            return self._first  # under way as the signal began
        return start

    def _wait_from(self, valley: int, frame: int) -> None:
        self._state = _WAITING
        self._valley = valley
        self._earliest = frame


_SHALLOW = steps(3)
_RESET = steps(8)


def _edge(valley: int, peak: int) -> int:
    return valley + steps(1 + _EDGE * (ratio(min(peak - valley, 2000)) - 1))
