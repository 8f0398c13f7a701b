"""Judging an ADS129x by the test signal that it can put to its own inputs."""

import numpy as np

from myogauge._core.recording import Floats
from myogauge_shared.settings import Input

from .findings import Finding

# The test signal swings by the reference over 2400 each way: an ADS1299's, and an ADS1298's two.
_TEST_AMPLITUDES_UV = (4.5e6 / 2400, 2.4e6 / 2400, 4e6 / 2400)
_TEST_TOLERANCE = 0.1


def judge_test_signal(counts: Floats, source: Input) -> Finding | None:
    """A finding unless ``counts``, two seconds or more, hold the square wave of an ADS129x."""
    present_uv = counts[np.isfinite(counts)] * source.scale
    if len(present_uv):
        low_uv, high_uv = np.percentile(present_uv, [20, 80])
        amplitude_uv = (high_uv - low_uv) / 2
        off_level_uv = np.minimum(abs(present_uv - low_uv), abs(present_uv - high_uv))
        is_square = np.percentile(off_level_uv, 90) < _TEST_TOLERANCE * amplitude_uv
        errors = [abs(amplitude_uv / expected_uv - 1) for expected_uv in _TEST_AMPLITUDES_UV]
        if is_square and min(errors) < _TEST_TOLERANCE:
            return None
    return Finding(
        "test_signal",
        "The chip's test signal is missing, misshapen or of the wrong size.",
        "The fault is not in the electrodes. Check the chip's analogue supply and its SPI wires.",
        source.name,
    )
