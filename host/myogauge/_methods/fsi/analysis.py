"""FSI over a whole trial."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.labels import find_channel
from myogauge._core.presenting import Presentable
from myogauge._core.recording import Channel, Recording
from myogauge_shared.settings import MAX_CHANNELS

from . import span, verdict
from .armax import Diagnostics
from .frames import Frames, frames_of, output_frames
from .fresh import LEAD_S, FreshModel, FsiWindow
from .recipe import Preset, Recipe, Task
from .recursive import RecursiveArmax, transfer_change
from .trend import FEWEST_POINTS, Trend
from .verdict import MuscleTrend

SLOWEST_EMG_HZ = 150
LONGEST_S = {"default": 4 * 3600, "paper": 900}

_RECURSIVE_MEMORY_S = 15.0


@dataclass(frozen=True, eq=False)
class Fsi(Presentable):
    """One trial's Freshness Similarity Index.

    Its tables are "windows" and "muscles", and its figures "fsi" and "muscles".

    Attributes:
        verdict: "fatigue"; "changed", if FSI rose but no spectrum fell; "none"; or "undecided",
            if too few windows were sound.
        trend: The line through the unflagged windows, in FSI per second.
        changing_muscle: The one whose own index rose most, if any rose.
        start_fsi: Of the first windows. Against a saved model, this is the residual fatigue.
        transfer_changes: If asked for, each muscle's at each window, by recursive ARMAX.
        span_s: The start and end of the time on target, in seconds.
        windows: Each one's ``t_s``, ``fsi``, ``kl``, ``muscles`` and ``flags``.
        muscles: How each one's index, energy and frequency changed, by its name.
        fresh: The model of the fresh state, to ``save`` for a later trial.
        diagnostics: How well that model fits.
        warnings: What was assumed or left out, in sentences.

    Example:
        >>> myogauge.fsi("off1.csv", "force").plot().savefig("fsi.png")
    """

    verdict: str
    trend: Trend | None
    span_s: tuple[float, float]
    windows: tuple[FsiWindow, ...]
    muscles: Mapping[str, MuscleTrend]
    changing_muscle: str | None
    start_fsi: float | None
    fresh: FreshModel
    diagnostics: Diagnostics
    transfer_changes: Mapping[str, tuple[float, ...]] | None
    warnings: tuple[str, ...]

    @property
    def fatigue(self) -> bool:
        return self.verdict == "fatigue"

    def __repr__(self) -> str:
        return self._brief(
            verdict=self.verdict,
            slope_per_s=self.trend and self.trend.slope,
            muscles=f"[{listed(self.fresh.muscles)}]",
            windows=len(self.windows),
            warnings=len(self.warnings),
        )

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        left_out = ("trend", "fresh")
        return {
            "fatigue": self.fatigue,
            "slope_per_s": self.trend and self.trend.slope,
            "slope_ci95": self.trend and self.trend.ci95,
            **{key: value for key, value in vars(self).items() if key not in left_out},
            "windows": [asdict(window) for window in self.windows],
            "muscles": {name: asdict(muscle) for name, muscle in self.muscles.items()},
            "diagnostics": asdict(self.diagnostics),
            "recipe": asdict(self.fresh.recipe),
        }


def fsi(
    recording: Recording,
    output: str,
    task: Task | None = None,
    *,
    preset: Preset = "default",
    orders: tuple[int, int, int] | None = None,
    span_s: tuple[float, float] | None = None,
    mains_hz: int | None = None,
    fresh: FreshModel | None = None,
    recursive: bool = False,
) -> Fsi:
    """After Madden, Djurdjanovic and Deshpande. docs/gloves.md lists the departures."""
    target = find_channel(recording.channels, output, "--output")
    emg = usable_emg(recording, target)
    recipe = Recipe.of(task or task_for(target), preset, orders, mains_hz)
    if fresh:
        if task not in (None, fresh.recipe.task):
            raise InputError(f"The fresh model's task is {fresh.recipe.task}. Leave out --task.")
        if orders or preset not in ("default", fresh.recipe.preset):
            raise InputError("A fresh model has its own preset and orders. Leave those out.")
        recipe, emg = fresh.recipe, fresh.matching(emg, target)
    fresh_count = 0 if fresh else recipe.frames_in(recipe.fresh_s)
    least_s = (
        (0 if fresh else recipe.fresh_s) + recipe.window_s + (FEWEST_POINTS - 1) * recipe.step_s
    )
    start_s, stop_s, warnings = _span(emg, target, recipe, span_s, least_s)
    first = math.ceil(start_s * recipe.model_rate_hz)
    frames = frames_of(emg, target, recipe, first, int(stop_s * recipe.model_rate_hz))

    names = [channel.name for channel in emg]
    model = fresh or FreshModel.fitted(frames[:fresh_count], emg, target, recipe)
    frames = frames.of_muscles([names.index(name) for name in model.muscles])
    warnings += [f"'{n}' has no signal, and was left out." for n in names if n not in model.muscles]
    size, step, lead = map(recipe.frames_in, (recipe.window_s, recipe.step_s, LEAD_S))
    starts = range(fresh_count, len(frames) - size + 1, step)
    windows = tuple(
        model.judge(
            frames[max(k - lead, 0) : k + size], (first + k + size / 2) / recipe.model_rate_hz
        )
        for k in starts
    )
    assessment = verdict.assess(windows, frames, model)
    return Fsi(
        assessment.verdict,
        assessment.trend,
        (start_s, stop_s),
        windows,
        assessment.muscles,
        assessment.changing_muscle,
        assessment.start_fsi,
        model,
        model.together.diagnose(frames[: fresh_count or size]),
        _follow(model, frames, fresh_count, [k + size for k in starts]) if recursive else None,
        (*recording.warnings, *warnings, *assessment.warnings),
    )


def task_for(output: Channel) -> Task:
    return "repetitive" if output.kind == "travel" else "isometric"


def usable_emg(recording: Recording, output: Channel) -> list[Channel]:
    emg = [channel for channel in recording.emg if channel.name != output.name]
    if not 1 <= len(emg) <= MAX_CHANNELS:
        raise InputError(
            f"There are {len(emg)} EMG channels. Choose 1 to {MAX_CHANNELS} with --emg."
        )
    for channel in emg:
        if channel.fs_hz < SLOWEST_EMG_HZ:
            raise InputError(
                f"'{channel.name}' is sampled at {channel.fs_hz:g} Hz, and FSI needs raw EMG at "
                f"{SLOWEST_EMG_HZ} Hz or more. Give --fs if the rate is wrong."
            )
    return emg


def _span(
    emg: Sequence[Channel],
    output: Channel,
    recipe: Recipe,
    given_s: tuple[float, float] | None,
    least_s: float,
) -> tuple[float, float, list[str]]:
    whole_s = min(channel.duration_s for channel in (*emg, output))
    start_s, stop_s = given_s or (0.0, whole_s)
    if not 0 <= start_s < min(stop_s, whole_s):
        raise InputError(f"--span must lie within the recording's 0 to {whole_s:.1f} s.")
    stop_s, longest_s = min(stop_s, whole_s), LONGEST_S[recipe.preset]
    if not least_s <= stop_s - start_s <= longest_s:
        raise InputError(
            f"The trial lasts {stop_s - start_s:.1f} s, and this FSI takes {least_s:g} to "
            f"{longest_s} s. Record about a minute or more, or choose a part with --span."
        )
    values, missing = output_frames(output, span.RATE_HZ, 0, int(whole_s * span.RATE_HZ))
    if missing.all():
        raise InputError(f"'{output.name}' has no samples. Check the sensor, or choose another.")
    if given_s:
        return start_s, stop_s, []
    found = span.on_target(values, recipe.task)
    if found[1] - found[0] >= least_s:
        return *found, []
    return start_s, stop_s, [f"'{output.name}' is never on target for long, so all of it was used."]


def _follow(
    model: FreshModel, frames: Frames, fresh_count: int, ends: Sequence[int]
) -> dict[str, tuple[float, ...]]:
    recipe, count = model.recipe, len(model.muscles)
    tracker = RecursiveArmax(model.together.model, recipe.frames_in(_RECURSIVE_MEMORY_S))
    reference, changes, wanted = tracker.model, [], set(ends)
    for done, (y, u) in enumerate(zip(*model.together.signals(frames), strict=True), 1):
        if frames.is_sound[done - 1]:
            tracker.update(y, u)
        reference = tracker.model if done <= fresh_count else reference
        if done in wanted:
            changes.append(transfer_change(reference, tracker.model, count))
    return dict(zip(model.muscles, map(tuple, np.transpose(changes).tolist()), strict=True))
