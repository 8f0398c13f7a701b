"""FSI over a whole trial."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

import numpy as np

from myogauge._core.corrections import notes_on
from myogauge._core.errors import InputError, listed
from myogauge._core.labels import find_channel
from myogauge._core.presenting import Presentable
from myogauge._core.recording import Channel, Floats, Recording
from myogauge._methods.corrections import kept_channels, kept_span
from myogauge._methods.quality import Doubt, Quality, quality_of, warnings_of
from myogauge_shared.settings import MAX_CHANNELS

from . import span
from .armax import Diagnostics
from .baseline import ArmaxBaseline
from .evidence import Evidence, MuscleTrend, gather, index_trend
from .frames import Frames, activity_frames, frames_of, output_frames
from .fresh import LEAD_S, FreshModel, FsiWindow
from .recipe import Preset, Recipe, Task
from .recursive import RecursiveArmax, transfer_change
from .trend import FEWEST_POINTS, Trend
from .verdict import verdict_of

SLOWEST_EMG_HZ = 150
LONGEST_S, LONGEST_PAPER_S = 4 * 3600, 900

_RECURSIVE_MEMORY_S = 15.0
_NOTABLE_RISE = 0.1


@dataclass(frozen=True, eq=False)
class Fsi(Presentable):
    """One trial's Freshness Similarity Index.

    Its tables are "windows" and "muscles", and its figures "fsi" and "muscles".

    Attributes:
        verdict: "fatigue"; "changed", if FSI rose but no frequency fell; "none"; or "undecided".
            ``fatigue`` is true for the first alone, so false does not mean "none".
        trend: The line through the windows that count, in FSI per second.
        changing_muscle: The one whose own index rose most, if any rose.
        start_fsi: Of the first windows. Against a saved model, this is the residual fatigue.
        transfer_changes: If asked for, each muscle's at each window, by recursive ARMAX.
        span_s: The start and end of the time on target, in seconds.
        windows: Each one's ``t_s``, ``fsi``, ``kl``, ``muscles``, ``flags`` and ``doubts``.
        muscles: How each one's index, four features and median frequency changed, by its name.
        fresh: The model of the fresh state, to ``save`` for a later trial.
        diagnostics: How well that model fits.
        warnings: What was assumed or left out, in sentences.
        reason: Why it is undecided: "effort", "short", "signal" or "scatter". Otherwise None.
        evidence: The sizes and p-values that the verdict rests on.
        doubts: Each doubtful stretch's ``channel``, ``flag``, ``start_s`` and ``end_s``.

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
    reason: str | None = None
    evidence: Evidence | None = None
    doubts: tuple[Doubt, ...] = ()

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
            "evidence": self.evidence and asdict(self.evidence),
            "doubts": [asdict(doubt) for doubt in self.doubts],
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
    """After Madden, Djurdjanovic and Deshpande. docs/methods.md lists the departures."""
    target = find_channel(recording.channels, output, "--output")
    emg = usable_emg(kept_channels(recording), target)
    span_s = kept_span(recording.corrections, span_s)
    cuts = [each for each in recording.corrections if each.kind in ("trim", "leave_out")]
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
    (start_s, stop_s), zero, warnings = _span(emg, target, recipe, span_s, least_s)
    warnings += notes_on(cuts)
    quality = quality_of(emg, recipe.mains_hz)
    first = math.ceil(start_s * recipe.model_rate_hz)
    frames = frames_of(emg, target, recipe, quality, first, int(stop_s * recipe.model_rate_hz))

    names = [channel.name for channel in emg]
    model = fresh or FreshModel.fitted(frames[:fresh_count], emg, target, recipe, zero)
    frames = model.rezeroed(frames.of_muscles([names.index(n) for n in model.muscles]), zero)
    warnings += [
        f"'{name}' has no signal, or a spoiled one, in the fresh period, and was left out."
        for name in names
        if name not in model.muscles
    ]
    size, step, lead = map(recipe.frames_in, (recipe.window_s, recipe.step_s, LEAD_S))
    starts = range(fresh_count, len(frames) - size + 1, step)
    windows = tuple(
        model.judge(
            frames[max(k - lead, 0) : k + size], (first + k + size / 2) / recipe.model_rate_hz
        )
        for k in starts
    )
    evidence, muscles = gather(windows, frames, model)
    verdict, reason = verdict_of(evidence)
    counted = [window.fsi or 0.0 for window in windows if window.is_counted]
    line = index_trend(windows, model)
    most = max(muscles, key=lambda name: muscles[name].fsi_rise, default=None)
    doubts = _doubts(quality, (start_s, stop_s), windows, recipe)
    ends = [k + size for k in starts]
    return Fsi(
        verdict=verdict,
        trend=line,
        span_s=(start_s, stop_s),
        windows=windows,
        muscles=muscles,
        changing_muscle=most if most and muscles[most].fsi_rise > _NOTABLE_RISE else None,
        start_fsi=float(np.mean(counted[:FEWEST_POINTS])) if line else None,
        fresh=model,
        diagnostics=model.together.diagnose(frames[: fresh_count or size]),
        transfer_changes=_follow(model, frames, fresh_count, ends) if recursive else None,
        warnings=(*recording.warnings, *warnings, *warnings_of(doubts), *_left_out(windows)),
        reason=reason,
        evidence=evidence,
        doubts=doubts,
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
) -> tuple[tuple[float, float], float | None, list[str]]:
    """The time on target, a grip's output at rest, and warnings."""
    whole_s = min(channel.duration_s for channel in (*emg, output))
    start_s, stop_s = given_s or (0.0, whole_s)
    if not 0 <= start_s < min(stop_s, whole_s):
        raise InputError(f"--span must lie within the recording's 0 to {whole_s:.1f} s.")
    stop_s, longest_s = (
        min(stop_s, whole_s),
        LONGEST_PAPER_S if recipe.preset == "paper" else LONGEST_S,
    )
    if not least_s <= stop_s - start_s <= longest_s:
        raise InputError(
            f"The trial lasts {stop_s - start_s:.1f} s, and this FSI takes {least_s:g} to "
            f"{longest_s} s. Record about a minute or more, or choose a part with --span."
        )
    values, missing = output_frames(output, span.RATE_HZ, 0, count := int(whole_s * span.RATE_HZ))
    if missing.all():
        raise InputError(f"'{output.name}' has no samples. Check the sensor, or choose another.")
    zero, warnings = None, []
    if recipe.task == "isometric":
        zero = span.resting_level(values, activity_frames(emg, span.RATE_HZ, 0, count))
        if zero is None:
            warnings.append(
                f"'{output.name}' is never at rest, so a change of effort is harder to tell. "
                "Start recording a second or two before the grip."
            )
    if not given_s:
        found = span.on_target(values, recipe, zero)
        if found[1] - found[0] >= least_s:
            return found, zero, warnings
        warnings.append(f"'{output.name}' is never on target for long, so all of it was used.")
    return (start_s, stop_s), zero, warnings


def _doubts(
    quality: Quality, span_s: tuple[float, float], windows: Sequence[FsiWindow], recipe: Recipe
) -> tuple[Doubt, ...]:
    """The quality pass's within the span, and the muscles that fell silent at work."""
    doubts = [d for d in quality.doubts if d.start_s < span_s[1] and d.end_s > span_s[0]]
    half_s = recipe.window_s / 2
    for name in dict.fromkeys(name for window in windows for name in window.doubts):
        marked = [(window.t_s, "flat" in window.doubts.get(name, ())) for window in windows]
        for is_flat, run in groupby(marked, lambda pair: pair[1]):
            centres_s = [t_s for t_s, _ in run]
            when_s = (centres_s[0] - half_s, centres_s[-1] + half_s)
            if is_flat and "flat" not in quality.flags(name, *when_s):
                doubts.append(Doubt(name, "flat", *when_s))
    return tuple(doubts)


def _left_out(windows: Sequence[FsiWindow]) -> list[str]:
    counts = {
        "the output was outside its fresh range": sum("effort" in w.flags for w in windows),
        "a signal was missing or spoiled": sum(w.fsi is None for w in windows),
    }
    return [
        f"{count} of {len(windows)} windows were left out of the trend, since {reason}."
        for reason, count in counts.items()
        if count
    ]


def _follow(
    model: FreshModel, frames: Frames, fresh_count: int, ends: Sequence[int]
) -> dict[str, tuple[float, ...]]:
    models = [(model.together, frames)]
    if model.together.inputs.synergies is not None:  # They mix the muscles, so follow each alone.
        models = [(baseline, frames.of_muscles([k])) for k, baseline in enumerate(model.alone)]
    memory = model.recipe.frames_in(_RECURSIVE_MEMORY_S)
    changes = np.hstack([_transfer_changes(*m, memory, fresh_count, set(ends)) for m in models])
    return dict(zip(model.muscles, map(tuple, changes.T.tolist()), strict=True))


def _transfer_changes(
    baseline: ArmaxBaseline, frames: Frames, memory: int, fresh_count: int, ends: set[int]
) -> Floats:
    """By window and muscle."""
    tracker = RecursiveArmax(baseline.model, memory)
    reference, changes = tracker.model, []
    for done, (y, u) in enumerate(zip(*baseline.signals(frames), strict=True), 1):
        if frames.is_sound[done - 1]:
            tracker.update(y, u)
        reference = tracker.model if done <= fresh_count else reference
        if done in ends:
            changes.append(transfer_change(reference, tracker.model, frames.features.shape[1]))
    return np.array(changes)
