"""Force and travel, held onto the EMG's sample clock."""

import math
import struct
from array import array

from myogauge_shared.protocol.raw import SENSOR_BYTES, SENSOR_READINGS
from myogauge_shared.settings import Input

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interfaces import Sensor

_KEPT = 12 * SENSOR_READINGS  # 1.5 s: a hop, and the longest that a block can wait in the ring.
_NAN = float("nan")


class SensorTrack:
    """Keeps eight readings of each sensor for each block of ``block_samples``: 62.5 a second."""

    def __init__(self, sensors: "list[Sensor]", block_samples: int) -> None:
        self._sensors = sensors
        self._block_samples = block_samples
        self._readings = [array("f", [_NAN] * _KEPT) for _ in sensors]
        self._next = 0

    def follow(self, sample_count: int) -> None:
        """Give the present readings to every instant that the ADC has reached since last time."""
        if not self._sensors:
            return
        due = sample_count * SENSOR_READINGS // self._block_samples + 1
        for k in range(len(self._sensors)):
            count = self._sensors[k].read()
            for instant in range(max(self._next, due - _KEPT), due):
                self._readings[k][instant % _KEPT] = _NAN if count is None else count
        self._next = due

    def force(self) -> "Force | None":
        for sensor, readings in zip(self._sensors, self._readings):
            if sensor.input.kind == "force":
                return Force(sensor.input, readings, self._block_samples)
        return None

    def pack_block(self, first_index: int, target: memoryview) -> None:
        start = first_index // self._block_samples * SENSOR_READINGS % _KEPT
        for k, readings in enumerate(self._readings):
            of_block = readings[start : start + SENSOR_READINGS]
            struct.pack_into("<8f", target, k * SENSOR_BYTES, *of_block)


class Force:
    """The force sensor's track, as the signal chain asks for it."""

    def __init__(self, source: Input, readings: "array[float]", block_samples: int) -> None:
        self.input = source
        self._readings = readings
        self._block_samples = block_samples

    def mean(self, start_index: int, stop_index: int) -> float:
        first, stop = (
            k * SENSOR_READINGS // self._block_samples for k in (start_index, stop_index)
        )
        counts = [self._readings[instant % _KEPT] for instant in range(first, stop)]
        counts = [count for count in counts if not math.isnan(count)]
        return self.input.scale * sum(counts) / len(counts) if counts else _NAN
