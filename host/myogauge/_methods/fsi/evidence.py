"""What changed over a trial, by how much, and whether beyond chance."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from myogauge._core.recording import Floats

from .frames import Frames
from .fresh import FreshModel, FsiWindow
from .recipe import OVERLAP_S
from .trend import FEWEST_POINTS, Trend, drift_p, greatest_step_down, trend

LEAST_AT_EFFORT_S = 16.0

_LEAST_BLOCK_S = 2.0
_GRIPPING_SHARE = 0.15


@dataclass(frozen=True)
class MuscleTrend:
    """One muscle at the starting effort. Changes are a fitted line's, from its start to its end.

    Attributes:
        fsi_rise: Of the muscle's own index.
        energy_change, frequency_change, second_moment_change, median_frequency_change: As shares
            of the starting value. ``frequency`` is the mean frequency.
        entropy_change: In nats.
        energy_p, frequency_p, second_moment_p, entropy_p, median_frequency_p: One-sided, for a
            rise of energy and a fall of the others.
    """

    fsi_rise: float
    energy_change: float
    energy_p: float
    frequency_change: float
    frequency_p: float
    second_moment_change: float
    second_moment_p: float
    entropy_change: float
    entropy_p: float
    median_frequency_change: float
    median_frequency_p: float


@dataclass(frozen=True)
class Change:
    """A fitted line's change from start to end, and its one-sided p."""

    size: float
    p: float


@dataclass(frozen=True)
class Fall:
    """One muscle's fall of median frequency, as a share, along a "line" or in a "step".

    ``p`` allows for the number of muscles.
    """

    muscle: str
    shape: str
    size: float
    p: float


@dataclass(frozen=True)
class Evidence:
    """All that the verdict rests on.

    Attributes:
        rise: Of the index. None if too few windows count.
        falls: At the starting effort, of each muscle that was sound there for long enough.
        at_effort_share: Of the trial.
        sound_share: Of the windows, those with no flag: in the whole trial or in its last
            quarter, whichever is less.
        overall_falls: At whatever effort.
        force_change: A grip's, as a share of its start. None if the force at rest is unknown.
    """

    rise: Change | None
    falls: tuple[Fall, ...]
    at_effort_share: float
    sound_share: float
    overall_falls: tuple[Fall, ...]
    force_change: float | None


def index_trend(windows: Sequence[FsiWindow], model: FreshModel) -> Trend | None:
    t_s, values = _index(windows)
    return trend(t_s, values, _overlap(model)) if len(t_s) >= FEWEST_POINTS else None


def gather(
    windows: Sequence[FsiWindow], frames: Frames, model: FreshModel
) -> tuple[Evidence, dict[str, MuscleTrend]]:
    cycle = model.together.cycle_frames
    size = cycle * math.ceil(model.recipe.frames_in(_LEAST_BLOCK_S) / cycle)
    block_s = size / model.recipe.model_rate_hz
    blocks = [frames[start : start + size] for start in range(0, len(frames) - size + 1, size)]
    t_s = np.arange(len(blocks)) * block_s
    at_effort = np.array([not model.is_off_target(block) for block in blocks])
    forces = _relative_forces(blocks, model)
    is_working = at_effort | (False if forces is None else forces > _GRIPPING_SHARE)

    muscles = {}
    steady: dict[str, tuple[Floats, Floats]] = {}
    overall: dict[str, tuple[Floats, Floats]] = {}
    for k, name in enumerate(model.muscles):
        levels = np.array([_levels(block.of_muscles([k]), model.silences[k]) for block in blocks])
        is_sound = np.isfinite(levels[:, 0])
        if (used := is_sound & at_effort).sum() >= FEWEST_POINTS:
            own = _rise([w for w in windows if "effort" not in w.flags], model, name)
            muscles[name] = _muscle_trend(t_s[used], levels[used], own)
        for series, used in ((steady, is_sound & at_effort), (overall, is_sound & is_working)):
            if used.sum() * block_s >= LEAST_AT_EFFORT_S and used.sum() >= FEWEST_POINTS:
                series[name] = t_s[used], levels[used, -1]
    is_clean = [not window.flags for window in windows]
    evidence = Evidence(
        rise=_rise(windows, model),
        falls=_falls(steady, block_s),
        at_effort_share=float(at_effort.mean()),
        sound_share=float(min(np.mean(is_clean), np.mean(is_clean[3 * len(windows) // 4 :]))),
        overall_falls=_falls(overall, block_s),
        force_change=None if forces is None else _force_change(forces[is_working]),
    )
    return evidence, muscles


def _overlap(model: FreshModel) -> float:
    return OVERLAP_S / model.recipe.window_s


def _index(windows: Sequence[FsiWindow], muscle: str | None = None) -> Floats:
    """The times, and the index of all the muscles or of one."""
    if muscle is None:
        points = [(w.t_s, w.fsi) for w in windows if w.is_counted]
    else:
        points = [(w.t_s, w.muscles[muscle]) for w in windows if muscle in w.muscles]
    return np.array(points, dtype=float).reshape(-1, 2).T


def _rise(
    windows: Sequence[FsiWindow], model: FreshModel, muscle: str | None = None
) -> Change | None:
    t_s, values = _index(windows, muscle)
    return _change(t_s, values, 1, _overlap(model)) if len(t_s) >= FEWEST_POINTS else None


def _change(t_s: Floats, values: Floats, direction: int, overlap: float = 0.0) -> Change:
    size = trend(t_s, values).slope * float(np.ptp(t_s))
    return Change(size, drift_p(t_s, values, direction, overlap))


def _relative(logarithmic: Change) -> Change:
    return Change(math.expm1(logarithmic.size), logarithmic.p)


def _levels(block: Frames, silence: float) -> Floats:
    """One muscle's four features and median frequency, or NaN. All but entropy as logarithms."""
    features, median_hz = block.features[block.is_sound, 0], block.median_hz[block.is_sound, 0]
    if 2 * len(features) <= len(block) or features[:, 0].mean() < silence:
        return np.full(5, np.nan)
    energy = features[:, 0]
    frequency, moment, entropy = np.average(features[:, 1:], 0, energy)
    median = np.average(np.log(median_hz), 0, np.sqrt(energy))
    return np.array([*np.log([energy.mean(), max(frequency, 1), max(moment, 1)]), entropy, median])


def _muscle_trend(t_s: Floats, levels: Floats, own: Change | None) -> MuscleTrend:
    energy = _relative(_change(t_s, levels[:, 0], 1))
    frequency, moment, median = (_relative(_change(t_s, levels[:, k], -1)) for k in (1, 2, 4))
    entropy = _change(t_s, levels[:, 3], -1)
    return MuscleTrend(
        fsi_rise=own.size if own else 0.0,
        energy_change=energy.size,
        energy_p=energy.p,
        frequency_change=frequency.size,
        frequency_p=frequency.p,
        second_moment_change=moment.size,
        second_moment_p=moment.p,
        entropy_change=entropy.size,
        entropy_p=entropy.p,
        median_frequency_change=median.size,
        median_frequency_p=median.p,
    )


def _falls(series: Mapping[str, tuple[Floats, Floats]], block_s: float) -> tuple[Fall, ...]:
    """From each muscle's times and logarithms of median frequency. The greatest comes first."""
    falls = []
    for name, (t_s, logarithms) in series.items():
        line = _change(t_s, logarithms, -1)
        step = greatest_step_down(logarithms, max(int(LEAST_AT_EFFORT_S / 2 / block_s), 1))
        for shape, (size, p) in (("line", (-line.size, line.p)), ("step", step)):
            falls.append(Fall(name, shape, -math.expm1(-size), min(p * len(series), 1.0)))
    return tuple(sorted(falls, key=lambda fall: -fall.size))


def _relative_forces(blocks: Sequence[Frames], model: FreshModel) -> Floats | None:
    zero, level = model.output_zero, model.output_levels[0]
    if model.recipe.task != "isometric" or zero is None or zero == level:
        return None
    return np.array([(np.median(block.output) - zero) / (level - zero) for block in blocks])


def _force_change(forces: Floats) -> float | None:
    """From the first two blocks to the last two."""
    return float(forces[-2:].mean() / forces[:2].mean() - 1) if len(forces) >= 4 else None
