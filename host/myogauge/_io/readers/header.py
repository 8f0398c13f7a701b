"""Finds the names and units of a plain table among its title rows and comments."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

from myogauge._core.errors import InputError
from myogauge._core.recording import Kind

from . import names, statements
from .dialect import COMMENT_MARKS, clock_seconds
from .text import TextTable
from .text import trimmed as trimmed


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
        if line.replace(" ", "").lstrip('"').lower().startswith(start.replace(" ", "").lower()):
            return index
    raise InputError(
        f"The {format_name} header has no line that starts with {start!r}. "
        "Export the recording again."
    )


def find(table: TextTable, first: int = 0) -> Header:
    """The header that lies below line index ``first``."""
    table.cell_units = _cell_units(table)
    start, width = _data_start(table, first)
    above = table.lines[first:start]
    cells, units = _names_and_units(table, above, width)
    if not cells and len(stated := statements.labels(above)) == len(trimmed(table.head[start])):
        cells = stated
    cells, units = (aligned(table, start, row) for row in (cells, units))
    if cells and len(cells) < width:
        indent = _unheaded_columns(table, start, cells, width)
        cells, units = indent + cells, indent + units
    labels = []
    for position in range(max(width, len(trimmed(cells)))):
        name, unit = names.split_label(_cell(cells, position))
        unit = table.cell_units.get(position) or unit or names.standard_unit(_cell(units, position))
        below = [_cell(row, position) for row in table.head[start : start + 20]]
        labels.append(Label(name, unit, any(clock_seconds(cell) is not None for cell in below)))
    if not cells and (widest := _occasional_width(table, start)) > width:
        usual = len(trimmed(table.head[start]))  # A separator that ends the row opens no column.
        labels[usual:] = [Label("", None, kind="other")] * (widest - usual)
    return Header(start, _with_units(labels, statements.units(above)), statements.rate_hz(above))


def aligned(table: TextTable, start: int, cells: list[str]) -> list[str]:
    """A header's cells above their columns, where doubled tabs line either up for the eye."""
    titles = [cell for cell in cells if cell]
    rows = table.head[start : start + 200]
    filled = sorted({k for row in rows for k, cell in enumerate(row) if cell})
    over_nothing = [cell for k, cell in enumerate(cells) if cell and k not in filled]
    if table.dialect.separator != "\t" or len(titles) != len(filled) or not over_nothing:
        return cells
    if any(map(names.is_marker, over_nothing)):  # Its first note may come late.
        return cells
    placed = dict(zip(filled, titles, strict=True))
    return [placed.get(position, "") for position in range(max(map(len, rows)))]


def _names_and_units(table: TextTable, above: list[str], width: int) -> tuple[list[str], list[str]]:
    rows: list[list[str]] = []
    for line in above:
        if statements.is_statement(line):
            # Above a single column, any title could pass for its name.
            rows = [row for row in rows if width > 1 or _is_label(row[0])]
        elif _could_name(row := _header_cells(table, line, width), width):
            rows.append(row)
    if len(rows) > 1 and _gives_units(rows[-1], rows[-2]):
        units = ["" if re.fullmatch(r"units?", cell, re.I) else cell for cell in rows.pop()]
        # Shimmer puts a row between the names and the units.
        calibration = set(rows[-1]) <= {"CAL", "RAW", "UNCAL", ""}
        return rows[-2 if calibration and len(rows) > 1 else -1], units
    cells = rows[-1] if rows else []
    if table.dialect.separator is None and len(cells) > width and not names.is_marker(cells[-1]):
        table.warnings.append(
            f"The header has {len(cells)} words for {width} columns, so the columns are numbered "
            "instead. Separate the names with tabs, or put them in quotes."
        )
        return [], []
    return cells, []


def _header_cells(table: TextTable, line: str, width: int) -> list[str]:
    line = re.sub(r"^(#|%|//)\s*(?![,;\t])", "", line.lstrip(" "))
    cells = table.dialect.split(line)
    separator = table.dialect.separator
    blank_parted = separator is None or (separator == "\t" and len(cells) == 1)
    if blank_parted and len(cells) != width and '"' not in line:
        # Names with blanks in them may stand further apart, or be parted unlike the numbers.
        for pattern in (r"\s{2,}|\t", r"\s+"):
            if len(parts := re.split(pattern, line.strip())) == width and _could_head(parts):
                return parts
    return cells


def _could_head(parts: list[str]) -> bool:
    """Whether words are a header, rather than a title that has as many as there are columns."""
    return names.is_time(names.split_label(parts[0])[0]) or any(map(_is_label, parts))


def _gives_units(row: list[str], above: list[str]) -> bool:
    """Some units may be unfamiliar, if the row above could name every column."""
    units = [cell for cell in row if names.standard_unit(cell)]
    known = [cell for cell in units if names.is_unit(cell)]
    voltage = any(names.standard_unit(cell) in names.MICROVOLTS_PER for cell in known)
    named = len(trimmed(above)) >= len(trimmed(row))
    return len(known) == len(units) or (named and (voltage or 2 * len(known) > len(units)))


def _with_units(labels: list[Label], units: list[str | None]) -> list[Label]:
    """A title's one unit is that of the EMG. A list has one for each column, or each signal."""
    signals = [k for k, label in enumerate(labels) if not _is_clock_or_count(label)]
    if len(units) == 1:
        stated = {
            k: units[0] for k in signals if names.kind_of(labels[k].name, None) in (None, "emg")
        }
    elif len(units) in (len(labels), len(signals)):
        stated = dict(
            zip(signals if len(units) == len(signals) else range(len(units)), units, strict=True)
        )
    else:
        return labels
    return [replace(label, unit=label.unit or stated.get(k)) for k, label in enumerate(labels)]


def _is_clock_or_count(label: Label) -> bool:
    return (
        label.clock or names.is_time(label.name) or bool(label.name and names.is_index(label.name))
    )


def _cell_units(table: TextTable) -> dict[int, str]:
    """The first unit in each column whose cells mostly carry one."""
    rows = [row for row in table.head if any(row)]
    rows = rows[len(rows) // 2 :][:20]
    units = {}
    for position in range(max(map(len, rows), default=0)):
        cells = [cell for row in rows if (cell := _cell(row, position))]
        found = [quantity[1] for cell in cells if (quantity := table.dialect.quantity(cell))]
        if 2 * len(found) > len(cells):
            units[position] = found[0]
    return units


def _occasional_width(table: TextTable, start: int) -> int:
    """The width of rows that carry a slower sensor's cells, which come too often to be damage."""
    widths = Counter(len(trimmed(row)) for row in table.head[start:])
    return max((w for w, n in widths.items() if n >= max(5, widths.total() / 50)), default=0)


def _data_start(table: TextTable, first: int) -> tuple[int, int]:
    """The index of the first line of data, and the usual number of cells in one."""
    rows = {
        index: table.numbers(cells)
        for index, cells in enumerate(table.head)
        if index >= first and any(cells) and not _is_comment(table, cells[0])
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
        if statements.is_statement(table.lines[index]):
            continue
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
    if filled[0].endswith((":", "=")):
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


def _cell(cells: list[str], position: int) -> str:
    return cells[position] if position < len(cells) else ""
