"""A ring of frames that the RP2350's DMA fills, and counts, with no help from the processor."""

# The stubs lack the registers of rp2.DMA.
# mypy: disable-error-code="attr-defined"

from array import array

from micropython import const
from rp2 import DMA
from uctypes import addressof

from myogauge_shared.protocol.raw import FrameFormat

from ..ring import COUNTER_MASK, FrameRing

_DMA_BASE = 0x50000000
_CHANNEL_BYTES = const(0x40)
_WRITE_ADDRESS_TRIGGER = const(0x2C)
_SRAM = const(0x20000000)
_LAP_BITS = const(15)  # The most that an address can wrap in: six hours of the shortest laps.
_LAP_MASK = const((1 << _LAP_BITS) - 1)
# At 2 kHz, a block and the worst stall of the flash take 0.66 s. 16 channels have shorter ones.
_FRAMES = const(1536)
SIZE_LIMITS_BYTES = (24_576, 69_120)


class DmaRing(FrameRing):
    """Three channels trigger each other in a circle.

    The first copies one lap from a peripheral's queue. The second reads one byte of memory, so
    that its read address counts the laps. The third points the first at the ring's start again.
    Unlike the DMA's own wrapping, this needs no alignment and no power of two.
    """

    def __init__(self, frame_format: FrameFormat, transfer_bytes: int) -> None:
        frame_bytes = frame_format.frame_bytes
        least, most = SIZE_LIMITS_BYTES
        self._lap_frames = min(max(_FRAMES * frame_bytes, least), most) // frame_bytes
        memory = bytearray(self._lap_frames * frame_bytes)
        super().__init__(memoryview(memory), frame_format)
        self._transfer_bytes = transfer_bytes
        self._frame_transfers = frame_bytes // transfer_bytes
        self._lap_transfers = self._lap_frames * self._frame_transfers
        self._copier, self._counter, self._rewinder = DMA(), DMA(), DMA()
        self._first_address = array("I", [addressof(memory)])
        self._discarded = bytearray(1)
        self._laps = self.next_frame = 0
        self.is_running = False

    def start(self, queue_address: int, request: int) -> None:
        """``request`` is the peripheral's DREQ number. Start the peripheral afterwards."""
        copier, counter, rewinder = self._copier, self._counter, self._rewinder
        self.written = self.next_frame = 0
        self._laps = _SRAM
        rewinder.config(
            read=self._first_address,
            write=_DMA_BASE + _CHANNEL_BYTES * copier.channel + _WRITE_ADDRESS_TRIGGER,
            count=1,
            ctrl=rewinder.pack_ctrl(inc_read=False, inc_write=False),
        )
        counter.config(
            read=_SRAM,
            write=self._discarded,
            count=1,
            ctrl=counter.pack_ctrl(
                size=0, inc_write=False, ring_size=_LAP_BITS, chain_to=rewinder.channel
            ),
        )
        copier.config(
            read=queue_address,
            write=self.buffer,
            count=self._lap_transfers,
            ctrl=copier.pack_ctrl(
                size=self._transfer_bytes >> 1,
                inc_read=False,
                treq_sel=request,
                chain_to=counter.channel,
            ),
            trigger=True,
        )
        self.is_running = True

    def count(self) -> int:
        """Bring ``written`` and ``next_frame`` up to date. Returns the number of new frames."""
        if not self.is_running:
            return 0
        # A rewind takes a few cycles, far fewer than lie between two of these reads.
        while True:
            laps, remaining = self._counter.read, self._copier.count
            if laps == self._counter.read:
                break
        frame = (self._lap_transfers - remaining) // self._frame_transfers
        new: int = ((laps - self._laps) & _LAP_MASK) * self._lap_frames + frame - self.next_frame
        self._laps, self.next_frame = laps, frame
        self.written = (self.written + new) & COUNTER_MASK
        return new

    def stop(self) -> None:
        self.count()
        self.is_running = False
        channels = (self._copier, self._counter, self._rewinder)
        # An abort may restart an enabled channel, or trigger a chained one: erratum RP2350-E5.
        for channel in channels:
            channel.ctrl = channel.pack_ctrl(enable=False)
        for channel in channels:
            channel.active(False)
