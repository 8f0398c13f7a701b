"""A bounded part of a signal to judge it by, so that a long one can stay on disk."""

import numpy as np

from myogauge._core.recording import Floats, SampleSource

_STRETCHES = 16
_STRETCH_SAMPLES = 1024


def excerpt(source: SampleSource) -> Floats:
    """Stretches from all over a signal, end to end."""
    if len(source) <= _STRETCHES * _STRETCH_SAMPLES:
        return source[:]
    starts = np.linspace(0, len(source) - _STRETCH_SAMPLES, _STRETCHES, dtype=int)
    return np.concatenate([source[start : start + _STRETCH_SAMPLES] for start in starts])
