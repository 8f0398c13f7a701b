"""A protocol, as its TOML file gives it. docs/guided-protocols.md describes the file."""

import re
import tomllib
from dataclasses import dataclass
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError
from myogauge._core.files import read_bytes
from myogauge._core.typed import decoded, key_of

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
    warnings: tuple[str, ...] = ()


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(BUNDLED.glob("*.toml"))}


def load_protocol(name_or_path: str) -> Protocol:
    path = bundled().get(name_or_path, Path(name_or_path))
    if not path.is_file():
        raise InputError(
            f"There is no protocol '{name_or_path}'. Give a TOML file, "
            f"or one of: {', '.join(bundled())}."
        )
    try:
        fields = _parsed(decoded(read_bytes(path, _MAX_FILE_BYTES)))
        version = next((value for key, value in fields.items() if key_of(key) == "version"), 0)
        if isinstance(version, int) and version > FORMAT_VERSION:
            raise InputError(f"'{path}' is from a newer Myogauge. Upgrade this one.")
        return _protocol(fields)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The protocol '{path}' cannot be used ({error}). Correct it.") from None


def _parsed(text: str) -> dict[str, Any]:
    lines = re.split(r"\r\n|\r|\n", text.replace("\xa0", " "))
    try:
        return tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError as error:
        if not (number := re.search(r"at line (\d+)", str(error))):
            raise
        line = lines[int(number[1]) - 1].strip()
        cause = (
            'use straight quotes, "' if re.search("[“”„‘’]", line) else str(error).split(" (")[0]
        )
        raise ValueError(f"line {number[1]}, {line[:80]!r}: {cause}") from None


def _protocol(document: dict[str, Any]) -> Protocol:
    from .schemas import KEYS, ProtocolFile

    notes = _take_notes(document, KEYS)
    fields = ProtocolFile.checked(document)
    result, steps = fields["result"], []
    if result not in RESULTS:
        raise ValueError(f"the result must be one of {', '.join(RESULTS)}")
    for part in fields["parts"]:
        own = [Step(**step | {"cues": tuple(step.get("cues", ()))}) for step in part["steps"]]
        steps += own * min(part.get("rounds", 1), MAX_STEPS + 1)
    if not 0 < len(steps) <= MAX_STEPS:
        raise ValueError(f"it must have 1 to {MAX_STEPS} steps")
    if wrong := [step.role for step in steps if step.role not in RESULTS[result]]:
        roles = ", ".join(RESULTS[result])
        raise ValueError(f"for this result a role must be one of {roles}, not '{wrong[0][:40]}'")
    warnings = (f"The protocol's key '{key}' has no effect. Put # before a note." for key in notes)
    return Protocol(fields["title"], result, tuple(steps), tuple(warnings))


def _take_notes(document: dict[str, Any], known: list[str]) -> list[str]:
    """Removes words or a date under a key like no known one, such as ``author``.

    The first release passed over these, outside the steps, so files that have them must open.
    """
    parts, notes = document.get("parts"), []
    for table in [document, *(parts if isinstance(parts, list) else ())]:
        for key, value in list(table.items()) if isinstance(table, dict) else ():
            is_note = isinstance(value, date) or (isinstance(value, str) and not value.isdigit())
            is_misplaced_title = table is not document and key == "title"
            if is_note and (
                is_misplaced_title or not get_close_matches(key_of(key), known, 1, 0.75)
            ):
                notes.append(key)
                del table[key]
    return list(dict.fromkeys(notes))
