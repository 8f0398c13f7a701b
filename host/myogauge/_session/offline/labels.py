"""Whose each file is, and how many repetitions its set would have had at failure."""

import os
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile
from operator import eq
from pathlib import Path, PureWindowsPath

from myogauge._core.errors import InputError
from myogauge._core.files import read_document
from myogauge._core.labels import folded
from myogauge._core.typed import number_in, read_rows

Label = tuple[str, int | None]


def labels_of(files: Sequence[Path], table: Path | None) -> dict[Path, Label]:
    """Without a table, a file's name starts with its person, as in anna_set3.csv.

    A session of a library is its person's, whatever it is called.
    """
    if table:
        return _labels_in(table, files)
    return {file: (_owner_of(file) or re.split(r"[-_ .]", file.name)[0], None) for file in files}


def _owner_of(file: Path) -> str | None:
    folders = Path(os.path.abspath(file)).parents
    if len(folders) > 2 and folders[1].name == "sessions":
        with suppress(InputError), read_document(folders[2] / "person.json", "person", 1) as fields:
            return str(fields["name"])
    return None


def _labels_in(path: Path, files: Sequence[Path]) -> dict[Path, Label]:
    rows: dict[tuple[str, ...], Label] = {}
    people: dict[str, str] = {}  # Two spellings would be left out as two people.
    for row in read_rows(path, ("file", "person"), ("reps_at_failure",)):
        total = number_in(typed) if (typed := row["reps_at_failure"]) else None
        if total is not None and total not in range(1, 1000):
            raise InputError(
                f"'{path}' gives {row['file']} '{typed}' as reps_at_failure. "
                "Give a whole number from 1 to 999."
            )
        named = PureWindowsPath(row["file"]).parts  # It takes either kind of slash.
        person = people.setdefault(folded(row["person"]), row["person"])
        label = (person, None if total is None else int(total))
        if rows.setdefault(named, label) != label:
            raise InputError(f"'{path}' has two rows for {row['file']} that differ. Keep one.")
    return {file: rows[_row_for(file, list(rows), path)] for file in files}


def _row_for(file: Path, rows: list[tuple[str, ...]], table: Path) -> tuple[str, ...]:
    """The row with the file's name. Of several, the one that shares most of its folders."""
    backwards = Path(unicodedata.normalize("NFC", os.path.abspath(file))).parts[::-1]
    shared = {row: len(list(takewhile(bool, map(eq, row[::-1], backwards)))) for row in rows}
    most = max(shared.values(), default=0)
    if not most:
        raise InputError(f"'{table}' has no row for {file.name}. Add one.")
    best, *others = (row for row in rows if shared[row] == most)
    if others:
        raise InputError(f"Several rows of '{table}' could mean {file}. Give each its folder.")
    return best
