"""A load cell on an HX711 (Avia Semiconductor), channel A at gain 128."""

import time

from micropython import const
from rp2 import StateMachine

from myogauge_shared.settings import Input

from .pio_programs import read_hx711

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import Pin

_BITS = const(24)
_GAIN = const(128)
_MACHINE = const(1)
_PIO_HZ = const(1_000_000)
_STALE_MS = const(300)  # Three conversions at the slower of the chip's two rates.
# The reference is the cell's own supply, so a count is a share of it.
COUNTS_PER_MV_PER_V = _GAIN * (1 << _BITS) / 1000


class Hx711:
    """A state machine reads each conversion at once: a late read could straddle the next one.

    ``data`` needs a pull-up, so that a missing chip never looks ready.
    """

    def __init__(self, data: "Pin", clock: "Pin", source: Input, zero_count: int) -> None:
        self.input = source
        self._zero_count = zero_count
        self._count: int | None = None
        self._read_ms = time.ticks_ms()
        self._machine = StateMachine(_MACHINE)
        self._machine.init(read_hx711, freq=_PIO_HZ, in_base=data, sideset_base=clock)
        self._machine.active(True)

    def read(self) -> int | None:
        now_ms = time.ticks_ms()
        while self._machine.rx_fifo():
            levels = self._machine.get()
            # The last pulse keeps the gain, and raises the data line unless that is stuck low.
            if levels & 1:
                bits = levels >> 1
                self._count = bits - (bits >> (_BITS - 1) << _BITS) - self._zero_count
                self._read_ms = now_ms
        if not 0 <= time.ticks_diff(now_ms, self._read_ms) <= _STALE_MS:
            self._count = None
        return self._count
