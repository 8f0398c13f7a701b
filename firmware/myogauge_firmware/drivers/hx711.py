"""A load cell on an HX711 (Avia Semiconductor), channel A at gain 128."""

import time

from machine import disable_irq, enable_irq
from micropython import const

from myogauge_shared.settings import Input

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

_BITS = const(24)
_GAIN = const(128)
_STALE_MS = const(300)  # Three conversions at the slower of the chip's two rates.
# The reference is the cell's own supply, so a count is a share of it.
COUNTS_PER_MV_PER_V = _GAIN * (1 << _BITS) / 1000


class Hx711:
    """``data`` needs a pull-up, so that a missing chip never looks ready."""

    def __init__(self, data: "Pin", clock: "Pin", source: Input, zero_count: int) -> None:
        self.input = source
        self._data = data
        self._clock = clock
        self._zero_count = zero_count
        self._count: int | None = None
        self._read_ms = time.ticks_ms()

    def read(self) -> int | None:
        now_ms = time.ticks_ms()
        if not self._data.value():
            self._count, self._read_ms = self._shift_in(), now_ms
        elif not 0 <= time.ticks_diff(now_ms, self._read_ms) <= _STALE_MS:
            self._count = None
        return self._count

    def _shift_in(self) -> int | None:
        bits = 0
        for _ in range(_BITS):
            bits = bits << 1 | self._pulse()
        # One more pulse keeps the gain, and raises the data line unless that is stuck low.
        if not self._pulse():
            return None
        return bits - (bits >> (_BITS - 1) << _BITS) - self._zero_count

    def _pulse(self) -> int:
        """An interrupt that kept the clock high for 60 us would power the chip down."""
        state = disable_irq()
        self._clock.value(1)
        self._clock.value(0)
        enable_irq(state)
        return self._data.value()
