"""Finds the names and units of a plain table among its title rows and comments."""

import math
import re
from collections import Counter
from dataclasses import dataclass

from myogauge._core.errors import InputError
from myogauge._core.recording import Kind

from . import names
from .dialect import COMMENT_MARKS, clock_seconds
from .text import TextTable

_STATED_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _]?(?:rate|freq\w*)|\bfs(?:_hz)?)\W*(?:hz\W*)?"
    r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) ?(khz)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Label:
    """What stands above a column. ``clock`` is set where its cells are times of day.

    ``kind`` is set where the format says what the column measures.
    """

    name: str
    unit: str | None
    clock: bool = False
    kind: Kind | None = None


@dataclass(frozen=True)
class Header:
    """The number of lines above the data, a label for each column, and a title's stated rate."""

    lines: int
    labels: list[Label]
    fs_hz: float | None


def line_starting(table: TextTable, start: str, format_name: str) -> int:
    """The index of the first line that starts so, which a format's header must have."""
    for index, line in enumerate(table.lines):
        if line.lstrip('" ').lower().startswith(start.lower()):
            return index
    raise InputError(
        f"The {format_name} header has no line that starts with {start!r}. "
        "Export the recording again."
    )


def find(table: TextTable) -> Header:
    start, width = _data_start(table)
    above = [
        table.dialect.split(re.sub(r"^(#|%|//)\s*(?![,;\t])", "", line.lstrip(" ")))
        for line in table.lines[:start]
    ]
    rows = [row for row in above if _could_name(row, width)]
    cells, units = rows[-1] if rows else [], list[str]()
    if len(rows) > 1 and all(names.is_unit(c) or not names.standard_unit(c) for c in rows[-1]):
        cells, units = rows[-2:]
    if cells and len(cells) < width:
        indent = _unheaded_columns(table, start, cells, width)
        cells, units = indent + cells, indent + units
    labels = []
    for position in range(max(width, len(trimmed(cells)))):
        name, unit = names.split_label(_cell(cells, position))
        below = [_cell(row, position) for row in table.head[start : start + 20]]
        clock = any(clock_seconds(cell) is not None for cell in below)
        labels.append(Label(name, unit or names.standard_unit(_cell(units, position)), clock))
    stated = _STATED_RATE.search("\n".join(table.lines[:start]))
    fs_hz = stated and float(stated[1].replace(",", ".")) * (1000 if stated[2] else 1)
    return Header(start, labels, fs_hz)


def _data_start(table: TextTable) -> tuple[int, int]:
    """The index of the first line of data, and the usual number of cells in one."""
    rows = {
        index: [table.dialect.number(cell) for cell in cells]
        for index, cells in enumerate(table.head)
        if any(cells) and not _is_comment(table, cells[0])
    }
    numeric = {i: row for i, row in rows.items() if any(map(_is_number, row))}
    if not numeric:
        raise InputError(
            "The file has no rows of numbers. Export the recording as a table with "
            "one column for each channel."
        )
    body = list(numeric.values())[len(numeric) // 2 :]
    usual_width = Counter(map(len, body)).most_common(1)[0][0]
    columns = {i for row in body for i, value in enumerate(row) if _is_number(value)}
    for index, row in numeric.items():
        worded = any(value is None for i, value in enumerate(row) if i in columns)
        # A title may hold a number too, but not in the shape of the rows below it.
        if worded and not _is_damaged_data(row, columns):
            continue
        following = next((rows[i] for i in rows if i > index), row)
        if any(map(_is_number, following)) or len(numeric) == 1 or not _is_title(row, usual_width):
            if table.head[index] == ["", *map(str, range(len(row) - 1))]:
                continue  # How pandas heads columns that have no names.
            return index, max(usual_width, len(trimmed(table.head[index])))
    return next(iter(numeric)), usual_width


def _is_comment(table: TextTable, first_cell: str) -> bool:
    """A spreadsheet's #DIV/0! starts like a comment, but is a missing number."""
    return first_cell.startswith(COMMENT_MARKS) and table.dialect.number(first_cell) is None


def _is_damaged_data(row: list[float | None], columns: set[int]) -> bool:
    """Whether a row is data with a bad cell, rather than a header with numbers for names."""
    whole = all(value is None or not value % 1 > 0 for value in row)
    several = sum(map(_is_number, row)) > 1
    starts_like_data = _is_number(row[0]) or (several and not whole)
    return starts_like_data and 2 * row.count(None) <= len(columns)


def _is_title(row: list[float | None], width: int) -> bool:
    return sum(map(_is_number, row)) < width


def _could_name(cells: list[str], width: int) -> bool:
    filled = trimmed(cells)
    if not filled or all(re.fullmatch(r"[-=_*+ ]*", cell) for cell in filled):
        return False
    if filled[0].endswith((":", "=")) or _STATED_RATE.search(" ".join(filled)):
        return False
    return len(filled) > 1 or width == 1 or _is_label(filled[0])


def _is_label(cell: str) -> bool:
    """Whether a lone cell names a column rather than the file."""
    name, unit = names.split_label(cell)
    return unit is not None or names.is_unit(cell) or names.folded(name) in ("time", "emg")


def _unheaded_columns(table: TextTable, start: int, cells: list[str], width: int) -> list[str]:
    """The empty cells that line up a header with rows that are wider."""
    rows = [row for row in table.head[start : start + 10] if any(row)]
    if all(len(trimmed(row)) <= len(cells) for row in rows):
        return []
    if len(cells) == width - 1 and [row[0] for row in rows[:3]] in (list("012"), list("123")):
        return [""]  # R writes no header above its row numbers.
    raise InputError(
        f"Line {start + 1} has {width} cells, but the header names {len(cells)}: "
        f"{table.lines[start][:60]!r}. Give every column a header, and separate columns "
        "with semicolons if the numbers have decimal commas."
    )


def _is_number(value: float | None) -> bool:
    return value is not None and not math.isnan(value)


def trimmed(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def _cell(cells: list[str], position: int) -> str:
    return cells[position] if position < len(cells) else ""
