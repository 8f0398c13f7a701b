"""From a trial's windows to its verdict. Significance is not enough: a change must be sizeable."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from myogauge._core.recording import Floats

from .frames import Frames
from .fresh import FreshModel, FsiWindow
from .recipe import OVERLAP_S
from .trend import FEWEST_POINTS, Trend, trend

LEAST_RISE = 0.05
LEAST_FREQUENCY_FALL = 0.05
SIGNIFICANCE = 0.05

_LEAST_BLOCK_S = 2.0


@dataclass(frozen=True)
class MuscleTrend:
    """One muscle over the trial. Changes are those of a fitted line, from its start to its end.

    Attributes:
        fsi_rise: Of the muscle's own index.
        energy_change, frequency_change: As shares of the starting value.
        energy_p, frequency_p: One-sided, for a rise of energy and a fall of frequency.
    """

    fsi_rise: float
    energy_change: float
    energy_p: float
    frequency_change: float
    frequency_p: float


@dataclass(frozen=True)
class Assessment:
    verdict: str
    trend: Trend | None = None
    muscles: dict[str, MuscleTrend] = field(default_factory=dict)
    changing_muscle: str | None = None
    start_fsi: float | None = None
    warnings: tuple[str, ...] = ()


def assess(windows: Sequence[FsiWindow], frames: Frames, model: FreshModel) -> Assessment:
    sound = [window for window in windows if not window.flags]
    warnings = _flag_warnings(windows)
    blocks_s, energies, frequencies = _by_block(frames, model)
    if min(len(sound), len(blocks_s)) < FEWEST_POINTS:
        return Assessment("undecided", warnings=warnings)
    t_s, values = np.array([(window.t_s, window.fsi) for window in sound], dtype=float).T
    overlap, duration_s = OVERLAP_S / model.recipe.window_s, float(np.ptp(t_s))
    line = trend(t_s, values, overlap)

    muscles = {}
    for k, name in enumerate(model.muscles):
        own = trend(t_s, np.array([window.muscles[name] for window in sound]), overlap)
        # In logarithms, so that a steep change is still a share of where it began.
        energy, frequency = (trend(blocks_s, np.log(x[:, k])) for x in (energies, frequencies))
        muscles[name] = MuscleTrend(
            own.slope * duration_s,
            float(np.expm1(energy.slope * np.ptp(blocks_s))),
            energy.p_value(1),
            float(np.expm1(frequency.slope * np.ptp(blocks_s))),
            frequency.p_value(-1),
        )
    has_slowed = any(
        m.frequency_p < SIGNIFICANCE and m.frequency_change < -LEAST_FREQUENCY_FALL
        for m in muscles.values()
    )
    has_risen = _has_risen(line, duration_s, values)
    verdict = ("fatigue" if has_slowed else "changed") if has_risen else "none"
    if has_slowed and not has_risen:
        warnings += ("FSI did not rise, but a muscle's frequency fell, as it does in fatigue.",)
    most = max(muscles, key=lambda name: muscles[name].fsi_rise)
    changing = most if muscles[most].fsi_rise > 2 * LEAST_RISE else None
    return Assessment(
        verdict, line, muscles, changing, float(values[:FEWEST_POINTS].mean()), warnings
    )


def _has_risen(line: Trend, duration_s: float, values: Floats) -> bool:
    """A quick rise that levels off near 1 fits a line badly, but is a rise all the same."""
    third = max(len(values) // 3, 1)
    has_stepped = values[-third:].min() > values[0] + 4 * LEAST_RISE
    return bool(line.slope * duration_s > LEAST_RISE and (line.ci95[0] > 0 or has_stepped))


def _by_block(frames: Frames, model: FreshModel) -> tuple[Floats, Floats, Floats]:
    """Time, mean energy and energy-weighted frequency of each sound cycle at the fresh effort."""
    recipe, rows = model.recipe, []
    cycle = model.together.cycle_frames
    size = cycle * math.ceil(recipe.frames_in(_LEAST_BLOCK_S) / cycle)
    for start in range(0, len(frames) - size + 1, size):
        block = frames[start : start + size]
        if block.is_sound.mean() > 0.5 and not model.is_other_effort(block.output):
            energy, frequency = block.features[block.is_sound, :, :2].transpose(2, 0, 1)
            energy = energy + 1e-300
            t_s = np.full(energy.shape[1], start / recipe.model_rate_hz)
            rows.append((t_s, energy.mean(axis=0), np.average(frequency, 0, energy).clip(1)))
    times_s, energies, frequencies = np.reshape(rows, (-1, 3, len(model.muscles))).swapaxes(0, 1)
    return times_s[:, 0], energies, frequencies


def _flag_warnings(windows: Sequence[FsiWindow]) -> tuple[str, ...]:
    reasons = {
        "effort": "the output was outside its fresh range",
        "gap": "samples were missing",
        "flat": "a muscle had no signal",
    }
    return tuple(
        f"{count} of {len(windows)} windows were left out of the trend, since {reason}."
        for flag, reason in reasons.items()
        if (count := sum(flag in window.flags for window in windows))
    )
