"""What a calibration recording shows itself to be, where the command line leaves that open."""

from collections.abc import Sequence

import numpy as np

from myogauge._core.errors import InputError
from myogauge_shared.forecasts import Profile

from .plateaus import (
    FEWEST_LEVELS,
    distinct_levels,
    efforts,
    steady_holds,
    strongest_second,
    zero_and_sign,
)
from .trials import Measured

_LONGEST_STEP_S = 20.0  # The paper's longest is 16 s.
_SURELY_SUBMAXIMAL, _STRONGEST_STEP = 0.7, 0.9  # Of the strongest effort.


def steps_among_maxima(
    stated: Sequence[Measured], doubtful: Sequence[Measured], has_ladder: bool
) -> list[bool]:
    """For each ``doubtful`` recording, whether it belongs to the ladder."""
    sensed = [each for each in (*stated, *doubtful) if each.force]
    if not sensed:
        return [False] * len(doubtful)
    scale = zero_and_sign(sensed)
    best = max(strongest_second(each, *scale) for each in sensed)
    # With no force sensor, a recording is of use only as a step of a stated load.
    shares = [strongest_second(each, *scale) / best if each.force else 0 for each in doubtful]
    ladders = [_has_several_levels(each) for each in doubtful]
    are_steps = any(
        share < _SURELY_SUBMAXIMAL and not ladder
        for share, ladder in zip(shares, ladders, strict=True)
    )
    limit = _STRONGEST_STEP if are_steps or not (has_ladder or any(ladders)) else 0
    return [ladder or share < limit for share, ladder in zip(shares, ladders, strict=True)]


def is_step_among_exhaustion(stated: Measured, doubtful: Measured) -> bool:
    """Whether ``doubtful`` belongs to the ladder, given one hold that did end in exhaustion."""
    longest_s = _longest_s(doubtful)
    if _has_several_levels(doubtful) or longest_s > _LONGEST_STEP_S:
        return _has_several_levels(doubtful)
    if longest_s > _longest_s(stated) * 2 / 3:
        name = doubtful.trial.name
        raise InputError(
            f"{name} follows --exhaustion, but its hold of {longest_s:.0f} s could as well be a "
            f"step of the ladder. Write '--exhaustion {name}', or name it before the options."
        )
    return True


def _has_several_levels(measured: Measured) -> bool:
    if not measured.force:
        return False
    zero, sign = zero_and_sign([measured])
    own_scale = Profile("", (0, 0), {}, sign * strongest_second(measured, zero, sign), zero)
    force, runs = steady_holds(measured, own_scale)
    # A force that sags in one long hold also passes through several levels.
    if any(len(run) * measured.layout.hop_s > _LONGEST_STEP_S for run in runs):
        return False
    levels = distinct_levels(float(np.median(force[run])) for run in runs)
    return len(levels) >= FEWEST_LEVELS and levels[0] < _SURELY_SUBMAXIMAL


def _longest_s(measured: Measured) -> float:
    return max(map(len, efforts(measured)), default=0) * measured.layout.hop_s
