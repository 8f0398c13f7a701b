"""The frozen results of a recording."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from statistics import median
from typing import Any

from myogauge._core.corrections import Correction
from myogauge._core.errors import listed
from myogauge._core.outline import Outline
from myogauge._core.presenting import Presentable
from myogauge._core.recording import Marker, Reading
from myogauge._core.sets import SetResult, hardest
from myogauge_shared.settings import Settings

_FINAL_WINDOWS = 6

_BASELINES = {
    "reps": "Not calibrated: the EA/MF index is relative to the first two repetitions of each "
    "set, or the first four seconds of each hold.",
    "hold": "Not calibrated: the EA/MF index is relative to the hold's first four steady seconds.",
}


@dataclass(frozen=True)
class Forecast:
    """The likeliest amount left, and the bounds of its 80 % interval.

    Attributes:
        value: In repetitions or in seconds.
        low, high: In the same unit.

    Example:
        >>> analysis = myogauge.analyze("set.csv", myogauge.Settings(model="biceps-curl"))
        >>> left = analysis.reps[4].reps_left
        >>> left.low < left.value < left.high
        True
    """

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Window:
    """About one second of one channel. An unknown value is None.

    Attributes:
        t_s: The window's centre, in seconds.
        ea: Electrical activity: the RMS amplitude, in the channel's unit.
        mf_hz: The median frequency, in Hz.
        fatigue: Seibt and Schneider's index. None at rest, under a flag, or before a baseline.
        mf_drop: The fall of the median frequency, as a fraction of its fresh value.
        quadrant: "fatigue", "more_force", "less_force" or "recovery" (Luttmann's JASA).
        active: Whether the muscle is working.
        flags: What makes the window doubtful.
        force: The fraction of MVC, where there is a profile. The same on every channel.
        time_left: Seconds until the first muscle is exhausted. The same on every channel.
        relative_heart_rate: As a multiple of that at the start, if the recording has a heart rate.

    Example:
        >>> working = [w for w in myogauge.analyze("set.csv").windows["synthetic"] if w.active]
    """

    t_s: float
    ea: float | None
    mf_hz: float | None
    fatigue: float | None
    mf_drop: float | None
    quadrant: str | None
    active: bool
    flags: tuple[str, ...]
    force: float | None = None
    time_left: Forecast | None = None
    relative_heart_rate: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "time_left": self.time_left and dict(vars(self.time_left))}


@dataclass(frozen=True)
class RepetitionChannel:
    """One repetition on one channel.

    Attributes:
        poles: The AR(5) poles as (real, imaginary), in the order of Byerly et al.
        mean_pole_magnitude: Their mean distance from the origin.
        ea: The RMS amplitude over the repetition, in the channel's unit.
        mf_hz: The median frequency, in Hz.
        dimitrov: Dimitrov's index M(-1)/M(5), relative to the set's first sound repetition.
        flags: What makes these values doubtful.

    Example:
        >>> len(myogauge.analyze("set.csv").reps[0].channels["synthetic"].poles)
        5
    """

    poles: tuple[tuple[float, float], ...] | None
    mean_pole_magnitude: float | None
    ea: float | None
    mf_hz: float | None
    dimitrov: float | None
    flags: tuple[str, ...]


@dataclass(frozen=True)
class Repetition:
    """One repetition. Sets, and repetitions within a set, are numbered from 1.

    Attributes:
        set_number, number: Its set, and its place in that.
        start_s, end_s: Seconds from the first sample.
        channels: What was measured, by the channel's name.
        reps_left: The forecast after it, if there is a model.

    Example:
        >>> myogauge.analyze("set.csv").reps[-1].number
        10
    """

    set_number: int
    number: int
    start_s: float
    end_s: float
    channels: Mapping[str, RepetitionChannel]
    reps_left: Forecast | None = None

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    def to_dict(self) -> dict[str, Any]:
        return {
            **vars(self),
            "channels": {name: dict(vars(channel)) for name, channel in self.channels.items()},
            "reps_left": self.reps_left and dict(vars(self.reps_left)),
            "duration_s": self.duration_s,
        }


@dataclass(frozen=True)
class Analysis(Presentable):
    """Everything that the signal chain found in one recording.

    Its tables are "reps", "windows", "sets" and "summary", each with a row for every channel. Its
    figures are "course", "signal" and, where they apply, "slopes", "poles", "forecast",
    "endurance" and "curves".

    Attributes:
        runtime: What computed the results, as it reported itself.
        settings: Those that were used.
        fs_hz: The rate at which the chain was fed, in Hz.
        duration_s: The recording's length in seconds.
        lost_samples: Sampling instants at which any EMG channel is missing.
        baseline: A sentence that says what the EA/MF index is measured against.
        units: Each channel's unit of amplitude.
        mains_hz: The hum that was removed from each channel, in Hz, if any was found.
        reps: Every repetition, in order.
        windows: Each channel's windows, by its name.
        markers: The recording's notes.
        warnings: What was assumed or is in doubt, in sentences.
        measured_fs_hz: The rate in Hz by the wearable's own clock, where there was a wearable.
        readings: What the host's live analyses found during the recording.
        sets: Each set and hold, with its fatigue reading.
        start_s: Where the analysed part begins, in seconds. 0, unless a span was chosen.
        corrections: The recording's, which these results follow.
        reference_ea: Each channel's EA in a maximal or reference effort, if one was given.
        outlines: Each channel's signal as a report draws it.

    Example:
        >>> analysis = myogauge.analyze("set.csv")
        >>> analysis.leading_channel, len(analysis.reps)
        ('synthetic', 10)
    """

    runtime: str
    settings: Settings
    fs_hz: float
    duration_s: float
    lost_samples: int
    baseline: str
    units: Mapping[str, str]
    mains_hz: Mapping[str, int | None]
    reps: tuple[Repetition, ...]
    windows: Mapping[str, tuple[Window, ...]]
    markers: tuple[Marker, ...] = ()
    warnings: tuple[str, ...] = ()
    measured_fs_hz: float | None = None
    readings: tuple[Reading, ...] = ()
    sets: tuple[SetResult, ...] = ()
    start_s: float = 0.0
    corrections: tuple[Correction, ...] = ()
    reference_ea: Mapping[str, float] = field(default_factory=dict)
    outlines: Mapping[str, Outline] = field(default_factory=dict, compare=False)

    @property
    def leading_channel(self) -> str:
        """The one that every view leads with: the most tired, or else the most active."""
        result = hardest(self.sets)
        if result and result.mf_drop is not None and not index_leads(self.settings):
            return result.leading_channel
        ends = {name: self.final_fatigue(name) for name in self.windows}
        return most_tired(ends) or max(
            self.windows,
            key=lambda name: sum(w.ea or 0 for w in self.windows[name] if w.active and not w.flags),
        )

    def final_fatigue(self, channel: str) -> tuple[float, float] | None:
        """A muscle's EA/MF index in the last three judged seconds of the last set or hold.

        Args:
            channel: Its name.

        Returns:
            The median fatigue index and MF drop, or None if no window was judged.

        Raises:
            KeyError: There is no such channel.

        Example:
            >>> index, mf_drop = myogauge.analyze("set.csv").final_fatigue("synthetic")
        """
        if not (final := final_windows(self, channel)):
            return None
        return median(w.fatigue or 0 for w in final), median(w.mf_drop or 0 for w in final)

    def __repr__(self) -> str:
        result = hardest(self.sets)
        return self._brief(
            task=self.settings.task,
            duration_s=self.duration_s,
            channels=f"[{listed(list(self.windows))}]",
            reps=len(self.reps),
            sets=len(self.sets),
            verdict=result and result.verdict,
            level=result and result.level,
            warnings=len(self.warnings),
        )

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {
            **{key: value for key, value in vars(self).items() if key != "outlines"},
            "settings": self.settings.to_dict(),
            "model": self.settings.model
            and {"name": self.settings.model.name, **self.settings.model.about},
            "sets": [asdict(each) for each in self.sets],
            "reps": [rep.to_dict() for rep in self.reps],
            "windows": {
                name: [window.to_dict() for window in windows]
                for name, windows in self.windows.items()
            },
            "readings": [asdict(reading) for reading in self.readings],
            "markers": [asdict(marker) for marker in self.markers],
            "corrections": [{**each.to_dict(), "text": str(each)} for each in self.corrections],
        }


def final_windows(analysis: Analysis, channel: str) -> list[Window]:
    """Whatever the muscle did after the last set or hold is left out."""
    judged = [window for window in analysis.windows[channel] if window.fatigue is not None]
    within = [w for w in judged if analysis.sets and w.t_s <= analysis.sets[-1].end_s]
    return (within or judged)[-_FINAL_WINDOWS:]


def is_added(analysis: Analysis, rep: Repetition) -> bool:
    """Whether a correction made it."""
    return any(c.kind == "add_rep" and c.start_s == rep.start_s for c in analysis.corrections)


def shifted(analysis: Analysis, start_s: float) -> Analysis:
    """The analysis of a part that begins at ``start_s``, in the whole recording's times."""

    def moved(each: Any, *times: str) -> Any:
        return replace(each, **{name: getattr(each, name) + start_s for name in times})

    return replace(
        analysis,
        start_s=start_s,
        reps=tuple(moved(rep, "start_s", "end_s") for rep in analysis.reps),
        windows={n: tuple(moved(w, "t_s") for w in ws) for n, ws in analysis.windows.items()},
        markers=tuple(moved(marker, "t_s") for marker in analysis.markers),
        sets=tuple(
            replace(
                moved(each, "start_s", "end_s"),
                course=tuple((t_s + start_s, level) for t_s, level in each.course),
            )
            for each in analysis.sets
        ),
    )


def most_tired(fatigues: Mapping[str, tuple[float, float] | None]) -> str | None:
    """The channel with the highest index, and then MF drop. None if none was judged."""
    judged = {name: fatigue for name, fatigue in fatigues.items() if fatigue}
    return max(judged, key=judged.__getitem__, default=None)


def baseline_of(settings: Settings) -> str:
    profile, model = settings.profile, settings.model
    if profile and profile.needs_force:
        force = "the measured force" if settings.load is None else f"{settings.load:.0%} of MVC"
        sentence = f"Calibrated: fatigue is relative to '{profile.name}' when fresh, at {force}."
    elif settings.task == "hold" and (fitted := profile or model):
        sentence = f"Fatigue is relative to the hold's start, and scaled by '{fitted.name}'."
    else:
        return _BASELINES[settings.task]
    return sentence + (" 1 means exhausted." if is_scaled(settings) else "")


def index_leads(settings: Settings) -> bool:
    """Whether a person's profile gives the EA/MF index more meaning than the level has."""
    return bool(settings.profile) and is_scaled(settings)


def is_scaled(settings: Settings) -> bool:
    """Whether the index has been fitted to reach 1 at exhaustion."""
    muscles = settings.profile.muscles.values() if settings.profile else ()
    models = [settings.model] if settings.model else [muscle.hold_model for muscle in muscles]
    return bool(models) and all(getattr(model, "exponents", None) for model in models)
