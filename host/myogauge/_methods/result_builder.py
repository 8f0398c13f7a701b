"""How the chain's summaries become an Analysis."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from myogauge._core.recording import Marker, Reading
from myogauge._core.results import (
    Analysis,
    Forecast,
    Repetition,
    RepetitionChannel,
    Window,
    baseline_of,
)
from myogauge._methods.count_doubts import count_doubts
from myogauge._methods.hold_limits import with_withheld_reasons
from myogauge._methods.rep_limits import why_withheld
from myogauge._methods.sets import SetTracker
from myogauge_shared import summaries
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import (
    FLAG_NAMES,
    ChannelRepetition,
    ChannelWindow,
    RepetitionSummary,
    WindowSummary,
    mean_magnitude,
)


class ResultBuilder:
    """Gathers summaries as they come, from the wearable or from the chain on the host.

    Attributes:
        reps: All that were reported, even those that ``build`` leaves out as withdrawn.
    """

    def __init__(self, settings: Settings, rate_hz: float, inputs: Sequence[Input]) -> None:
        self.settings = settings
        self.rate_hz = rate_hz
        self.baseline = baseline_of(settings)
        self.units = {source.name: source.unit for source in inputs}
        self.mains_hz: dict[str, int | None] = dict.fromkeys(self.units)
        self.reps: list[Repetition] = []
        self.sets = SetTracker(settings, rate_hz, inputs)
        self._rep_summaries: list[RepetitionSummary] = []
        self.readings: list[Reading] = []
        self.windows: dict[str, list[Window]] = {name: [] for name in self.units}

    def add(self, summary: WindowSummary | RepetitionSummary) -> None:
        if isinstance(summary, RepetitionSummary):
            self.reps.append(self._repetition(summary))
            self._rep_summaries.append(summary)
            self.sets.add_repetition(summary)
            return
        self.sets.add_window(summary)
        t_s, left = summary.centre_index / self.rate_hz, _forecast(summary.time_left)
        for name, window in zip(self.units, summary.channels, strict=True):
            self.windows[name].append(_window(t_s, window, summary.force, left))
            self.mains_hz[name] = window.mains_hz

    def build(
        self,
        runtime: str,
        sample_count: int,
        lost_samples: int,
        markers: Iterable[Marker] = (),
        warnings: Iterable[str] = (),
        measured_fs_hz: float | None = None,
    ) -> Analysis:
        counted = [each for each in self._rep_summaries if not self.sets.is_withdrawn(each)]
        analysis = Analysis(
            runtime=runtime,
            settings=self.settings,
            fs_hz=self.rate_hz,
            duration_s=sample_count / self.rate_hz,
            lost_samples=lost_samples,
            baseline=self.baseline,
            units=dict(self.units),
            mains_hz=dict(self.mains_hz),
            reps=tuple(map(self._repetition, counted)),
            sets=self.sets.finish(),
            windows={name: tuple(windows) for name, windows in self.windows.items()},
            markers=tuple(markers),
            warnings=tuple(warnings),
            measured_fs_hz=measured_fs_hz,
            readings=tuple(self.readings),
        )
        doubts = (*count_doubts(analysis), *why_withheld(self.settings, self.rate_hz, counted))
        return with_withheld_reasons(replace(analysis, warnings=analysis.warnings + doubts))

    def _repetition(self, summary: RepetitionSummary) -> Repetition:
        return Repetition(
            summary.set_number,
            summary.number,
            summary.start_index / self.rate_hz,
            summary.end_index / self.rate_hz,
            dict(zip(self.units, map(_repetition_channel, summary.channels), strict=True)),
            _forecast(summary.reps_left),
        )


def _forecast(left: summaries.Forecast | None) -> Forecast | None:
    return Forecast(left.value, left.low, left.high) if left else None


def _window(
    t_s: float, window: ChannelWindow, force: float | None, left: Forecast | None
) -> Window:
    return Window(
        t_s,
        window.ea,
        window.mf_hz,
        window.fatigue,
        window.mf_drop,
        window.quadrant,
        window.active,
        _flag_names(window.flags),
        force,
        left,
    )


def _repetition_channel(channel: ChannelRepetition) -> RepetitionChannel:
    return RepetitionChannel(
        tuple(channel.poles) if channel.poles else None,
        mean_magnitude(channel.poles) if channel.poles else None,
        channel.ea,
        channel.mf_hz,
        channel.dimitrov,
        _flag_names(channel.flags),
    )


def _flag_names(flags: int) -> tuple[str, ...]:
    if not flags:
        return ()
    return tuple(dict.fromkeys(name for bit, name in enumerate(FLAG_NAMES) if flags >> bit & 1))
