"""Recordings to fit to, and what the signal chain measures in them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording
from myogauge._methods.analysis import ChainRun, RecordedForce, analyze
from myogauge._methods.corrections import corrected, kept_part
from myogauge._methods.quality import Quality, quality_of
from myogauge._methods.review import summary_of
from myogauge_shared.chain.hold_forecaster import HoldForecaster
from myogauge_shared.chain.layout import Layout
from myogauge_shared.chain.repetitions import BoutFinder
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import ChannelWindow, RepetitionSummary, WindowSummary

Item = TypeVar("Item")


@dataclass(frozen=True)
class Trial:
    """A recording, with what only its maker knows.

    Attributes:
        recording: Anything that ``as_recording`` takes.
        name: For messages and provenance.
        person: Cross-validation leaves each one out in turn.
        load: The load of a hold, where no sensor measured it: a fraction of MVC for
            ``calibrate``, and a force in any unit for ``estimate_strength``.
        reps_at_failure: How many the set would have had, if it was stopped short of failure.

    Example:
        >>> trial = myogauge.Trial("anna_1.csv", person="anna", reps_at_failure=12)
    """

    recording: Recording
    name: str = "recording"
    person: str = ""
    load: float | None = None
    reps_at_failure: int | None = None


@dataclass(frozen=True)
class Measured:
    """A trial's summaries, which can be judged many times without filtering again."""

    trial: Trial
    layout: Layout
    inputs: list[Input]
    force: RecordedForce | None
    windows: list[WindowSummary]
    reps: list[RepetitionSummary]
    mains_hz: int | None

    @cached_property
    def quality(self) -> Quality:
        return quality_of(self.trial.recording.emg, self.mains_hz)

    @cached_property
    def longest_hold(self) -> range:
        """Its windows, or none."""
        finder = BoutFinder(1 / self.layout.adc_rate_hz, holds_only=True)
        for summary in self.windows:
            finder.add_window(summary.centre_index, summary.channels)
        finder.close()
        centres = [summary.centre_index for summary in self.windows]
        spans = (
            range(bisect_left(centres, hold.start), bisect_right(centres, hold.end))
            for hold in finder.ended
            if not hold.is_withdrawn
        )
        return max(spans, key=len, default=range(0))

    def judged(self, settings: Settings) -> Iterator[tuple[WindowSummary, HoldForecaster]]:
        """Each window as the wearable would judge it, and the judge's state just then."""
        forecaster = HoldForecaster(settings, self.layout, self.inputs, self.force)
        for bare in self.windows:
            channels = [ChannelWindow(w.ea, w.mf_hz, w.flags) for w in bare.channels]
            summary = WindowSummary(bare.centre_index, channels)
            forecaster.complete(summary)
            yield summary, forecaster


def measure(trial: Trial, task: str, settings: Settings) -> Measured:
    """The result's ``trial`` holds only what the recording's corrections keep."""
    plain = Settings(task, settings.band_hz, settings.mains_hz)
    try:
        trial = replace(trial, recording=kept_part(trial.recording)[0])
        run = ChainRun(trial.recording, plain)
    except InputError as error:
        raise InputError(f"{trial.name}: {error}") from None
    summaries = list(run.summaries())
    reps = [summary for summary in summaries if isinstance(summary, RepetitionSummary)]
    if trial.recording.corrections and task == "reps":
        reps = _corrected_reps(trial, plain)
    return Measured(
        trial,
        Layout(run.emg.rate_hz, settings.band_hz),
        run.emg.inputs,
        run.force,
        [summary for summary in summaries if isinstance(summary, WindowSummary)],
        reps,
        settings.mains_hz,
    )


def _corrected_reps(trial: Trial, settings: Settings) -> list[RepetitionSummary]:
    """Where some sets are noted as failures, the others were not."""
    analysis = corrected(analyze(trial.recording, settings), trial.recording.corrections)
    failures = {each.number for each in analysis.sets if each.reached_failure}
    return [
        summary_of(rep, analysis.fs_hz)
        for rep in analysis.reps
        if rep.set_number in failures or not failures
    ]


def corrections_of(trials: Sequence[Trial]) -> dict[str, list[str]]:
    """For a model's ``about``. Empty if there are none."""
    made = [f"{t.name}: {each}" for t in trials for each in t.recording.corrections]
    return {"corrections": made} if made else {}


def folds(
    items: Sequence[Item], person_of: Callable[[Item], str]
) -> Iterator[tuple[list[Item], list[Item]]]:
    """What to fit on and what to test on: each person in turn, or each item of a lone person."""
    people = [person_of(item) for item in items]
    groups: Sequence[object] = people if len(set(people)) > 1 else range(len(items))
    for left_out in dict.fromkeys(groups):
        pairs = list(zip(items, groups, strict=True))
        yield [i for i, g in pairs if g != left_out], [i for i, g in pairs if g == left_out]
