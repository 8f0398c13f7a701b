"""A synthetic trunk with known stresses, pushing against restraints in given directions."""

from collections.abc import Sequence

import numpy as np

from myogauge._core.recording import Channel, Floats, Recording
from myogauge._methods.trunk.dynamics import RATE_HZ, Dynamics
from myogauge._methods.trunk.geometry import load_geometry

from .glove import slow_noise
from .muscle import course_through, muscle

DIRECTIONS = {
    "flexion": (-1, 0, 0),
    "extension": (1, 0, 0),
    "right bend": (0, 1, 0),
    "left bend": (0, -1, 0),
    "left twist": (0, 0, 1),
    "right twist": (0, 0, -1),
}
STRESSES_N_CM2 = {
    "rectus": 70.0,
    "right flank": 42.0,
    "left flank": 45.0,
    "right erector": 55.0,
    "left erector": 52.0,
}
TIME_CONSTANTS_S = (0.12, 0.03)

_MAXIMAL_S = 2.0
_TONE = 0.03
_SENSOR_NOISE_NM = 0.5


def maximal_exertion(direction: str, fs_hz: float = 1500.0, seed: int = 0) -> Recording:
    return recorded(maximal_activity(direction, _MAXIMAL_S), fs_hz, seed)


def exertions(
    directions: Sequence[str] = tuple(DIRECTIONS) * 2,
    *,
    each_s: float = 1.5,
    effort: float = 0.65,
    independence: float = 0.1,
    fs_hz: float = 1500.0,
    seed: int = 0,
) -> Recording:
    return recorded(pulsed_activity(directions, each_s, effort, independence, seed), fs_hz, seed)


def maximal_activity(direction: str, duration_s: float) -> Floats:
    """Each muscle reaches its maximum in one of the six directions."""
    return np.tile(_recruitment()[direction], (round(duration_s * RATE_HZ), 1))


def pulsed_activity(
    directions: Sequence[str],
    each_s: float,
    effort: float = 0.65,
    independence: float = 0.1,
    seed: int = 0,
) -> Floats:
    """One push in each direction in turn. ``independence`` is how far each muscle strays."""
    random, recruitment = np.random.default_rng([seed, 3]), _recruitment()
    pulse = effort * np.sin(np.linspace(0, np.pi, round(each_s * RATE_HZ))) ** 2
    activity = np.vstack([np.outer(pulse, recruitment[direction]) for direction in directions])
    strays = np.column_stack([slow_noise(len(activity), random) for _ in activity.T])
    return (activity + _TONE) * (1 + independence * strays)


def between_rests(activity: Floats, before_s: float, after_s: float) -> Floats:
    rests = (round(before_s * RATE_HZ), round(after_s * RATE_HZ))
    return np.pad(activity, (rests, (0, 0)), constant_values=_TONE)


def _recruitment() -> dict[str, Floats]:
    """A muscle works in proportion to how well it serves the direction."""
    units = np.array([each.unit_moment for each in load_geometry()])
    useful = (np.array(list(DIRECTIONS.values())) @ units.T).clip(0)
    return dict(zip(DIRECTIONS, useful / useful.max(axis=0), strict=True))


def recorded(activity: Floats, fs_hz: float, seed: int) -> Recording:
    muscles, at_s = load_geometry(), np.arange(len(activity)) / RATE_HZ
    channels = []
    for k, each in enumerate(muscles):
        effort = course_through(at_s, (0.3 + 0.03 * k) * activity[:, k])
        made = muscle(effort, np.zeros_like, len(at_s) / RATE_HZ, fs_hz=fs_hz, seed=100 * seed + k)
        channels.append(Channel(each.name, "emg", "uV", fs_hz, made.channels[0].source))
    dynamics = Dynamics.of_poles(-1 / np.array(TIME_CONSTANTS_S, dtype=complex))
    stresses = dynamics.follow(activity) * [STRESSES_N_CM2[each.group] for each in muscles]
    moments = stresses @ np.array([each.unit_moment for each in muscles])
    moments += np.random.default_rng(seed).normal(0, _SENSOR_NOISE_NM, moments.shape)
    channels += [
        Channel(f"M{a}", "moment", "Nm", RATE_HZ, m) for a, m in zip("xyz", moments.T, strict=True)
    ]
    return Recording(tuple(channels), made.format, warnings=made.warnings)
