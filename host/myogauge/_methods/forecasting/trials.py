"""Recordings to fit to, and what the signal chain measures in them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording
from myogauge._methods.analysis import ChainRun, RecordedForce
from myogauge_shared.chain.hold_forecaster import HoldForecaster
from myogauge_shared.chain.layout import Layout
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

    def judged(self, settings: Settings) -> Iterator[tuple[WindowSummary, HoldForecaster]]:
        """Each window as the wearable would judge it, and the judge's state just then."""
        forecaster = HoldForecaster(settings, self.layout, self.inputs, self.force)
        for bare in self.windows:
            channels = [ChannelWindow(w.ea, w.mf_hz, w.flags) for w in bare.channels]
            summary = WindowSummary(bare.centre_index, channels)
            forecaster.complete(summary)
            yield summary, forecaster


def measure(trial: Trial, task: str, settings: Settings) -> Measured:
    try:
        run = ChainRun(trial.recording, Settings(task, settings.band_hz, settings.mains_hz))
    except InputError as error:
        raise InputError(f"{trial.name}: {error}") from None
    summaries = list(run.summaries())
    return Measured(
        trial,
        Layout(run.emg.rate_hz, settings.band_hz),
        run.emg.inputs,
        run.force,
        [summary for summary in summaries if isinstance(summary, WindowSummary)],
        [summary for summary in summaries if isinstance(summary, RepetitionSummary)],
    )


def folds(
    items: Sequence[Item], person_of: Callable[[Item], str]
) -> Iterator[tuple[list[Item], list[Item]]]:
    """What to fit on and what to test on: each person in turn, or each item of a lone person."""
    people = [person_of(item) for item in items]
    groups: Sequence[object] = people if len(set(people)) > 1 else range(len(items))
    for left_out in dict.fromkeys(groups):
        pairs = list(zip(items, groups, strict=True))
        yield [i for i, g in pairs if g != left_out], [i for i, g in pairs if g == left_out]
