"""The RP2350's DMA channels, as ``rp2.DMA`` shows them."""

from uctypes import addressof

from .circuit import DataSheetError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_BASE = 0x50000000
_CHANNEL_COUNT = 16
_CHANNEL_BYTES = 0x40
_WRITE_ADDRESS_TRIGGER = 0x2C
_UNPACED = 0x3F
_QUEUES = {4: 0x50200020, 48: 0x400A000C}  # By DREQ: PIO0's first state machine, and the ADC.
_SRAM = (0x20000000, 0x20082000)
# Each field of the control register as (lowest bit, width, MicroPython's default).
_FIELDS = {
    "enable": (0, 1, 1),
    "size": (2, 2, 2),
    "inc_read": (4, 1, 1),
    "inc_write": (6, 1, 1),
    "ring_size": (8, 4, 0),
    "chain_to": (13, 4, 0),
    "treq_sel": (17, 6, _UNPACED),
}

_channels: "list[DMA]" = []
_claimed = [0]
# The channel that is waiting for each DREQ.
waiting: "dict[int, DMA | None]" = dict.fromkeys(_QUEUES)


class DMA:
    """A paced channel moves what its peripheral gives it. An unpaced one moves one item at once."""

    def __init__(self) -> None:
        # There is no finaliser to free a channel, so the oldest is taken over.
        self.channel = _claimed[0] % _CHANNEL_COUNT
        _claimed[0] += 1
        _channels[self.channel : self.channel + 1] = [self]
        self.ctrl = self.count = self._reload = self._position = self._item_bytes = 0
        self.read: Any = 0
        self._write: Any = 0
        self._request = _UNPACED
        self._is_busy = False

    def pack_ctrl(self, **fields: int) -> int:
        values = {name: default for name, (_, _, default) in _FIELDS.items()}
        values["chain_to"] = self.channel
        values.update(fields)
        return sum(int(value) << _FIELDS[name][0] for name, value in values.items())

    def config(
        self, *, read: "Any", write: "Any", count: int, ctrl: int, trigger: bool = False
    ) -> None:
        if self._is_busy:
            raise DataSheetError("a busy DMA channel was configured")
        self.read, self._write, self._reload, self.ctrl = read, write, count, ctrl
        self._position, self._item_bytes = 0, 1 << self._field("size")
        request = self._request = self._field("treq_sel")
        is_filling = self._field("inc_write") and not self._field("inc_read")
        if request != _UNPACED and not (is_filling and read == _QUEUES.get(request)):
            raise DataSheetError("the DMA must empty the queue of the peripheral that paces it")
        if trigger:
            self._trigger()

    def active(self, is_active: bool) -> None:
        if self._is_busy and (self.ctrl | _channels[self._field("chain_to")].ctrl) & 1:
            raise DataSheetError("an abort may trigger a channel that is enabled (RP2350-E5)")
        self._end()

    def room(self, item_bytes: int) -> memoryview:
        """Not in MicroPython: the memory that this channel has yet to fill."""
        if item_bytes != self._item_bytes:
            raise DataSheetError(f"the DMA must move {item_bytes} bytes at a time")
        room: memoryview = self._write[self._position : self._position + self.count * item_bytes]
        return room

    def advance(self, size: int) -> None:
        """Not in MicroPython: the first ``size`` bytes of the ``room`` are filled."""
        self._position += size
        self.count -= size // self._item_bytes
        if not self.count:
            self._end()
            if self._field("chain_to") != self.channel:
                _channels[self._field("chain_to")]._trigger()

    def _field(self, name: str) -> int:
        lowest, width, _ = _FIELDS[name]
        return self.ctrl >> lowest & (1 << width) - 1

    def _end(self) -> None:
        if self._is_busy:
            self._is_busy, waiting[self._request] = False, None

    def _trigger(self) -> None:
        if not self.ctrl & 1:
            return
        self.count = self._reload
        if self._request == _UNPACED:
            self._move_one()
        elif self._position + self.count * self._item_bytes > len(self._write):
            raise DataSheetError("the DMA would write past the end of its buffer")
        else:
            self._is_busy, waiting[self._request] = True, self

    def _move_one(self) -> None:
        if self.count != 1 or self._field("inc_write"):
            raise DataSheetError("an unpaced channel would overwrite what follows its target")
        if isinstance(self._write, int):
            self._rewind()
        elif self._item_bytes > len(self._write) or not _SRAM[0] <= self.read < _SRAM[1]:
            raise DataSheetError("the DMA would reach outside its memory")
        elif self._field("inc_read"):
            wrap = (1 << (self._field("ring_size") or 29)) - 1
            self.read = self.read & ~wrap | (self.read + self._item_bytes) & wrap
        self.advance(self._item_bytes)

    def _rewind(self) -> None:
        channel, register = divmod(self._write - _BASE, _CHANNEL_BYTES)
        if register != _WRITE_ADDRESS_TRIGGER or self._item_bytes != 4 or self._field("inc_read"):
            raise DataSheetError("a register is written with one word, from one place")
        target = _channels[channel]
        if (self.read[0] - addressof(target._write)) & 0xFFFFFFFF:
            raise DataSheetError("the DMA would write outside its buffer")
        target._position = 0
        target._trigger()


def offer(request: int, items: "bytearray | memoryview", item_bytes: int) -> bool:
    """A peripheral's data, which must not straddle a lap. False if no channel waits for it."""
    channel = waiting[request]
    if channel is None:
        return False
    channel.room(item_bytes)[: len(items)] = items
    channel.advance(len(items))
    return True
