"""WAV, as sound cards and the Backyard Brains SpikerBox record EMG."""

import struct
from pathlib import Path

import numpy as np

from myogauge._core.recording import Channel, Recording

from . import binary, limits
from .options import Options


def recognises(head: bytes) -> bool:
    return head[:4] in (b"RIFF", b"RIFX") and head[8:12] == b"WAVE"


def load(path: Path, options: Options) -> Recording:
    from scipy.io import wavfile

    limits.check_file_size(path)
    with binary.damage_explained("WAV"):
        bits = _checked_sample_bits(path)
        fs_hz, frames = wavfile.read(path)
        if not frames.size:
            raise ValueError("it holds no samples")
    if frames.dtype.kind == "f":
        unit, rails, zero, step = None, None, 0, 1
    else:
        unit, rails = "counts", (-(2.0 ** (bits - 1)), 2.0 ** (bits - 1) - 1)
        # 8-bit samples are unsigned, and scipy shifts 24-bit ones to the top of 32.
        zero, step = 128 * (frames.dtype.kind == "u"), 2 ** (8 * frames.itemsize - bits)
    channels = (
        Channel(str(k), "emg", unit, float(fs_hz), (column.astype(np.float64) - zero) / step, rails)
        for k, column in enumerate(frames.reshape(len(frames), -1).T, 1)
    )
    return Recording(tuple(channels), "WAV")


def _checked_sample_bits(path: Path) -> int:
    """Walk to the samples, because scipy reads a cut-off file without complaint."""
    sample_bytes = 1
    with path.open("rb") as file:
        order = ">" if file.read(12).startswith(b"RIFX") else "<"
        while len(chunk := file.read(8)) == 8:
            name, length = struct.unpack(f"{order}4sI", chunk)
            end = file.tell() + length
            binary.require_bytes(end, path.stat().st_size)
            if name == b"fmt ":
                channels, frame_bytes = struct.unpack(f"{order}2xH8xH", file.read(14))
                limits.check_channels(channels)
                sample_bytes = frame_bytes // channels
            elif name == b"data":
                limits.check_values(length // sample_bytes)
                return 8 * sample_bytes
            file.seek(end + length % 2)
    raise ValueError("it holds no samples")
