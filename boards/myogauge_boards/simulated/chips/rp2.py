"""``rp2.DMA``, as far as it moves the ADC's samples into memory."""

from uctypes import addressof

from .circuit import circuit
from .rp2350_adc import ADC_BASE, FIFO, adc

_DREQ_ADC = 48
_COUNT_MASK = (1 << 28) - 1
_RETRIGGER = 1
# Each field of the RP2350's control register as (lowest bit, MicroPython's default).
_FIELDS = {
    "enable": (0, 1),
    "size": (2, 2),
    "inc_read": (4, 1),
    "inc_write": (6, 1),
    "ring_size": (8, 0),
    "ring_sel": (12, 0),
    "treq_sel": (17, 0x3F),
}


class DMA:
    def __init__(self) -> None:
        self.ctrl = 0
        self._is_active = False
        self._mode = self._remaining = self._reload = self._position = self._wrap = 0
        self._memory = memoryview(b"")

    @property
    def count(self) -> int:
        return self._mode << 28 | self._remaining

    def pack_ctrl(self, **fields: int) -> int:
        values = {name: default for name, (_, default) in _FIELDS.items()}
        values.update(fields)
        return sum(int(value) << _FIELDS[name][0] for name, value in values.items())

    def config(self, *, read: int, write: memoryview, count: int, ctrl: int, trigger: bool) -> None:
        if read != ADC_BASE + FIFO or ctrl & 1 << 4 or ctrl >> 17 & 0x3F != _DREQ_ADC:
            raise circuit.violation("the DMA must read the ADC's queue, at the ADC's request")
        if ctrl >> 2 & 3 != 1 or not ctrl & 1 << 6:
            raise circuit.violation("the DMA must write one half-word after another")
        ring_bytes = 1 << (ctrl >> 8 & 0xF)
        if not ctrl & 1 << 12 or not 2 <= ring_bytes <= len(write):
            raise circuit.violation("the DMA would write past the end of its buffer")
        if addressof(write) % ring_bytes:
            raise circuit.violation("a DMA ring must be aligned to its size")
        self._memory, self._position, self._wrap = write, 0, ring_bytes - 1
        self._mode = count >> 28
        self._remaining = self._reload = count & _COUNT_MASK
        self.ctrl, self._is_active = ctrl, trigger
        adc.take = self._transfer

    def active(self, is_active: bool) -> None:
        if self._is_active and not is_active and self.ctrl & 1:
            raise circuit.violation("an enabled channel may restart when aborted (RP2350-E5)")
        self._is_active = is_active

    def skip(self, transfers: int) -> None:
        """Not in MicroPython: hours pass in an instant, leaving the memory as it was."""
        self._position = (self._position + 2 * transfers) & self._wrap
        self._remaining -= transfers

    def _transfer(self, code: int) -> bool:
        if not (self._is_active and self.ctrl & 1):
            return False
        at = self._position
        self._memory[at], self._memory[at + 1] = code & 0xFF, code >> 8
        self._position = (at + 2) & self._wrap
        self._remaining -= 1
        if not self._remaining:
            self._is_active = self._mode == _RETRIGGER
            self._remaining = self._reload if self._is_active else 0
        return True
