"""A recording's EMG as the counts of an ideal 24-bit ADC."""

import math
from collections.abc import Iterator

import numpy as np

from myogauge._core.recording import SampleSource
from myogauge._methods.chain_input import ChainInput
from myogauge_shared.protocol.raw import MISSING_COUNT
from myogauge_shared.settings import Input

CHUNK_SAMPLES = 1 << 14
_FULL_SCALE = (1 << 23) - 1


class Digitiser:
    """Gives each channel the finest gain that fits it. Reads the recording a chunk at a time."""

    def __init__(self, emg: ChainInput) -> None:
        self._emg = emg
        self._steps = [_step_of(source) for source in emg.sources]
        self.inputs = [
            Input(source.name, source.unit, step, _rails_in_counts(source.rails, step))
            for source, step in zip(emg.inputs, self._steps, strict=True)
        ]

    def chunks(self) -> Iterator[bytes]:
        """Little-endian int32 counts, with the channels of each sample side by side."""
        for start in range(0, self._emg.sample_count, CHUNK_SAMPLES):
            values = np.column_stack([s[start : start + CHUNK_SAMPLES] for s in self._emg.sources])
            counts = np.where(np.isfinite(values), np.rint(values / self._steps), MISSING_COUNT)
            yield counts.astype("<i4").tobytes()


def _step_of(source: SampleSource) -> float:
    """1 for what already are counts. Otherwise a power of two, by which scaling is exact."""
    peak, is_whole = 0.0, True
    for start in range(0, len(source), 16 * CHUNK_SAMPLES):
        values = source[start : start + 16 * CHUNK_SAMPLES]
        values = values[np.isfinite(values)]
        peak = max(peak, float(np.abs(values).max(initial=0)))
        is_whole = is_whole and bool(np.all(values == np.rint(values)))
    if is_whole and peak <= _FULL_SCALE + 1:
        return 1.0
    return math.ldexp(1.0, math.frexp(peak / (_FULL_SCALE - 1))[1])


def _rails_in_counts(rails: tuple[float, float] | None, step: float) -> tuple[int, int] | None:
    if rails is None:
        return None
    # Rounded as the samples are, so that one that touched a rail still does.
    low, high = (round(min(max(rail / step, -_FULL_SCALE - 1), _FULL_SCALE)) for rail in rails)
    return low, high
