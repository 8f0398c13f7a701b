"""What the signal chain reports. Positions are ADC sample indices; an unknown value is None."""

import math

CLIPPED = 1
FLAT = 2
GAP = 4
MAINS = 8
LEAD_OFF = 16
ARTEFACT = 32
FORCE_RANGE = 64
SLIGHT_GAP = 128  # In place of GAP, when so little is missing that a profile can still judge.
# By bit, lowest first.
FLAG_NAMES = ("clipped", "flat", "gap", "mains", "lead_off", "artefact", "force_range", "gap")

# Luttmann's joint analysis of spectrum and amplitude (JASA).
QUADRANTS = ("fatigue", "more_force", "less_force", "recovery")

VERDICTS = ("undecided", "none", "fatigue")
UNDECIDED, NO_FATIGUE, FATIGUE = range(3)
# What looked like a set is withdrawn when the real work follows, which then takes its number.
UNDER_WAY, ENDED, WITHDRAWN = range(3)


class Forecast:
    """The likeliest amount left, and the bounds of its 80 % interval."""

    def __init__(self, value: float, low: float, high: float) -> None:
        self.value = value
        self.low = low
        self.high = high


class ChannelWindow:
    """About one second of one channel.

    ``fatigue``, ``mf_drop`` (a fraction of the fresh median frequency) and ``quadrant`` are None
    at rest, under a flag, and until there is a baseline. ``mains_hz`` is the hum
    being removed.
    """

    def __init__(
        self,
        ea: float | None,
        mf_hz: float | None,
        flags: int = 0,
        mains_hz: int | None = None,
        active: bool = False,
        fatigue: float | None = None,
        mf_drop: float | None = None,
        quadrant: str | None = None,
    ) -> None:
        self.ea = ea
        self.mf_hz = mf_hz
        self.flags = flags
        self.mains_hz = mains_hz
        self.active = active
        self.fatigue = fatigue
        self.mf_drop = mf_drop
        self.quadrant = quadrant


class ChannelReading:
    """One channel's fatigue in a set or hold. ``verdict`` is a place in ``VERDICTS``."""

    def __init__(
        self, verdict: int = UNDECIDED, level: float | None = None, mf_drop: float | None = None
    ) -> None:
        self.verdict = verdict
        self.level = level
        self.mf_drop = mf_drop


class SetSummary:
    """A set so far, or with no ``reps`` a hold. The reading of channel ``leader`` is its own."""

    def __init__(
        self,
        number: int,
        start_index: int,
        end_index: int,
        reps: int,
        state: int,
        channels: list[ChannelReading],
        leader: int,
    ) -> None:
        self.number = number
        self.start_index = start_index
        self.end_index = end_index
        self.reps = reps
        self.state = state
        self.channels = channels
        self.leader = leader


class WindowSummary:
    """Every channel's window around one sample index. ``force`` is a fraction of MVC.

    ``sets`` has any news of sets and holds. It is None from firmware that does not read them.
    """

    def __init__(
        self,
        centre_index: int,
        channels: list[ChannelWindow],
        force: float | None = None,
        time_left: Forecast | None = None,
        sets: tuple[SetSummary, ...] | None = (),
    ) -> None:
        self.centre_index = centre_index
        self.channels = channels
        self.force = force
        self.time_left = time_left
        self.sets = sets


class ChannelRepetition:
    """One repetition on one channel.

    ``poles`` holds five (real, imaginary) pairs in Byerly's order. ``dimitrov`` is relative to
    the set's first repetition. ``flags`` gathers the flags of the windows that were used.
    """

    def __init__(
        self,
        poles: list[tuple[float, float]] | None,
        ea: float | None,
        mf_hz: float | None,
        dimitrov: float | None,
        flags: int = 0,
    ) -> None:
        self.poles = poles
        self.ea = ea
        self.mf_hz = mf_hz
        self.dimitrov = dimitrov
        self.flags = flags


def mean_magnitude(poles: list[tuple[float, float]]) -> float:
    """Byerly's A_k."""
    return sum(math.sqrt(re * re + im * im) for re, im in poles) / len(poles)


class RepetitionSummary:
    """One repetition. Sets, and repetitions within a set, are numbered from 1."""

    def __init__(
        self,
        set_number: int,
        number: int,
        start_index: int,
        end_index: int,
        channels: list[ChannelRepetition],
        reps_left: Forecast | None = None,
    ) -> None:
        self.set_number = set_number
        self.number = number
        self.start_index = start_index
        self.end_index = end_index
        self.channels = channels
        self.reps_left = reps_left
