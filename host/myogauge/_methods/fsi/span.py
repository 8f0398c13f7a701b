"""When the task is under way."""

import numpy as np
from scipy import ndimage

from myogauge._core.recording import Floats

from .recipe import Task

RATE_HZ = 20.0

_ON_TARGET = 0.8
_SETTLING_S = 0.5
_CYCLE_S = 3.0
_STEADY_SHARE = 0.25
_MOVING_SHARE = 0.5


def on_target(output: Floats, task: Task) -> tuple[float, float]:
    """From first reaching the trial's usual level, or movement, to last leaving it, in seconds."""
    if task == "repetitive":
        size = round(_CYCLE_S * RATE_HZ)
        effort = ndimage.maximum_filter1d(output, size) - ndimage.minimum_filter1d(output, size)
        settling_s = _CYCLE_S / 2
    else:
        effort, settling_s = abs(output), _SETTLING_S
    target = np.median(effort[effort >= _MOVING_SHARE * np.quantile(effort, 0.9)])
    first, *_, last = np.flatnonzero(effort >= _ON_TARGET * target)[[0, -1]]
    return (
        float(first / RATE_HZ + settling_s * (first > 0)),
        float((last + 1) / RATE_HZ - settling_s * (last + 1 < len(output))),
    )


def is_under_way(output: Floats, task: Task) -> bool:
    """Whether the output is held, or keeps moving, throughout. For live use."""
    if task == "isometric":
        level = np.median(output)
        return bool(abs(output - level).max() < _STEADY_SHARE * abs(level))
    swings = [np.ptp(part) for part in np.array_split(output, round(len(output) / RATE_HZ))]
    cycles = ndimage.maximum_filter1d(swings, round(_CYCLE_S))
    return bool(min(swings[0], cycles.min()) > _MOVING_SHARE * cycles.max())
