"""An ideal ADC that plays a stream of counts, and the virtual time that it keeps."""

import struct

from myogauge_firmware.ring import COUNTER_MASK, FrameRing
from myogauge_shared.protocol.raw import INT32_LE, MISSING_COUNT, FrameFormat
from myogauge_shared.settings import Input, SettingsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from io import RawIOBase

_COUNT_BYTES = 4
_RING_S = 0.35
_BURST_S = 0.032
_BURST_WITH_SENSORS_S = 0.008
_TICKS_PERIOD = 1 << 30
# The ticks wrap a second into the first recording, not after twelve days as on a board.
_FIRST_TICK_MS = _TICKS_PERIOD - 1000


class IdealAdc:
    """A front end that converts only when told to, and is then as punctual as an interrupt.

    ``stream`` holds ``sample_count`` frames of int32 counts: the inputs', then the sensors'. The
    ADC claims ``rate_hz``, and runs faster than that by the fraction ``clock_error``.
    """

    def __init__(
        self,
        stream: "RawIOBase",
        rate_hz: float,
        inputs: list[Input],
        sample_count: int,
        clock_error: float = 0.0,
        sensors: list[Input] | None = None,
    ) -> None:
        self.rate_hz = rate_hz
        self.inputs = inputs
        self.problem: str | None = None
        self.sensors = [
            IdealSensor(source, self, (len(inputs) + k) * _COUNT_BYTES)
            for k, source in enumerate(sensors or [])
        ]
        self._sample_s = 1 / (rate_hz * (1 + clock_error))
        self._burst_frames = round(rate_hz * (_BURST_WITH_SENSORS_S if sensors else _BURST_S))
        self.burst_s = self._burst_frames * self._sample_s
        self._stream = stream
        self._sample_count = sample_count
        self._converted = 0
        self._tick_ms = _FIRST_TICK_MS
        self._frame_bytes = _COUNT_BYTES * (len(inputs) + len(self.sensors))
        offsets = [k * _COUNT_BYTES for k in range(len(inputs))]
        buffer = memoryview(bytearray(round(_RING_S * rate_hz) * self._frame_bytes))
        self.ring = FrameRing(buffer, FrameFormat(INT32_LE, self._frame_bytes, offsets))
        self._position = 0
        self._is_running = False

    def start(self, test_signal: bool) -> None:
        if test_signal:
            raise SettingsError("This wearable's front end has no test signal.")
        self.ring.written = self._position = 0
        self._is_running = True

    def poll(self) -> bool:
        return self._converted < self._sample_count

    def check(self, frames: memoryview) -> int:
        return 0

    def stop(self) -> None:
        self._is_running = False

    def is_running(self) -> bool:
        return self._is_running

    def ticks_ms(self) -> int:
        """The processor's clock, which here moves only as samples are converted."""
        return self._tick_ms

    def elapsed_s(self) -> float:
        return self._converted * self._sample_s

    def convert_burst(self) -> float:
        """Write the next few frames, if the stream has them. Returns the seconds they span."""
        if not self._is_running:
            return 0.0
        ring, start = self.ring, self._position
        room = ring.buffer[start : start + self._burst_frames * self._frame_bytes]
        size = self._stream.readinto(room) or 0
        self._position = (start + size) % len(ring.buffer)
        count = size // self._frame_bytes
        ring.written = (ring.written + count) & COUNTER_MASK
        self._converted += count
        self._tick_ms = (_FIRST_TICK_MS + round(1000 * self.elapsed_s())) % _TICKS_PERIOD
        return count * self._sample_s

    def latest_count(self, offset: int) -> int | None:
        if not self.ring.written:
            return None
        frame = (self._position or len(self.ring.buffer)) - self._frame_bytes
        count: int = struct.unpack_from("<i", self.ring.buffer, frame + offset)[0]
        return None if count == MISSING_COUNT else count


class IdealSensor:
    """A column of the ADC's stream."""

    def __init__(self, source: Input, adc: IdealAdc, offset: int) -> None:
        self.input = source
        self._adc = adc
        self._offset = offset

    def read(self) -> int | None:
        return self._adc.latest_count(self._offset)
