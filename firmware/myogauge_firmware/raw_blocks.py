"""A recording's raw frames: lossless for a cable, compact for the radio."""

import struct

from myogauge_shared.arrays import np
from myogauge_shared.chain import Chain
from myogauge_shared.protocol.packing import pack_level, unpack_level
from myogauge_shared.protocol.raw import MISSING_STEP, SCALED_INT8, FrameFormat, RawFrame

from .block import Block

_LARGEST_STEP = 126.9  # A little under 127, since the step's size is rounded.


class Lossless:
    """The ADC's own bytes, which cost the wearable nothing to convert.

    Attributes:
        frames: Their place in the raw frame. The block lives there, which saves a copy.
    """

    def __init__(
        self, frame_format: FrameFormat, offsets: list[int], sensor_count: int, size: int
    ) -> None:
        self._stride = frame_format.frame_bytes
        self._start = len(offsets)
        emg_bytes = self._start + size * self._stride
        self.frame = RawFrame(
            frame_format.encoding, len(offsets), sensor_count, self._stride, emg_bytes
        )
        self.frame.emg[: self._start] = bytes(offsets)
        self.frames = self.frame.emg[self._start :]

    def fill(self, block: Block, sample_count: int) -> int:
        """Returns the number of bytes used."""
        return self._start + sample_count * self._stride


class Compact:
    """The band-passed, decimated signal in 8 bits, scaled to each block's peak.

    The ADC's counts would not do: an electrode's offset would use up the 8 bits.
    """

    def __init__(self, chain: Chain, channel_count: int, sensor_count: int, size: int) -> None:
        self._chain = chain
        self._channel_count = channel_count
        self._stride = chain.decimation
        emg_bytes = channel_count * (2 + size // self._stride)
        self.frame = RawFrame(SCALED_INT8, channel_count, sensor_count, self._stride, emg_bytes)

    def fill(self, block: Block, sample_count: int) -> int:
        """Call it once the chain has taken the block. Returns the number of bytes used."""
        emg, end = self.frame.emg, 0
        count = sample_count // self._stride
        for channel in range(self._channel_count):
            signal = self._chain.latest(channel, count)
            code = pack_level(float(max(np.max(signal), -np.min(signal))) / _LARGEST_STEP)
            steps = np.array(signal / (unpack_level(code) or 1.0), dtype=np.int8)  # ulab rounds.
            if block.missing is not None:
                steps[block.missing[: sample_count : self._stride]] = MISSING_STEP
            struct.pack_into("<H", emg, end, code)
            emg[end + 2 : end + 2 + count] = steps.tobytes()
            end += 2 + count
        return end
