"""Raw blocks (kind 22): the ADC's frames as they are, or a compact form of the filtered signal.

A block is its first index (u32), samples, lead-off mask (u16), encoding, channels, sensors, stride
(u8), eight float32 counts of each sensor, and then the EMG.

Encodings 0 (int32, -2**29 if missing), 1 (big-endian int24) and 2 (uint16) are lossless: each
channel's offset in a frame (u8), then the ADC's frames of ``stride`` bytes.

Encoding 3 is the band-passed signal at every ``stride``th sample. Each channel has its step's size,
coded as EA is, then int8 steps, -128 if missing. Its error is under 1 % of the signal. It leaves
out a recording's last 64 ms at most, which do not count as lost.
"""

import struct

from .framing import CRC_BYTES, HEADER_BYTES, seal

RAW = 0x22

# Lossless: each channel's offset within a frame (u8), then the frames.
INT32_LE = 0
INT24_BE = 1
UINT16_LE = 2
# Compact: for each channel a level code (u16), which is the size of one step, then int8 steps.
SCALED_INT8 = 3

# No ADC gives this INT32_LE count, and float32 holds it exactly.
MISSING_COUNT = -(1 << 29)
MISSING_STEP = -128
SENSOR_READINGS = 8
SENSOR_BYTES = 4 * SENSOR_READINGS

HEAD = "<IHHBBBB"
HEAD_BYTES = 12


class FrameFormat:
    """How an ADC lays out one sample of all its channels. ``offsets`` are in bytes."""

    def __init__(self, encoding: int, frame_bytes: int, offsets: list[int]) -> None:
        self.encoding = encoding
        self.frame_bytes = frame_bytes
        self.offsets = offsets


class RawFrame:
    """The one buffer in which every raw block is built: fill ``sensors`` and ``emg``, then seal."""

    def __init__(
        self, encoding: int, channel_count: int, sensor_count: int, stride: int, emg_bytes: int
    ) -> None:
        self._shape = (encoding, channel_count, sensor_count, stride)
        self._emg_start = HEADER_BYTES + HEAD_BYTES + sensor_count * SENSOR_BYTES
        self._buffer = memoryview(bytearray(self._emg_start + emg_bytes + CRC_BYTES))
        self.sensors = self._buffer[HEADER_BYTES + HEAD_BYTES : self._emg_start]
        self.emg = self._buffer[self._emg_start : -CRC_BYTES]

    def seal(self, first_index: int, sample_count: int, lead_off: int, used: int) -> memoryview:
        """The frame, with the first ``used`` bytes of ``emg``."""
        head = (first_index, sample_count, lead_off) + self._shape
        struct.pack_into(HEAD, self._buffer, HEADER_BYTES, *head)
        frame = self._buffer[: self._emg_start + used + CRC_BYTES]
        seal(frame, RAW)
        return frame
