"""How many sets to do, what ends each, and how long to rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.results import Forecast
from myogauge._core.sets import SetResult
from myogauge_shared.prescription import LIMITS, limit_reached
from myogauge_shared.settings import Settings

_RANGES = {
    "sets": ("The number of sets", 1, 20),
    "rest_s": ("The rest in seconds", 0, 3600),
    "beat_s": ("The beat in seconds", 0.25, 10),
    "reps": ("The number of repetitions", 1, 200),
    "duration_s": ("The time in seconds", 4, 3600),
    "level": ("The fatigue level", 0.1, 1.5),
    "mf_drop": ("The MF drop as a fraction", 0.01, 0.6),
    "reps_left": ("The number of repetitions left", 0, 20),
}


@dataclass(frozen=True)
class Prescription:
    """A set ends at the first of its ``limits``. With none, it lasts until it is stopped."""

    sets: int = 1
    rest_s: float = 90.0
    beat_s: float | None = None
    limits: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if unknown := set(self.limits) - set(LIMITS):
            raise InputError(f"A set cannot end at {min(unknown)!r}. Give: {', '.join(LIMITS)}.")
        for key, value in {**vars(self), **self.limits}.items():
            if key in _RANGES and value is not None:
                name, least, most = _RANGES[key]
                if not least <= value <= most:
                    raise InputError(f"{name} is {value:g}. Give {least:g} to {most:g}.")

    def check(self, settings: Settings) -> None:
        """Refuse a limit that could never give its cue."""
        if settings.task == "hold" and {"reps", "reps_left"} & set(self.limits):
            raise InputError("A hold has no repetitions. End it at a time, a level or an MF drop.")
        if "reps_left" in self.limits and not settings.model:
            raise InputError(
                "Repetitions left need a forecast. Choose one, or first review some sets of this "
                "exercise and note that they reached failure."
            )

    def cue(self, latest: SetResult | None, reps_left: Forecast | None) -> str | None:
        """The limit that the set under way has reached, in words."""
        if latest is None:
            return None
        left = reps_left.value if reps_left and latest.reps else None
        values = (latest.reps, latest.duration_s, latest.level, latest.mf_drop, left)
        name = limit_reached(dict(self.limits), values, latest.verdict == "fatigue")
        return name and self._in_words(name)

    def __str__(self) -> str:
        limits = " or ".join(map(self._in_words, self.limits))
        return f"Until {limits}" if limits else "Press Done when you have finished"

    def _in_words(self, name: str) -> str:
        limit = self.limits[name]
        return {
            "reps": wording.count(round(limit), "repetition"),
            "duration_s": f"{limit:g} s",
            "level": f"fatigue level {limit:g}",
            "mf_drop": f"an MF drop of {wording.percent(limit)}",
            "reps_left": f"{wording.count(round(limit), 'repetition')} left",
        }[name]
