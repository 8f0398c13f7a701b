"""When the task is under way, and what the sensor reads when it is not."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from myogauge._core.recording import Floats

from .recipe import Recipe, Task

RATE_HZ = 20.0

_ON_TARGET = 0.8
_LET_GO = 0.2
_KEPT_UP_SHARE = 0.9
_SETTLING_S = 0.5
_CYCLE_S = 3.0
_STEADY_SHARE = 0.25
_MOVING_SHARE = 0.5

_SHORTEST_REST_S = 0.5
_SUDDEN_S = 2.0
_GRIP_PER_UNSTEADINESS = 10
# The EMG at a supposed rest, as a share of that at work.
_SILENT, _QUIET = 0.15, 0.5


def resting_level(force: Floats, activity: Floats) -> float | None:
    """What the force sensor reads at rest, whatever its zero and sign. None if there is no rest.

    A rest is an extreme of the force at which the muscles are silent, or which is reached
    suddenly. A force that only sags or wanders has none.
    """
    lag, sudden = (round(time_s * RATE_HZ) for time_s in (_SHORTEST_REST_S, _SUDDEN_S))
    smooth = ndimage.median_filter(force, lag + 1, mode="nearest")
    unsteadiness = np.median(abs(smooth[lag:] - smooth[:-lag]))
    greatest_step = abs(smooth[sudden:] - smooth[:-sudden]).max()
    found = []
    for sign in (1, -1):
        zero = sign * (sign * smooth).min()
        effort = abs(smooth - zero)
        grip = np.quantile(effort, 0.95)
        if grip <= _GRIP_PER_UNSTEADINESS * unsteadiness:
            continue
        is_resting, is_gripping = effort < _LET_GO * grip, effort > grip / 2
        share = np.median(activity[is_resting]) / max(np.median(activity[is_gripping]), 1e-300)
        # Where the EMG cannot tell, a grip raises the reading and outlasts the rest.
        is_likely = share < _QUIET or (sign > 0 and is_resting.sum() < is_gripping.sum())
        if share < _SILENT or (is_likely and greatest_step > grip / 2):
            found.append((share, float(zero)))
    return min(found)[1] if found else None


def on_target(output: Floats, recipe: Recipe, zero: float | None) -> tuple[float, float]:
    """From first keeping up the trial's usual level, or movement, to its end, in seconds.

    A grip ends when it is let go, so that a force which fails is part of the trial.
    """
    if recipe.task == "repetitive":
        size = round(_CYCLE_S * RATE_HZ)
        effort = ndimage.maximum_filter1d(output, size) - ndimage.minimum_filter1d(output, size)
        settling_s, ending = _CYCLE_S / 2, _ON_TARGET
    elif zero is None:
        return 0.0, len(output) / RATE_HZ
    else:
        effort, settling_s, ending = abs(output - zero), _SETTLING_S, _LET_GO
    target = np.median(effort[effort >= _MOVING_SHARE * np.quantile(effort, 0.9)])
    is_on = effort >= _ON_TARGET * target
    # A trial squeeze before the grip would put a rest into the fresh period.
    size = min(round(recipe.fresh_s * RATE_HZ), len(effort))
    is_kept_up = sliding_window_view(effort >= _MOVING_SHARE * target, size).mean(axis=1)
    starts = is_on[: len(is_kept_up)] & (is_kept_up >= _KEPT_UP_SHARE)
    first = np.argmax(starts if starts.any() else is_on)
    last = np.flatnonzero(effort >= ending * target)[-1]
    return (
        float(first / RATE_HZ + settling_s * (first > 0)),
        float((last + 1) / RATE_HZ - settling_s * (last + 1 < len(output))),
    )


def is_under_way(output: Floats, task: Task, zero: float) -> bool:
    """Whether the output is held, or keeps moving, throughout. For live use."""
    if task == "isometric":
        level = np.median(output)
        return bool(abs(output - level).max() < _STEADY_SHARE * abs(level - zero))
    swings = [np.ptp(part) for part in np.array_split(output, round(len(output) / RATE_HZ))]
    cycles = ndimage.maximum_filter1d(swings, round(_CYCLE_S))
    return bool(min(swings[0], cycles.min()) > _MOVING_SHARE * cycles.max())
