"""What a person says about a recording, in a file beside it (docs/stored-formats.md)."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any, Literal

from .errors import InputError
from .files import read_document, write_document
from .inputs import note_inputs, tracking_inputs

FORMAT_VERSION = 1
MOST_CORRECTIONS = 1000
ENDING = ".corrections.json"

_FORMAT = "list of corrections"
_HIGHEST_RPE = 10
_LARGEST = 1e9
# By kind: the fields that it needs, those that it may have besides, and its sentence.
_KINDS = {
    "add_rep": ({"start_s", "end_s"}, set(), "Added a repetition from {start_s:g} to {end_s:g} s."),
    "remove_rep": ({"start_s"}, set(), "Removed the repetition at {start_s:g} s."),
    "trim": ({"start_s", "end_s"}, set(), "Kept only {start_s:g} to {end_s:g} s."),
    "leave_out": ({"channel"}, set(), "Left out the channel '{channel}'."),
    "failure": (set(), {"start_s"}, "Noted that {work} reached failure."),
    "effort": ({"rpe"}, {"start_s"}, "Noted that {work} felt like {rpe:g} out of 10."),
}


@dataclass(frozen=True)
class Correction:
    """A change to a recording's results, or a note on them. ``str`` gives it as a sentence.

    Attributes:
        kind: "add_rep", "remove_rep", "trim" (keep a span), "leave_out", "failure" or "effort".
        start_s: In seconds: where the new repetition or the kept span starts; or any moment of
            the repetition to remove; or of the set or hold to note, which by default is the last.
        end_s: Where the new repetition or the kept span ends, in seconds.
        channel: The one to leave out.
        rpe: How hard the effort felt, on Borg's scale from 0 to 10.

    Raises:
        InputError: The fields do not suit the kind.

    Example:
        >>> print(myogauge.Correction("trim", 2, 30))
        Kept only 2 to 30 s.
    """

    kind: Literal["add_rep", "remove_rep", "trim", "leave_out", "failure", "effort"]
    start_s: float | None = None
    end_s: float | None = None
    channel: str | None = None
    rpe: float | None = None

    def __post_init__(self) -> None:
        if not (isinstance(self.kind, str) and self.kind in _KINDS):
            raise InputError(f"{self.kind!r} is no correction. Choose from: {', '.join(_KINDS)}.")
        needed, optional, _ = _KINDS[self.kind]
        given = set(self.to_dict()) - {"kind"}
        if not needed <= given <= needed | optional:
            fields = " and ".join(sorted(needed | optional, reverse=True))
            raise InputError(f"'{self.kind}' takes {fields}. Give that, and nothing else.")
        for name in given - {"channel"}:
            value = getattr(self, name)
            is_number = isinstance(value, Real)
            if not (is_number and 0 <= value <= _LARGEST):
                raise InputError(
                    f"The correction's {name} is {value!r:.20}. Give a number from 0 up."
                )
            object.__setattr__(self, name, float(value))
        if self.end_s is not None and self.end_s <= (self.start_s or 0):
            raise InputError("The correction's span is empty. Give the start before the end.")
        if (self.rpe or 0) > _HIGHEST_RPE:
            raise InputError(f"The effort is {self.rpe:g}. Give 0, rest, to 10, the hardest.")
        if not isinstance(self.channel, str | None):
            raise InputError(f"The channel is {self.channel!r}. Give its name.")

    def __str__(self) -> str:
        fields = {k: round(v, 2) if isinstance(v, float) else v for k, v in vars(self).items()}
        work = "the last set" if self.start_s is None else f"the set at {fields['start_s']:g} s"
        return _KINDS[self.kind][2].format(work=work, **fields)

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


class OutdatedCorrectionsError(InputError):
    """The recording has been replaced since they were made."""


def notes_on(corrections: Sequence[Correction]) -> list[str]:
    return [f"Correction: {each}" for each in corrections]


def within(corrections: Sequence[Correction], start_s: float, end_s: float) -> Iterator[Correction]:
    """Those that bear on a part of the recording, in the part's own times."""
    for each in corrections:
        if each.start_s is None:
            yield each
        elif each.kind == "trim" and each.end_s and each.end_s > start_s and each.start_s < end_s:
            yield replace(each, start_s=max(each.start_s - start_s, 0), end_s=each.end_s - start_s)
        elif start_s <= each.start_s < end_s and (each.end_s or 0) <= end_s:
            yield replace(
                each, start_s=each.start_s - start_s, end_s=each.end_s and each.end_s - start_s
            )


def file_beside(recording: Path) -> Path:
    return recording.with_name(recording.name + ENDING)


def load_corrections(recording: Path) -> tuple[Correction, ...]:
    file = file_beside(recording)
    try:
        if not file.is_file():
            return ()
    except OSError:  # The name is too long to have one.
        return ()
    from .corrections_schema import CorrectionsFile

    note_inputs(file)
    with read_document(file, _FORMAT, FORMAT_VERSION) as stored:
        fields = CorrectionsFile.checked(stored)
        if len(fields["corrections"]) > MOST_CORRECTIONS:
            raise ValueError(f"it has over {MOST_CORRECTIONS:,}")
        if fields["sha256"] != _digest(recording):
            raise OutdatedCorrectionsError(
                f"'{file}' does not apply, since the recording has changed since it was made. "
                "Move it away or delete it."
            )
        try:
            return tuple(Correction(**each) for each in fields["corrections"])
        except InputError as error:
            raise ValueError(error) from None


def save_corrections(recording: Path, corrections: Sequence[Correction]) -> None:
    if len(corrections) > MOST_CORRECTIONS:
        raise InputError(f"'{recording}' has {MOST_CORRECTIONS:,} corrections. Undo some first.")
    if not corrections:
        file_beside(recording).unlink(missing_ok=True)
        return
    fields = {"sha256": _digest(recording), "corrections": [c.to_dict() for c in corrections]}
    with tracking_inputs():  # This alone may replace the file that it has read.
        write_document(file_beside(recording), _FORMAT, FORMAT_VERSION, fields, overwrite=True)


def _digest(recording: Path) -> str:
    with recording.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
