"""Whether one channel keeps time. A ``streak`` is how many intervals in a row were as expected."""

from .envelope import steps

# Activity that swings this much, in rhythm, is repetitions. A hold wavers as much, but at random.
RIPPLE = steps(1.4)
_ALIKE_PERCENT = 30
# In percent of the period.
_EARLY, _SOONEST_ON_TIME, _LATEST_ON_TIME = 65, 75, 135


class Beat:
    """When the next repetition is due, from the peaks of those so far."""

    def __init__(self) -> None:
        self._last = self._period = self.streak = 0

    def start(self, frame: int) -> None:
        self._last, self._period, self.streak = frame, 0, 0

    def add(self, frame: int) -> None:
        interval = frame - self._last
        self.streak = self.streak + 1 if self.is_on_time(frame) else 0
        self._last = frame
        if self._period:
            self._period += (min(interval, 2 * self._period) - self._period) // 3
        else:
            self._period = interval

    def is_on_time(self, frame: int) -> bool:
        period = self._period
        return _SOONEST_ON_TIME * period < 100 * (frame - self._last) < _LATEST_ON_TIME * period

    def is_early(self, frame: int) -> bool:
        return 100 * (frame - self._last) < _EARLY * self._period


class Ripples:
    """Times every rise and fall of an envelope, however shallow, counted or not."""

    def __init__(self) -> None:
        self._is_rising = False
        self._extreme = self._extreme_frame = self._last_peak = self._interval = self.streak = 0

    def add(self, frame: int, value: int) -> None:
        if (value > self._extreme) != self._is_rising:
            if abs(value - self._extreme) <= RIPPLE:
                return
            if self._is_rising:
                self._add_peak(self._extreme_frame)
            self._is_rising = not self._is_rising
        self._extreme, self._extreme_frame = value, frame

    def _add_peak(self, frame: int) -> None:
        interval, before = frame - self._last_peak, self._interval
        is_alike = 100 * abs(interval - before) < _ALIKE_PERCENT * min(interval, before)
        self.streak = self.streak + 1 if is_alike else 0
        self._last_peak, self._interval = frame, interval
