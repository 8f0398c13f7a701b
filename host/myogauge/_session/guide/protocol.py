"""A protocol, as its TOML file gives it. docs/live-page.md describes the file."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError

FORMAT_VERSION = 1
BUNDLED = Path(__file__).with_name("protocols")
COUNTDOWN_S = 3.0  # It is recorded too, and shows what the sensors read at rest.
RELAXING_S = 1.0
MAX_STEPS = 200

# The roles of the steps that each result is made from.
RESULTS = {
    "electrodes": ("rest", "contraction"),
    "mvc": ("maximal",),
    "profile": ("maximal", "level", "hold"),
    "analysis": ("maximal", "set", "hold"),
    "fsi": ("maximal", "grip", "movement"),
    "trunk": ("trunk-maximal", "trunk-task", "trunk-validation"),
}

_LONGEST_S = 3600
_MAX_FILE_BYTES = 100_000


@dataclass(frozen=True)
class Step:
    """One recording.

    Attributes:
        seconds: Of work. With none, it lasts until the user ends it.
        force: The target, as a fraction of MVC.
        cues: Shown in turn, for ``cue_s`` each.
        rest_s: Before the next step.
    """

    prompt: str
    role: str
    seconds: float | None = None
    force: float | None = None
    cues: tuple[str, ...] = ()
    cue_s: float = 1.0
    rest_s: float = 0.0

    @property
    def title(self) -> str:
        return f"{self.prompt}: {self.cues[0].lower()}" if len(self.cues) == 1 else self.prompt

    @property
    def task(self) -> str:
        return "reps" if self.role in ("set", "movement") else "hold"

    def cue_at(self, worked_s: float) -> str | None:
        return self.cues[int(worked_s / self.cue_s) % len(self.cues)] if self.cues else None


@dataclass(frozen=True)
class Protocol:
    title: str
    result: str
    steps: tuple[Step, ...]


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUNDLED.glob("*.toml"))}


def load_protocol(name_or_path: str) -> Protocol:
    path = bundled().get(name_or_path, Path(name_or_path))
    if not path.is_file() or path.stat().st_size > _MAX_FILE_BYTES:
        raise InputError(
            f"There is no protocol '{name_or_path}'. Give a TOML file under 100 kB, "
            f"or one of: {', '.join(bundled())}."
        )
    try:
        fields = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        if fields.get("version", FORMAT_VERSION) > FORMAT_VERSION:
            raise InputError(f"'{path}' is from a newer Myogauge. Upgrade this one.")
        return _protocol(fields)
    except KeyError as error:
        raise InputError(f"The protocol '{path}' lacks {error}. Add it.") from None
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"The protocol '{path}' cannot be used ({error}). Correct it.") from None


def _protocol(fields: dict[str, Any]) -> Protocol:
    result = fields["result"]
    if result not in RESULTS:
        raise ValueError(f"the result must be one of {', '.join(RESULTS)}")
    steps = [
        _step(step, RESULTS[result])
        for part in fields["parts"]
        for step in part["steps"] * min(part.get("rounds", 1), MAX_STEPS + 1)
    ]
    if not 0 < len(steps) <= MAX_STEPS:
        raise ValueError(f"it must have 1 to {MAX_STEPS} steps")
    return Protocol(str(fields["title"]), result, tuple(steps))


def _step(fields: dict[str, Any], roles: tuple[str, ...]) -> Step:
    step = Step(**{**fields, "cues": tuple(map(str, fields.get("cues", ())))})
    if step.role not in roles:
        raise ValueError(f"for this result a role must be one of {', '.join(roles)}")
    times_s = (1 if step.seconds is None else step.seconds, step.cue_s, step.rest_s + 1)
    if not all(0.2 <= time_s <= _LONGEST_S for time_s in times_s):
        raise ValueError(f"times must lie between 0.2 and {_LONGEST_S} s")
    if step.force is not None and not 0 < step.force <= 1:
        raise ValueError("a force must be a fraction of MVC, such as 0.4")
    return step
