"""A stretch of a signal in few enough points to draw: each slice's least and greatest value."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from myogauge._core.recording import Channel, Floats
from myogauge._core.results import Window

_SLICES = 1000
_SAMPLES_AT_ONCE = 1_000_000  # A long log stays on disk.


def outline_of(channel: Channel, start_s: float, end_s: float) -> dict[str, Any]:
    """EMG is drawn around its median, since an amplifier's offset says nothing."""
    first, stop = (math.ceil(min(t_s * channel.fs_hz, len(channel))) for t_s in (start_s, end_s))
    size = max(math.ceil((stop - first) / _SLICES), 1)
    stride = max(_SAMPLES_AT_ONCE // size, 1) * size
    low, high = np.empty(0), np.empty(0)
    for at in range(first, stop, stride):
        samples = channel.source[at : min(at + stride, stop)]
        starts = np.arange(0, len(samples), size)
        low = np.append(low, np.fmin.reduceat(samples, starts))
        high = np.append(high, np.fmax.reduceat(samples, starts))
    if channel.kind == "emg" and np.isfinite(low).any():
        centre = np.nanmedian((low + high) / 2)
        low, high = low - centre, high - centre
    times_s = (first + size * np.arange(len(low)) + (size - 1) / 2) / channel.fs_hz
    return _outline(times_s, low, high)


def outline_of_ea(windows: Sequence[Window], start_s: float, end_s: float) -> dict[str, Any]:
    """For a log without samples, such as a set from the wearable's button."""
    shown = [window for window in windows if start_s - 1 <= window.t_s <= end_s + 1]
    shown = shown[:: len(shown) // _SLICES + 1]
    ea = np.array([window.ea for window in shown], dtype=float)
    return _outline(np.array([window.t_s for window in shown]), -ea, ea)


def _outline(times_s: Floats, low: Floats, high: Floats) -> dict[str, Any]:
    def listed(values: Floats) -> list[float | None]:
        return [float(f"{value:.5g}") if math.isfinite(value) else None for value in values]

    return {"t_s": times_s.round(5).tolist(), "low": listed(low), "high": listed(high)}
