"""The fatigue reading of each set and hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class SetChannel:
    """One muscle's fatigue in a set or hold, from the trend of its spectrum over all of it.

    Attributes:
        verdict: "fatigue", "none", or "undecided" where the evidence is too thin for either.
        level: From 0, fresh, to about 1, as at a typical failure. Under 2. None if undecided.
        mf_drop: The fall of the median frequency along its trend, as a fraction.

    Example:
        >>> myogauge.analyze("set.csv").sets[0].channels["synthetic"].verdict
        'fatigue'
    """

    verdict: str = "undecided"
    level: float | None = None
    mf_drop: float | None = None


@dataclass(frozen=True)
class SetResult:
    """One set of repetitions, or one hold. They are numbered together, from 1.

    Attributes:
        number: Its repetitions' ``set_number``.
        kind: "reps" or "hold".
        start_s, end_s: Seconds from the first sample.
        reps: How many repetitions it had. 0 for a hold.
        verdict, level, mf_drop: Those of the leading channel.
        leading_channel: The most tired, or else the strongest.
        channels: Each muscle's reading, by the channel's name.
        course: The level as it stood along the way, as pairs of seconds and level.
        reached_failure: Whether a correction notes that it did.
        rpe: How hard it felt, from 0 to 10, if a correction notes that.

    Example:
        >>> (curls,) = myogauge.analyze("set.csv").sets
        >>> curls.kind, curls.reps, curls.verdict
        ('reps', 10, 'fatigue')
    """

    number: int
    kind: str
    start_s: float
    end_s: float
    reps: int
    verdict: str
    level: float | None
    mf_drop: float | None
    leading_channel: str
    channels: Mapping[str, SetChannel]
    course: tuple[tuple[float, float | None], ...] = ()
    reached_failure: bool = False
    rpe: float | None = None

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


def with_channels(result: SetResult, channels: Mapping[str, SetChannel]) -> SetResult:
    """If the leading channel's reading is gone, the most tired of the others leads."""
    if channels.get(result.leading_channel) == result.channels[result.leading_channel]:
        return replace(result, channels=channels)
    name = max(channels, key=lambda name: _rank(channels[name]))
    return replace(
        result, **vars(channels[name]), leading_channel=name, channels=channels, course=()
    )


def hardest(sets: Sequence[SetResult]) -> SetResult | None:
    """The one with the most fatigue, or if none was judged the longest."""
    return max(sets, key=lambda each: (*_rank(each), each.duration_s), default=None)


def _rank(reading: SetChannel | SetResult) -> tuple[bool, float]:
    return reading.verdict == "fatigue", -1 if reading.level is None else reading.level
