"""The RP2350's ADC and its queue, register by register."""

from . import dma
from .circuit import DataSheetError, circuit

ADC_BASE = 0x400A0000
FIRST_PIN = 26
REQUEST = 48
_CS, _FCS, _FIFO, _DIV = OFFSETS = 0x00, 0x08, 0x0C, 0x10
_CHANNELS = 3
_FIFO_DEPTH = 8
_SHORTEST_CYCLES = 96
_FREE_RUNNING = 0b1001  # CS: enabled, and starting one conversion after another.
_STICKY = 0b11 << 10  # FCS: underflow and overflow.
_REQUESTING = 0b1001  # FCS: enabled, and asking for DMA.


class Adc:
    def __init__(self) -> None:
        self._item = bytearray(2)
        self._connected: list[int] = []
        self._control = self._fifo_control = self._divider = self._channel = 0
        self._queue: list[int] = []
        self._spare_cycles = 0

    def connect(self, channel: int) -> None:
        if not 0 <= channel < _CHANNELS:
            raise ValueError("Pin doesn't have ADC capabilities")
        self._connected.append(channel)
        self._control |= 1

    def is_converting(self) -> bool:
        return self._control & _FREE_RUNNING == _FREE_RUNNING

    def read(self, offset: int) -> int:
        if offset == _CS:
            return self._control | (0 if self.is_converting() else 1 << 8)
        if offset == _FCS:
            return self._fifo_control | (0 if self._queue else 1 << 8)
        if offset == _FIFO and self._queue:
            return self._queue.pop(0)
        raise DataSheetError("an empty queue or an unknown register was read")

    def write(self, offset: int, value: int) -> None:
        if offset == _CS:
            self._control, self._channel, self._spare_cycles = value, value >> 12 & 0xF, 0
        elif offset == _FCS:
            if value & 0b110:
                raise DataSheetError("eight-bit results and error flags would spoil the counts")
            self._fifo_control = value & ~_STICKY | self._fifo_control & _STICKY & ~value
        elif offset == _DIV:
            self._divider = value >> 8 & 0xFFFF
        else:
            raise DataSheetError("an unknown register was written")

    def convert_once(self, channel: int) -> int:
        if self.is_converting():
            raise DataSheetError("read_u16 changes the channel of a free-running ADC")
        return self._code(channel)

    def run(self, span_us: int) -> None:
        """Make the conversions that fall into this time. The divider paces them all together."""
        self._spare_cycles += 48 * span_us
        period = max(_SHORTEST_CYCLES, 1 + self._divider)
        turns = self._control >> 16 & 0x1FF
        while self._spare_cycles >= period:
            self._spare_cycles -= period
            self._enqueue(self._code(self._channel))
            if turns:
                later = turns >> (self._channel + 1)
                self._channel = self._channel + 1 if later else 0
                while not turns >> self._channel & 1:
                    self._channel += 1

    def _code(self, channel: int) -> int:
        if channel not in self._connected:
            raise DataSheetError("a pin was converted that is not set up as an analogue input")
        code = int(circuit.volts[FIRST_PIN + channel] * (4096 / 3.3) + 0.5)
        return 0 if code < 0 else 4095 if code > 4095 else code

    def _enqueue(self, code: int) -> None:
        queue, control = self._queue, self._fifo_control
        if len(queue) == _FIFO_DEPTH:
            self._fifo_control |= 1 << 11
        elif control & 1:
            queue.append(code)
        if control & _REQUESTING == _REQUESTING:
            while len(queue) >= (control >> 24 & 0xF or 1):
                self._item[0], self._item[1] = queue[0] & 0xFF, queue[0] >> 8
                if not dma.offer(REQUEST, self._item, 2):
                    break
                queue.pop(0)


adc = Adc()
