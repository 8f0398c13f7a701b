"""What the library holds, and what its texts and numbers may be."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypedDict

from myogauge._core.errors import InputError

SESSION_KINDS = ("exercise", "reference", "calibration", "glove", "trunk")
CALIBRATION_KINDS = ("profile", "model", "fresh", "trunk")
SIDES = ("", "left", "right", "both")
LONGEST_NAME = 200
LONGEST_NOTES = 20_000

_MOST_MUSCLES = 64


@dataclass(frozen=True)
class Person:
    """Someone in a ``Library``.

    Attributes:
        id: What the library's methods take. It says nothing about the person.
        name, notes: As they were typed.
        sessions: How many there are.
        last_utc: When the latest started, in ISO 8601.

    Example:
        >>> myogauge.Library("clinic").add_person("Ben").sessions
        0
    """

    id: str
    name: str
    notes: str = ""
    sessions: int = 0
    last_utc: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


class Details(TypedDict, total=False):
    """What a person says about a session. A "reference" is a maximal or a standard effort."""

    kind: str
    exercise: str
    muscles: Sequence[str]
    side: str
    load: float | None
    load_unit: str
    notes: str
    extra: Mapping[str, Any]


@dataclass(frozen=True)
class Session:
    """One recording in a ``Library``.

    Attributes:
        id, person_id: What the library's methods take.
        started_utc: In ISO 8601.
        path: The recording, which every command and function opens.
        kind: "exercise", "calibration", "glove", "trunk", or "reference" for a maximal or a
            standard effort.
        exercise, muscles, load, load_unit: Only sessions that agree in these are compared.
        side: "left", "right", "both" or "".
        notes, extra: Your own words, and a small dict of your own.
        source: The name of the file that it was imported from.
        reading, settings: How an imported file is read and analysed.
        summary: Its main numbers. None until it is analysed, and once it has changed since.
        error: Why it could not be analysed.

    Example:
        >>> library = myogauge.Library("clinic")
        >>> library.import_session(library.add_person("Ben").id, "ben_1.csv").source
        'ben_1.csv'
    """

    id: str
    person_id: str
    started_utc: str
    path: Path
    kind: str = "exercise"
    exercise: str = ""
    muscles: Sequence[str] = ()
    side: str = ""
    load: float | None = None
    load_unit: str = ""
    notes: str = ""
    extra: Mapping[str, Any] = field(default_factory=dict)
    source: str | None = None
    reading: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] | None = None
    summary: Mapping[str, Any] | None = None
    error: str | None = None

    @property
    def date(self) -> str:
        """By this computer's time zone."""
        return datetime.fromisoformat(self.started_utc).astimezone().date().isoformat()

    @property
    def label(self) -> str:
        """Such as "2025-03-04, curl, left, 10 kg"."""
        load = "" if self.load is None else f"{self.load:g} {self.load_unit}".strip()
        return ", ".join(filter(None, (self.date, self.exercise, self.side, load)))

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "path": str(self.path)}


def checked_text(what: str, value: object, longest: int = LONGEST_NAME) -> str:
    if not isinstance(value, str) or len(value) > longest:
        raise InputError(f"The {what} cannot be stored. Give text of up to {longest:,} characters.")
    return value.encode(errors="replace").decode().strip()


def checked_person(name: object, notes: object) -> dict[str, str]:
    if not (name := checked_text("name", name)):
        raise InputError("The name is empty. Give a name, or a code that stands for the person.")
    return {"name": name, "notes": checked_text("notes", notes, LONGEST_NOTES)}


def checked_choice(what: str, value: object, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(
            f"The {what} is {value!r}. Choose from: {', '.join(filter(None, choices))}."
        )
    return str(value)


def checked_details(details: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _checked_detail(name, value) for name, value in details.items()}


def utc_of(moment: str | None = None) -> str:
    """In the one form that sorts as text. By default now; without a zone, local time."""
    try:
        when = datetime.now(UTC) if moment is None else datetime.fromisoformat(moment)
        when.astimezone()
        return when.astimezone(UTC).isoformat(timespec="microseconds")
    except (ValueError, TypeError, OverflowError, OSError):
        raise InputError(f"{moment!r} is not a date. Give one such as 2025-03-04T10:30.") from None


def _checked_detail(name: str, value: Any) -> Any:
    match name, value:
        case "kind", _:
            return checked_choice(name, value, SESSION_KINDS)
        case "side", _:
            return checked_choice(name, value, SIDES)
        case "exercise" | "load_unit", _:
            return checked_text(name, value)
        case "notes", _:
            return checked_text(name, value, LONGEST_NOTES)
        case "muscles", str():
            return _checked_detail(name, [value])
        case "muscles", [*muscles] if len(muscles) <= _MOST_MUSCLES:
            return list(filter(None, (checked_text("muscle", each) for each in muscles)))
        case "load", None:
            return None
        case "load", int() | float() if 0 <= value < math.inf:
            return float(value)
        case "extra", dict() if _is_small_json(value):
            return value
    raise InputError(
        f"A session's '{name}' cannot be {value!r:.60}. It takes a kind, an exercise, a list of "
        "muscles, a side, a load from 0 up, a load_unit, notes, and a small dict as extra."
    )


def _is_small_json(value: Any) -> bool:
    try:
        return len(json.dumps(value, allow_nan=False)) <= LONGEST_NOTES
    except (TypeError, ValueError, RecursionError):
        return False
