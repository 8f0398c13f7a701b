"""Finding rest, the maximal effort and the steady holds in calibration recordings."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats
from myogauge_shared.chain.hold_forecaster import STEADY_FORCE
from myogauge_shared.chain.hold_verdicts import RESTING_FORCE
from myogauge_shared.forecasts import Profile
from myogauge_shared.summaries import SLIGHT_GAP

from .trials import Measured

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
    if measured.trial.load is None:
        halves = np.vectorize(profile.relative)(half_window_forces(measured))
        force, edge = halves.mean(axis=1), 0
        is_held = (force >= RESTING_FORCE) & (np.ptp(halves, axis=1) <= STEADY_FORCE * force)
    else:
        force, edge = np.full(len(windows), measured.trial.load), _EDGE_WINDOWS
        is_held = ea > np.nanmax(ea) / 3
    found = []
    for held, places in groupby(range(len(windows)), lambda k: bool(is_held[k])):
        run = list(places)
        kept = [k for k in run[edge : len(run) - edge][:_FRESH_WINDOWS] if is_sound[k]]
        if held and len(kept) >= _FEWEST_WINDOWS:
            found.append(Plateau(force[kept], ea[kept], mf_hz[kept]))
    return found
