"""Real curls at an ADS1299's inputs, on as many channels as are wanted."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.signal import resample_poly

from myogauge import Channel, Recording, read

RATE_HZ = 2000
_UV_PER_COUNT = 4.5e6 / 24 / (2**23 - 1)
_CHIP_CHANNELS = 8
_STATUS_WORD = 0xC00000
_NOISE_UV = 2.0
_HUM_UV = (150.0, 0.0, 40.0)  # The mains frequency and its harmonics.


@dataclass(frozen=True)
class Signal:
    """``counts`` has a column for each channel. It repeats for ever."""

    counts: NDArray[np.int32]

    @classmethod
    def silence(cls, channel_count: int) -> "Signal":
        return cls(np.zeros((RATE_HZ, channel_count), np.int32))

    @classmethod
    def curls(cls, data_dir: Path, channel_count: int, seed: int, rest_s: float = 3) -> "Signal":
        """One set, with its own gain, delay and noise on each channel, and hum from mid-set on."""
        random = np.random.default_rng(seed)
        paths = sorted((data_dir / "curls").glob("*_*.csv"))
        set_uv = np.pad(_biceps_uv(paths[seed % len(paths)]), (RATE_HZ, round(rest_s * RATE_HZ)))
        delays = random.integers(0, RATE_HZ // 10, channel_count)
        uv = np.column_stack([np.roll(set_uv, delay) for delay in delays])
        uv = uv * random.uniform(0.5, 1.5, channel_count) + random.normal(0, _NOISE_UV, uv.shape)
        t_s = np.arange(len(uv)) / RATE_HZ
        cycles = t_s * random.choice([50, 60]) * random.uniform(0.999, 1.001)
        hum_uv = sum(a * np.sin(2 * np.pi * k * cycles) for k, a in enumerate(_HUM_UV, 1))
        uv += np.where(t_s > random.uniform(0.3, 0.6) * t_s[-1], hum_uv, 0)[:, None]
        return cls(np.rint(uv / _UV_PER_COUNT).astype(np.int32))

    @property
    def names(self) -> list[str]:
        return [f"muscle {k + 1}" for k in range(self.counts.shape[1])]

    @property
    def samples_uv(self) -> NDArray[np.float64]:
        return np.asarray(self.counts * _UV_PER_COUNT, np.float64)

    @property
    def duration_s(self) -> float:
        return len(self.counts) / RATE_HZ

    @property
    def chip_count(self) -> int:
        return -(-len(self.names) // _CHIP_CHANNELS)

    @cached_property
    def frame_bytes(self) -> int:
        return 3 * (self.chip_count + int(self.counts.shape[1]))

    def frames(self, first: int, count: int) -> bytes:
        start, size = first % len(self.counts) * self.frame_bytes, count * self.frame_bytes
        frames = self._frames[start : start + size]
        return frames if len(frames) == size else frames + self._frames[: size - len(frames)]

    def recording(self, sample_count: int, channel_count: int) -> Recording:
        """What a recording of this length took in, on its first channels."""
        channels = [
            Channel(name, "emg", "uV", RATE_HZ, np.resize(samples, sample_count))
            for name, samples in zip(self.names, self.samples_uv.T, strict=True)
        ]
        return Recording(tuple(channels[:channel_count]))

    @cached_property
    def _frames(self) -> bytes:
        places = range(0, self.counts.shape[1], _CHIP_CHANNELS)
        words = np.insert(self.counts, places, _STATUS_WORD, axis=1).astype(">i4")
        return words.reshape(-1, 1).view(np.uint8)[:, 1:].tobytes()


@cache
def _biceps_uv(path: Path) -> NDArray[np.float64]:
    channel = read(path).emg[0]
    ratio = Fraction(RATE_HZ / channel.fs_hz).limit_denominator(1000)
    samples = np.nan_to_num(channel.samples[:] - np.nanmean(channel.samples[:]))
    return np.asarray(resample_poly(samples, ratio.numerator, ratio.denominator))
