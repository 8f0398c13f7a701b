"""The sets and holds of a recording, from its summaries.

The wearable's own readings count. Where there is none, as from the first firmware or after a
power cut, the wearable's code works it out here.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat

from myogauge._core.sets import SetChannel, SetResult
from myogauge_shared.chain.layout import Layout
from myogauge_shared.chain.sets import SetReader
from myogauge_shared.chain.trend import Trends
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import (
    UNDER_WAY,
    VERDICTS,
    WITHDRAWN,
    ChannelReading,
    RepetitionSummary,
    SetSummary,
    WindowSummary,
)


@dataclass
class _Progress:
    """The latest reading of one set or hold, and its levels by sample index."""

    latest: SetSummary
    levels: dict[int, float | None] = field(default_factory=dict)

    def is_of(self, summary: SetSummary) -> bool:
        """False for the withdrawn set or hold that had this number before."""
        is_same_kind = bool(summary.reps) == bool(self.latest.reps)
        return is_same_kind and summary.end_index > self.latest.start_index

    def add(self, summary: SetSummary) -> None:
        self.levels[summary.end_index] = summary.channels[summary.leader].level
        if not 0 < summary.reps < self.latest.reps:
            self.latest = summary


class SetTracker:
    """Takes repetitions in order and readings in order, however the two are interleaved."""

    def __init__(self, settings: Settings, rate_hz: float, inputs: Sequence[Input]) -> None:
        self._rate_hz = rate_hz
        self._inputs = inputs
        self._sets: dict[int, _Progress] = {}
        self._withdrawn_until: dict[int, int] = {}
        self._trends = Trends(inputs, is_hold=False)
        self._first: RepetitionSummary | None = None
        layout = Layout(rate_hz, settings.band_hz)
        self._replay = SetReader(inputs, layout, True) if settings.task == "hold" else None

    def add_window(self, summary: WindowSummary) -> None:
        if summary.sets is not None:
            self.add_readings(summary.sets)
        elif self._replay:
            self.add_readings(self._replay.add_window(summary))

    def add_repetition(self, summary: RepetitionSummary) -> None:
        if not self._first or summary.number == 1 or summary.set_number != self._first.set_number:
            self._first = summary
            self._trends.restart()
            self._sets.pop(summary.set_number, None)
        self._trends.add(summary.number, summary.channels)
        span = (summary.set_number, self._first.start_index, summary.end_index, summary.number)
        self.add_readings([SetSummary(*span, UNDER_WAY, *self._trends.read())])

    def add_readings(self, summaries: Iterable[SetSummary]) -> None:
        for summary in summaries:
            if summary.state == WITHDRAWN and summary.reps:
                self._withdrawn_until[summary.number] = summary.end_index
            progress = self._sets.setdefault(summary.number, _Progress(summary))
            if not progress.is_of(summary):
                continue
            progress.add(summary)
            if summary.state == WITHDRAWN:
                del self._sets[summary.number]

    def is_withdrawn(self, summary: RepetitionSummary) -> bool:
        return summary.end_index <= self._withdrawn_until.get(summary.set_number, -1)

    def latest(self) -> SetResult | None:
        return self._result(self._sets[max(self._sets)]) if self._sets else None

    def finish(self) -> tuple[SetResult, ...]:
        if self._replay:
            self.add_readings(self._replay.close())
        return tuple(self._result(self._sets[number]) for number in sorted(self._sets))

    def _result(self, progress: _Progress) -> SetResult:
        summary, rate_hz = progress.latest, self._rate_hz
        # A wearable may analyse only its first channels.
        readings = chain(summary.channels, repeat(ChannelReading()))
        channels = {
            source.name: SetChannel(VERDICTS[each.verdict], each.level, each.mf_drop)
            for source, each in zip(self._inputs, readings, strict=False)
        }
        leader = self._inputs[summary.leader].name
        return SetResult(
            number=summary.number,
            kind="reps" if summary.reps else "hold",
            start_s=summary.start_index / rate_hz,
            end_s=summary.end_index / rate_hz,
            reps=summary.reps,
            **vars(channels[leader]),
            leading_channel=leader,
            channels=channels,
            course=tuple((k / rate_hz, level) for k, level in sorted(progress.levels.items())),
        )
