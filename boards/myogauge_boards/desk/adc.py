"""An ideal ADC that plays a stream of counts, and the virtual time that it keeps."""

from array import array

from myogauge_firmware.ring import SampleRing
from myogauge_shared.protocol.reports import COUNT_BYTES
from myogauge_shared.settings import Input

TYPE_CHECKING = False
if TYPE_CHECKING:
    from io import RawIOBase

_BURST_SAMPLES = 64
_TICKS_PERIOD = 1 << 30
# The ticks wrap a second into the first recording, not after twelve days as on a board.
_FIRST_TICK_MS = _TICKS_PERIOD - 1000


class IdealAdc:
    """A front end that converts only when told to, and is then as punctual as an interrupt.

    ``stream`` holds ``sample_count`` samples of int32 counts, channel beside channel. The ADC
    claims ``rate_hz``, and runs faster than that by the fraction ``clock_error``.
    """

    def __init__(
        self,
        stream: "RawIOBase",
        rate_hz: float,
        inputs: list[Input],
        sample_count: int,
        clock_error: float = 0.0,
    ) -> None:
        self.rate_hz = rate_hz
        self.inputs = inputs
        self.burst_s = _BURST_SAMPLES / (rate_hz * (1 + clock_error))
        self._stream = stream
        self._sample_count = sample_count
        self._converted = 0
        self._tick_ms = _FIRST_TICK_MS
        self._burst = array("i", range(_BURST_SAMPLES * len(inputs)))
        self._ring: SampleRing | None = None

    def start(self, ring: SampleRing) -> None:
        self._ring = ring

    def poll(self) -> bool:
        return self._converted < self._sample_count

    def stop(self) -> None:
        self._ring = None

    def is_running(self) -> bool:
        return self._ring is not None

    def ticks_ms(self) -> int:
        """The processor's clock, which on the desk moves only as samples are converted."""
        return self._tick_ms

    def convert_burst(self) -> float:
        """Push the next few samples, if the stream has them. Returns the seconds they span."""
        if self._ring is None:
            return 0.0
        width = len(self.inputs)
        count = (self._stream.readinto(self._burst) or 0) // (COUNT_BYTES * width)
        for k in range(count):
            self._ring.push(self._burst, k * width)
        self._converted += count
        sample_s = self.burst_s / _BURST_SAMPLES
        self._tick_ms = (_FIRST_TICK_MS + round(1000 * self._converted * sample_s)) % _TICKS_PERIOD
        return count * sample_s
