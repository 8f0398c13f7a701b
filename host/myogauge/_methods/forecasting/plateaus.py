"""Finding rest, the maximal effort and the steady holds in calibration recordings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats
from myogauge_shared.chain.hold_forecaster import STEADY_FORCE
from myogauge_shared.chain.hold_verdicts import RESTING_FORCE
from myogauge_shared.forecasts import Profile
from myogauge_shared.summaries import SLIGHT_GAP

from .spoiled import is_spoiled
from .trials import Measured

FEWEST_LEVELS = 3

_LEVELS_APART = 0.08
_FEWEST_WINDOWS = 2
_FRESH_WINDOWS = 16  # Eight seconds, after which a hard hold has begun to tire.
_EDGE_WINDOWS = 2
# The recordings include rest if the quietest window has under this share of the loudest's EA.
_REST_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Plateau:
    """The sound windows of one steady hold. ``force`` is a fraction of MVC."""

    force: Floats
    ea: Floats
    mf_hz: Floats


def half_window_forces(measured: Measured) -> Floats:
    """The sensor's mean over each window's first and second half, as two columns."""
    assert measured.force
    hop, mean = measured.layout.hop_inputs, measured.force.mean
    centres = [window.centre_index for window in measured.windows]
    return np.array(
        [(mean(centre - hop, centre), mean(centre, centre + hop)) for centre in centres]
    )


def zero_and_sign(recordings: Sequence[Measured]) -> tuple[float, int]:
    """What the sensor reads at rest, and whether effort raises or lowers that."""
    force = np.vstack([half_window_forces(each) for each in recordings])
    ea = np.array([w.channels[0].ea for each in recordings for w in each.windows], dtype=float)
    known = np.isfinite(force).all(axis=1) & (ea > 0)
    force, ea = force[known], ea[known]
    if not len(force) or not np.ptp(force):
        raise InputError("The force never changes. Check the sensor, or name it: --force-channel.")
    if ea.min() > _REST_SHARE * ea.max():
        return 0.0, 1 if force.mean() > 0 else -1
    sign = 1 if np.cov(force.mean(axis=1), ea)[0, 1] >= 0 else -1
    return sign * float(np.quantile(sign * force, 0.02)), sign


def strongest_second(measured: Measured, zero: float, sign: int) -> float:
    return float(np.nanmax(sign * (half_window_forces(measured).mean(axis=1) - zero), initial=0))


def plateaus_of(measured: Measured, channel: int, profile: Profile) -> list[Plateau]:
    windows = [summary.channels[channel] for summary in measured.windows]
    ea, mf_hz = np.array([(window.ea, window.mf_hz) for window in windows], dtype=float).T
    is_sound = np.isfinite(mf_hz) & [not window.flags & ~SLIGHT_GAP for window in windows]
    force, runs = steady_holds(measured, profile)
    found = []
    for run in runs:
        kept = [k for k in run[:_FRESH_WINDOWS] if is_sound[k]]
        if len(kept) >= _FEWEST_WINDOWS and not is_spoiled(measured, channel, run[:_FRESH_WINDOWS]):
            found.append(Plateau(force[kept], ea[kept], mf_hz[kept]))
    return found


def steady_holds(measured: Measured, profile: Profile) -> tuple[Floats, list[range]]:
    """Each window's force as a fraction of MVC, and the windows of each steady hold."""
    if measured.trial.load is None:
        halves = np.vectorize(profile.relative)(half_window_forces(measured))
        force = halves.mean(axis=1)
        runs = _runs((force >= RESTING_FORCE) & (np.ptp(halves, axis=1) <= STEADY_FORCE * force))
    else:
        force = np.full(len(measured.windows), measured.trial.load)
        runs = [run[_EDGE_WINDOWS:-_EDGE_WINDOWS] for run in efforts(measured)]
    return force, [run for run in runs if len(run) >= _FEWEST_WINDOWS]


def efforts(measured: Measured) -> list[range]:
    """The windows of each contraction, told by the EMG alone."""
    ea = np.nan_to_num(np.array([[c.ea for c in w.channels] for w in measured.windows], float))
    # The median channel, so that a knock on one electrode is not taken for the effort.
    share = np.median(ea / np.maximum(ea.max(axis=0), np.finfo(float).tiny), axis=1)
    return _runs(share > share.max() / 3)


def distinct_levels(forces: Iterable[float]) -> list[float]:
    levels: list[float] = []
    for level in sorted(forces):
        if not levels or level - levels[-1] >= _LEVELS_APART:
            levels.append(level)
    return levels


def _runs(is_held: NDArray[np.bool_]) -> list[range]:
    edges = np.flatnonzero(np.diff(is_held, prepend=False, append=False))
    return [range(start, stop) for start, stop in edges.reshape(-1, 2)]
