"""Force and travel, held onto the EMG's sample clock."""

import struct
from array import array

from myogauge_shared.protocol.raw import SENSOR_BYTES, SENSOR_READINGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interfaces import Sensor

_KEPT = 8 * SENSOR_READINGS  # A second: longer than a block can wait in the ring.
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

    def of_block(self, sensor: int, first_index: int) -> "array[float]":
        start = first_index // self._block_samples * SENSOR_READINGS % _KEPT
        return self._readings[sensor][start : start + SENSOR_READINGS]

    def pack_block(self, first_index: int, target: memoryview) -> None:
        for k in range(len(self._sensors)):
            struct.pack_into("<8f", target, k * SENSOR_BYTES, *self.of_block(k, first_index))
