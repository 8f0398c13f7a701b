"""A raw block's bytes as arrays."""

import math

import numpy as np

from myogauge._core.recording import Floats
from myogauge_shared.protocol import raw
from myogauge_shared.protocol.decoding import RawBlock
from myogauge_shared.protocol.packing import unpack_level

from .events import Samples

# Each lossless encoding's size in bytes, and the type that its bytes are read as.
_LOSSLESS = {raw.INT32_LE: (4, "<i4"), raw.INT24_BE: (3, ">i4"), raw.UINT16_LE: (2, "<u2")}


def decode(block: RawBlock, sensor_step: float) -> Samples | None:
    """None for an encoding that this version does not know."""
    if block.encoding == raw.SCALED_INT8:
        counts = _compact(block)
    elif block.encoding in _LOSSLESS:
        counts = _lossless(block)
    else:
        return None
    sensors = np.frombuffer(block.sensors, "<f4").reshape(-1, raw.SENSOR_READINGS)
    reached = math.ceil(block.sample_count / sensor_step)  # The last block may be short.
    return Samples(block.first_index, counts, block.lead_off, sensors[:, :reached].astype(float))


def _lossless(block: RawBlock) -> Floats:
    size, read_as = _LOSSLESS[block.encoding]
    emg = np.frombuffer(block.emg, np.uint8)
    offsets = emg[: block.channel_count].astype(int)
    frames = emg[block.channel_count :][: block.sample_count * block.stride]
    words = np.zeros((block.sample_count, len(offsets), np.dtype(read_as).itemsize), np.uint8)
    words[..., :size] = frames.reshape(-1, block.stride)[:, offsets[:, None] + np.arange(size)]
    counts = words.view(read_as)[..., 0].T >> 8 * (words.shape[-1] - size)
    return np.where(counts.astype(float) == raw.MISSING_COUNT, np.nan, counts)


def _compact(block: RawBlock) -> Floats:
    layout = np.dtype([("level", "<u2"), ("steps", "i1", (block.sample_count // block.stride,))])
    channels = np.frombuffer(block.emg, layout, block.channel_count)
    step_sizes = np.array([unpack_level(int(code)) for code in channels["level"]], dtype=float)
    steps = channels["steps"]
    return np.where(steps == raw.MISSING_STEP, np.nan, steps * step_sizes[:, None])
