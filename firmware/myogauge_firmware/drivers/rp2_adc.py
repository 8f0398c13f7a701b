"""The RP2350's own ADC as a front end: free-running into a DMA ring, with no interrupt."""

from machine import mem32
from micropython import const

from myogauge_shared.protocol.raw import UINT16_LE, FrameFormat
from myogauge_shared.settings import Input, SettingsError

from .rp2_dma import DmaRing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import ADC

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

_RATE_HZ = const(2000)
_SAMPLE_BYTES = const(2)
_UV_PER_COUNT = 3.3e6 / 4096
# An amplifier's output stops short of its supply: these are 50 mV inside it.
_RAILS = (62, 4033)


class Rp2Adc:
    """Converts each of ``channels`` (by ADC channel number) in turn, at 2 kHz each.

    ``emg`` names those that carry EMG, amplified by ``gain``. Read the others through ``tap``.
    """

    def __init__(self, channels: "dict[int, ADC]", emg: dict[int, str], gain: float) -> None:
        self.rate_hz: float = _RATE_HZ
        self.inputs = [Input(emg[k], "uV", _UV_PER_COUNT / gain, _RAILS) for k in sorted(emg)]
        self.problem: str | None = None
        self._channels = channels
        self._order = sorted(channels)
        offsets = [_SAMPLE_BYTES * self._order.index(k) for k in sorted(emg)]
        frame_format = FrameFormat(UINT16_LE, _SAMPLE_BYTES * len(channels), offsets)
        self.ring = DmaRing(frame_format, _SAMPLE_BYTES)
        self._halt()  # A soft reset leaves the ADC running.

    def start(self, test_signal: bool) -> None:
        if test_signal:
            raise SettingsError("This board has no test signal. Record from the electrodes.")
        self.stop()
        mem32[_DIV] = (_CLOCK_HZ // (_RATE_HZ * len(self._order)) - 1) << 8
        mem32[_FCS] = _ENABLE | _REQUEST_DMA | _THRESHOLD_ONE | _UNDERFLOW | _OVERFLOW
        self.ring.start(_FIFO, _DREQ_ADC)
        turns = sum(1 << k for k in self._order) << _ROUND_ROBIN_SHIFT
        mem32[_CS] = _ENABLE | _FREE_RUN | self._order[0] << _FIRST_CHANNEL_SHIFT | turns

    def poll(self) -> bool:
        if mem32[_FCS] & _OVERFLOW:
            # How many samples went is unknown, and so is which input each later one belongs to.
            raise OSError("the ADC's queue overflowed; start a new recording")
        self.ring.count()
        return True

    def check(self, frames: memoryview) -> int:
        """An analogue amplifier does not report loose electrodes."""
        return 0

    def stop(self) -> None:
        if self.ring.is_running:
            self._halt()

    def tap(self, channel: int) -> "Tap":
        return Tap(self, channel)

    def latest_u16(self, channel: int) -> int | None:
        """From the ring while it runs: ``read_u16`` would upset the order of the inputs."""
        ring = self.ring
        if not ring.is_running:
            return self._channels[channel].read_u16()
        if not ring.written:
            return None
        # At the ring's start this is negative, and counts from its end.
        at = (ring.next_frame - 1) * ring.frame_format.frame_bytes
        at += _SAMPLE_BYTES * self._order.index(channel)
        return (ring.buffer[at] | ring.buffer[at + 1] << 8) << 4

    def _halt(self) -> None:
        mem32[_CS] = _ENABLE
        while not mem32[_CS] & _READY:
            pass
        self.ring.stop()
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
