"""Repetitions that a person adds or removes, and notes on sets."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from statistics import fmean

from myogauge._core.corrections import Correction
from myogauge._core.errors import InputError
from myogauge._core.results import Analysis, Forecast, Repetition, RepetitionChannel, Window
from myogauge._core.sets import SetResult
from myogauge._methods.sets import SetTracker
from myogauge_shared import summaries
from myogauge_shared.forecasts import HoldModel
from myogauge_shared.forecasts.reps import RepsForecaster
from myogauge_shared.settings import Input
from myogauge_shared.summaries import (
    FLAG_NAMES,
    GAP,
    SLIGHT_GAP,
    ChannelRepetition,
    RepetitionSummary,
)

_LONGEST_REST_IN_A_SET_S = 15.0


@dataclass
class _Work:
    """A set or a hold. ``result`` is None from when its repetitions change until it is read."""

    reps: list[Repetition]
    result: SetResult | None = None
    reached_failure: bool = False
    rpe: float | None = None

    @property
    def span_s(self) -> tuple[float, float]:
        if self.result:
            return self.result.start_s, self.result.end_s
        return self.reps[0].start_s, self.reps[-1].end_s

    def distance_s(self, t_s: float) -> float:
        return max(self.span_s[0] - t_s, t_s - self.span_s[1], 0)


class Review:
    """Takes corrections one by one. A set whose repetitions change is judged and forecast anew."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self._works = [
            _Work([rep for rep in analysis.reps if rep.set_number == each.number], each)
            for each in analysis.sets
        ]

    def covers(self, t_s: float) -> bool:
        return 0 <= t_s - self._analysis.start_s <= self._analysis.duration_s

    def apply(self, correction: Correction) -> None:
        """Raises InputError, and changes nothing, if it does not fit."""
        match correction:
            case Correction("add_rep", float(start_s), float(end_s)):
                self._add(start_s, end_s)
            case Correction("remove_rep", float(t_s)):
                self._remove(t_s)
            case Correction("failure"):
                self._noted(correction.start_s).reached_failure = True
            case Correction("effort"):
                self._noted(correction.start_s).rpe = correction.rpe

    def result(self) -> Analysis:
        sets, reps = [], []
        for number, work in enumerate(self._works, 1):
            result, own = (work.result, work.reps) if work.result else self._judged(work.reps)
            result = replace(result, reached_failure=work.reached_failure, rpe=work.rpe)
            sets.append(replace(result, number=number))
            reps += [replace(rep, set_number=number) for rep in own]
        return replace(self._analysis, sets=tuple(sets), reps=tuple(reps))

    def _near(self, t_s: float) -> list[_Work]:
        """Nearest first."""
        near = [each for each in self._works if each.distance_s(t_s) <= _LONGEST_REST_IN_A_SET_S]
        return sorted(near, key=lambda each: each.distance_s(t_s))

    def _noted(self, t_s: float | None) -> _Work:
        if works := self._works[-1:] if t_s is None else self._near(t_s):
            return works[0]
        where = "" if t_s is None else f" at {t_s:g} s"
        raise InputError(f"There is no set or hold{where}. Add its repetitions first.")

    def _remove(self, t_s: float) -> None:
        for work in self._works:
            for rep in reversed(work.reps):
                if rep.start_s <= t_s <= rep.end_s:
                    work.reps.remove(rep)
                    work.result = None
                    self._works = [each for each in self._works if each.reps or each.result]
                    return
        middles_s = [(rep.start_s + rep.end_s) / 2 for work in self._works for rep in work.reps]
        nearest_s = min(middles_s, key=lambda middle_s: abs(middle_s - t_s), default=None)
        example = "" if nearest_s is None else f", such as {nearest_s:.1f}"
        raise InputError(f"There is no repetition at {t_s:g} s. Give a time within one{example}.")

    def _add(self, start_s: float, end_s: float) -> None:
        middle_s = (start_s + end_s) / 2
        if not (self.covers(start_s) and self.covers(end_s)):
            raise InputError(
                f"{start_s:g} to {end_s:g} s is not all analysed. Give a span that is."
            )
        for rep in (rep for work in self._works for rep in work.reps):
            shared_s = min(end_s, rep.end_s) - max(start_s, rep.start_s)
            if 2 * shared_s > min(end_s - start_s, rep.duration_s):
                raise InputError(
                    f"There is a repetition from {rep.start_s:.1f} to {rep.end_s:.1f} s already. "
                    "Remove that first."
                )
        # A hold with a repetition in it was a set without pauses.
        works = [
            each for each in self._near(middle_s) if each.reps or not each.distance_s(middle_s)
        ]
        if not works:
            works = [_Work([])]
            self._works += works
        channels = {
            name: _measured(windows, start_s, end_s)
            for name, windows in self._analysis.windows.items()
        }
        work, added = works[0], Repetition(0, 0, start_s, end_s, channels)
        work.reps, work.result = sorted([*work.reps, added], key=lambda rep: rep.start_s), None
        self._works.sort(key=lambda each: each.span_s)

    def _judged(self, reps: list[Repetition]) -> tuple[SetResult, list[Repetition]]:
        analysis, model = self._analysis, self._analysis.settings.model
        inputs = [Input(name, unit) for name, unit in analysis.units.items()]
        tracker, forecaster = SetTracker(analysis.settings, analysis.fs_hz, inputs), None
        # A forecast that was withheld stays so.
        if model and not isinstance(model, HoldModel) and any(rep.reps_left for rep in reps):
            forecaster = RepsForecaster(model, analysis.fs_hz, len(inputs))
        renumbered = []
        for number, rep in enumerate(_relative_to_first(reps), 1):
            rep = replace(rep, set_number=1, number=number)
            summary = summary_of(replace(rep, reps_left=None), analysis.fs_hz)
            tracker.add_repetition(summary)
            if forecaster:
                forecaster.complete(summary)
            left = summary.reps_left
            renumbered.append(
                replace(rep, reps_left=Forecast(left.value, left.low, left.high) if left else None)
            )
        return tracker.finish()[0], renumbered


def summary_of(rep: Repetition, rate_hz: float) -> RepetitionSummary:
    """A repetition as the chain would have reported it."""
    channels = []
    for each in rep.channels.values():
        flags = sum(1 << FLAG_NAMES.index(name) for name in each.flags)
        if flags & GAP and each.mf_hz:
            flags = flags & ~GAP | SLIGHT_GAP
        poles = list(each.poles) if each.poles else None
        channels.append(ChannelRepetition(poles, each.ea, each.mf_hz, each.dimitrov, flags))
    start, end = round(rep.start_s * rate_hz), round(rep.end_s * rate_hz)
    left = summaries.Forecast(*astuple(rep.reps_left)) if rep.reps_left else None
    return RepetitionSummary(rep.set_number, rep.number, start, end, channels, left)


def _measured(windows: Sequence[Window], start_s: float, end_s: float) -> RepetitionChannel:
    """From the windows, as the chain does, since a log may hold nothing else. They lack poles."""
    covered = [each for each in windows if start_s <= each.t_s <= end_s]
    covered = covered or sorted(windows, key=lambda w: abs(2 * w.t_s - start_s - end_s))[:1]
    sound = [each for each in covered if not each.flags]
    used = sound if 2 * len(sound) >= len(covered) else covered
    flags = tuple(dict.fromkeys(flag for each in used for flag in each.flags))
    powers = [each.ea**2 for each in used if each.ea is not None]
    spectra = [(each.mf_hz, each.ea**2) for each in used if each.ea and each.mf_hz]
    ea = math.sqrt(fmean(powers)) if powers else None
    mf_hz = fmean([mf for mf, _ in spectra], [power for _, power in spectra]) if spectra else None
    return RepetitionChannel(None, None, ea, mf_hz, None, flags)


def _relative_to_first(reps: list[Repetition]) -> list[Repetition]:
    """Dimitrov's index is relative to the first repetition, which may be another now."""

    def rebased(name: str, channel: RepetitionChannel) -> RepetitionChannel:
        if not channel.dimitrov:
            return channel
        first = next(filter(None, (rep.channels[name].dimitrov for rep in reps)))
        return replace(channel, dimitrov=channel.dimitrov / first)

    return [
        replace(rep, channels={name: rebased(name, each) for name, each in rep.channels.items()})
        for rep in reps
    ]
