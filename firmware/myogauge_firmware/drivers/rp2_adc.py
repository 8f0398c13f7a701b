"""The RP2350's own ADC as a front end: free-running into a DMA ring, with no interrupt."""

from machine import mem32
from micropython import const
from uctypes import addressof

from myogauge_shared.protocol.raw import UINT16_LE, FrameFormat
from myogauge_shared.settings import Input, SettingsError

from ..ring import COUNTER_MASK, FrameRing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import ADC
    from rp2 import DMA

_CS = 0x400A0000
_FCS = 0x400A0008
_FIFO = 0x400A000C
_DIV = 0x400A0010

_ENABLE = const(1)  # CS and FCS
_FREE_RUN = const(1 << 3)  # CS
_READY = const(1 << 8)  # CS
_FIRST_CHANNEL_SHIFT = const(12)  # CS
_ROUND_ROBIN_SHIFT = const(16)  # CS
_REQUEST_DMA = const(1 << 3)  # FCS
_EMPTY = const(1 << 8)  # FCS
_UNDERFLOW = const(1 << 10)  # FCS, cleared by writing it.
_OVERFLOW = const(1 << 11)  # FCS, cleared by writing it.
_THRESHOLD_ONE = const(1 << 24)  # FCS

_CLOCK_HZ = const(48_000_000)
_DREQ_ADC = const(48)
_HALF_WORDS = const(1)
# The count lasts 12 hours at three inputs. The channel then starts itself again, without a gap.
_TRANSFERS = const(0x0FFFFFFF)
_RETRIGGER = const(1 << 28)

_RATE_HZ = const(2000)
_SAMPLE_BYTES = const(2)
_UV_PER_COUNT = 3.3e6 / 4096
# An amplifier's output stops short of its supply: these are 50 mV inside it.
_RAILS = (62, 4033)


class Rp2Adc:
    """Converts each of ``channels`` (by ADC channel number) in turn, at 2 kHz each.

    ``emg`` names those that carry EMG, amplified by ``gain``. Read the others through ``tap``.
    """

    def __init__(
        self, dma: "DMA", channels: "dict[int, ADC]", emg: dict[int, str], gain: float
    ) -> None:
        self.rate_hz: float = _RATE_HZ
        self.inputs = [Input(emg[k], "uV", _UV_PER_COUNT / gain, _RAILS) for k in sorted(emg)]
        self.problem: str | None = None
        self._dma = dma
        self._channels = channels
        self._order = sorted(channels)
        self._frame_bytes = _SAMPLE_BYTES * len(channels)
        self._ring_bits = 11 if len(channels) == 1 else 12 if len(channels) == 2 else 13  # 0.5 s
        self._buffer = _aligned(1 << self._ring_bits)
        offsets = [_SAMPLE_BYTES * self._order.index(k) for k in sorted(emg)]
        self._ring = FrameRing(self._buffer, FrameFormat(UINT16_LE, self._frame_bytes, offsets))
        self._is_running = False
        self._remaining = self._spare_samples = 0
        self._newest: int | None = None  # Where the last whole frame begins.
        self._halt()  # A soft reset leaves the ADC running.

    def start(self, test_signal: bool) -> FrameRing:
        if test_signal:
            raise SettingsError("This board has no test signal. Record from the electrodes.")
        self.stop()
        self._ring.written = self._spare_samples = 0
        self._remaining, self._newest = _TRANSFERS, None
        mem32[_DIV] = (_CLOCK_HZ // (_RATE_HZ * len(self._order)) - 1) << 8
        mem32[_FCS] = _ENABLE | _REQUEST_DMA | _THRESHOLD_ONE | _UNDERFLOW | _OVERFLOW
        control = self._dma.pack_ctrl(
            size=_HALF_WORDS,
            inc_read=False,
            treq_sel=_DREQ_ADC,
            ring_sel=True,
            ring_size=self._ring_bits,
        )
        self._dma.config(
            read=_FIFO,
            write=self._buffer,
            count=_RETRIGGER | _TRANSFERS,
            ctrl=control,
            trigger=True,
        )
        turns = sum(1 << k for k in self._order) << _ROUND_ROBIN_SHIFT
        mem32[_CS] = _ENABLE | _FREE_RUN | self._order[0] << _FIRST_CHANNEL_SHIFT | turns
        self._is_running = True
        return self._ring

    def poll(self) -> bool:
        if mem32[_FCS] & _OVERFLOW:
            # How many samples went is unknown, and so is which input each later one belongs to.
            raise OSError("the ADC's queue overflowed; start a new recording")
        self._count_frames()
        return True

    def check(self, frames: memoryview) -> int:
        """An analogue amplifier does not report loose electrodes."""
        return 0

    def stop(self) -> None:
        if self._is_running:
            self._count_frames()
            self._is_running = False
            self._halt()

    def tap(self, channel: int) -> "Tap":
        return Tap(self, channel)

    def latest_u16(self, channel: int) -> int | None:
        """From the ring while it runs: ``read_u16`` would upset the order of the inputs."""
        if not self._is_running:
            return self._channels[channel].read_u16()
        if self._newest is None:
            return None
        at = (self._newest + _SAMPLE_BYTES * self._order.index(channel)) % len(self._buffer)
        return (self._buffer[at] | self._buffer[at + 1] << 8) << 4

    def _count_frames(self) -> None:
        """From the transfer count, since the write address would hide whole laps."""
        remaining = self._dma.count & _TRANSFERS  # type: ignore[attr-defined]  # Not in the stubs.
        samples = (self._remaining - remaining) % _TRANSFERS + self._spare_samples
        self._remaining = remaining
        self._spare_samples = samples % len(self._order)
        frames = samples // len(self._order)
        if frames:
            size = len(self._buffer)
            self._ring.written = (self._ring.written + frames) & COUNTER_MASK
            self._newest = (self._ring.written - 1) % size * self._frame_bytes % size

    def _halt(self) -> None:
        mem32[_CS] = _ENABLE
        while not mem32[_CS] & _READY:
            pass
        # An abort may restart an enabled channel, or trigger a chained one: erratum RP2350-E5.
        self._dma.ctrl = self._dma.pack_ctrl(enable=False)  # type: ignore[attr-defined]
        self._dma.active(False)
        mem32[_FCS] = _UNDERFLOW | _OVERFLOW
        while not mem32[_FCS] & _EMPTY:
            _ = mem32[_FIFO]


class Tap:
    """Stands in for ``machine.ADC`` on a channel that takes its turn with the EMG."""

    def __init__(self, adc: Rp2Adc, channel: int) -> None:
        self._adc = adc
        self._channel = channel

    def read_u16(self) -> int | None:
        return self._adc.latest_u16(self._channel)


def _aligned(size: int) -> memoryview:
    """The DMA wraps by masking the address, so the ring must begin at a multiple of its size."""
    room = bytearray(2 * size)
    skip = -addressof(room) % size
    # The garbage collector follows the view to the bytearray, and never moves either.
    return memoryview(room)[skip : skip + size]
