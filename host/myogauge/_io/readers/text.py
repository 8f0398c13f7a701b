"""Parses the rows of a text table into one array for each column, a block at a time."""

import math
from array import array
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats

from . import encoding, limits, names, quoting
from .dialect import COMMENT_MARKS, Dialect, clock_seconds, doubt_about, sniff
from .options import Progress

_HEAD_LINES = 1000
_MAX_WORDS = 100_000


@dataclass(frozen=True)
class Word:
    """A cell that holds text."""

    row: int
    line: int
    text: str


@dataclass
class Column:
    """A column's numbers, with NaN for every other cell, and each change of its text."""

    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    words: list[Word] = field(default_factory=list)
    word_count: int = 0
    _last_word_row: int = -1

    @property
    def values(self) -> Floats:
        return np.frombuffer(self.numbers)

    @property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    def add_word(self, word: Word) -> None:
        continued = self.words and self._last_word_row == word.row - 1
        if not (continued and self.words[-1].text == word.text) and len(self.words) < _MAX_WORDS:
            self.words.append(word)
        self.word_count += 1
        self._last_word_row = word.row

    def require_numbers(self, name: str) -> None:
        """Refuse text among the numbers."""
        if self.words:
            word = self.words[0]
            raise InputError(
                f"Line {word.line} has {word.text[:40]!r} in column {name!r}, which is not a "
                "number. Correct it, or empty the cell to mark a missing sample."
            )


class TextTable:
    """Rows and cells. A reader finds its header in ``head``, then calls ``parse``."""

    def __init__(self, path: Path, progress: Progress | None = None) -> None:
        limits.check_file_size(path)
        self._path, self._progress = path, progress
        self._size = encoding.unpacked_size(path)
        self._encoding, self.warnings = encoding.detect(path)
        text = ""
        with closing(encoding.blocks(path, self._encoding)) as blocks:
            for block in quoting.unbroken(blocks):
                text += block
                if text.count("\n") >= _HEAD_LINES or len(text) > 2_000_000:
                    break
        self.lines = text.split("\n", _HEAD_LINES)[:_HEAD_LINES]
        self.use(sniff(self.lines))
        self.warnings += doubt_about(self.lines[:-1], self.dialect)
        # The unit of each column whose cells carry one, as in "0.12 mV".
        self.cell_units: dict[int, str] = {}
        self.skipped_lines: list[int] = []
        self._first_line = 0
        self._columns: list[Column] = []
        self._header: set[str] = set()
        # A line of text alone is a footer, unless numbers follow it.
        self._footer: tuple[int, str] | None = None

    def use(self, dialect: Dialect) -> None:
        self.dialect = dialect
        self.head = [dialect.split(line) for line in self.lines]

    def numbers(self, cells: list[str]) -> list[float | None]:
        """A row's values: NaN for an empty cell and None for text."""
        values = [self.dialect.number(cell) if cell else math.nan for cell in cells]
        for position, unit in self.cell_units.items():
            found = position < len(cells) and self.dialect.quantity(cells[position])
            if found and (ratio := names.ratio(found[1], unit)):
                values[position] = found[0] * ratio
        return values

    def parse(
        self, header_lines: int, width: int, sift: Callable[[str], str] | None = None
    ) -> list[Column]:
        """Read the ``width`` columns below the header. Blank lines and comments are skipped.

        ``sift`` sees each line in turn, and returns its row of cells, or "" to skip it.
        """
        limits.check_channels(width)
        self._first_line, self.skipped_lines, self._footer = header_lines + 1, [], None
        self._columns = [Column() for _ in range(width)]
        self._header = {line for line in self.lines[:header_lines] if line.strip()}
        line_number, recent = 1, list[str]()
        with closing(encoding.blocks(self._path, self._encoding, self._progress)) as blocks:
            for block in quoting.unbroken(blocks):
                lines = block.removesuffix("\n").split("\n")
                if line_number == 1:  # By the first block's rows, to spare parsing the rest.
                    limits.check_values(
                        width
                        * len(lines)
                        * (self._size // len(block.encode(self._encoding, "replace")))
                    )
                skip = max(self._first_line - line_number, 0)
                body = list(map(sift, lines[skip:])) if sift else lines[skip:]
                if body and not block.endswith("\n") and self._is_cut_off(body[0], recent):
                    self.warnings.append(f"Line {line_number} is cut off and was left out.")
                elif body:
                    self._add(body, line_number + skip)
                line_number, recent = line_number + len(lines), body[-200:]
        if not self._columns[0].numbers:
            raise InputError("The file has no rows of numbers. Export it again with its samples.")
        if self._footer:
            self.warnings.append(f"The text from line {self._footer[0]} on was left out.")
        return self._columns

    def line_of(self, row: int) -> int:
        """The number of the line that a row came from."""
        line = self._first_line + row
        for skipped in sorted(self.skipped_lines):
            line += skipped <= line
        return line

    def _add(self, lines: list[str], first_line: int) -> None:
        filled = list(filter(None, lines)) if "" in lines else lines
        rows = None if self._footer or not filled else self._parse_at_once(filled)
        if rows is None:
            rows = self._parse_by_cell(lines, first_line)
        elif filled is not lines:
            self.skipped_lines += [n for n, line in enumerate(lines, first_line) if not line]
        rows[np.isinf(rows)] = np.nan
        for column, values in zip(self._columns, rows.T, strict=True):
            column.numbers.frombytes(values.tobytes())
        limits.check_values(len(self._columns) * len(self._columns[0].numbers))

    def _parse_at_once(self, lines: list[str]) -> Floats | None:
        """Let numpy parse a block with nothing but numbers and empty cells."""
        separator, width = self.dialect.separator, len(self._columns)
        if not lines[0].strip():
            return None
        if self.dialect.decimal == ",":
            text = "\n".join(lines)
            if separator == "," or "." in text:
                return None
            lines = text.replace(",", ".").split("\n")
        first = self.dialect.split(lines[0])
        clocks = [i for i, cell in enumerate(first) if clock_seconds(cell) is not None]
        rows = _load(lines, separator, clocks)
        if rows is None and separator:
            rows = _load(_with_empty_cells_filled(lines, separator), separator, clocks)
        if rows is None or len(rows) != len(lines) or not np.isnan(rows[:, width:]).all():
            return None
        if rows.shape[1] < width:
            return np.pad(rows, ((0, 0), (0, width - rows.shape[1])), constant_values=np.nan)
        return rows[:, :width]

    def _parse_by_cell(self, lines: list[str], first_line: int) -> Floats:
        width, first_row = len(self._columns), len(self._columns[0].numbers)
        rows: list[list[float]] = []
        for number, line in enumerate(lines, first_line):
            cells = self.dialect.split(line)
            values = self.numbers(cells)
            comment = line.lstrip().startswith(COMMENT_MARKS) and values[0] is None
            if not line.strip() or comment or line in self._header:
                self.skipped_lines.append(number)
            elif None in values and not any(v is not None and v == v for v in values):
                self._footer = self._footer or (number, line)
            elif self._footer and any(cells):
                raise InputError(
                    f"Line {self._footer[0]} has {self._footer[1][:40]!r} among the rows of "
                    "numbers. Correct or delete it, or start it with # to make it a comment."
                )
            elif any(cells[width:]):
                raise InputError(
                    f"Line {number} has {len(cells)} cells where the table has {width} columns: "
                    f"{line[:60]!r}. Correct the line, or give every column a header."
                )
            else:
                for column, cell, value in zip(self._columns, cells, values, strict=False):
                    if value is None:
                        column.add_word(Word(first_row + len(rows), number, cell))
                row = [math.nan if value is None else value for value in values[:width]]
                rows.append(row + [math.nan] * (width - len(row)))
        return np.array(rows, dtype=np.float64).reshape(-1, width)

    def _is_cut_off(self, line: str, recent: list[str]) -> bool:
        """Whether a last line with no line end is shorter than those before it allow."""
        cells = self.dialect.split(line)
        before = [self.dialect.split(other) for other in recent if other.strip()]
        if not before or not any(character.isdigit() for character in line):
            return False
        # Rows may end in a separator, or carry further cells now and then.
        widths = {len(trimmed(row)) for row in before}
        widths = widths - {0, 1} or widths
        if len(cells) < len(before[-1]) and len(trimmed(cells)) not in widths:
            return True
        above = [row[len(cells) - 1] for row in before if len(row) >= len(cells)]
        if not above:
            return False
        if self.numbers(cells)[-1] is None:
            return self.numbers(before[-1])[-1] is not None and cells[-1][0] in "+-.,0123456789"
        digits = {len(cell.rpartition(self.dialect.decimal)[2]) for cell in above}
        fixed_decimals = len(digits) == 1 and all(self.dialect.decimal in cell for cell in above)
        kept = len(cells[-1].partition(self.dialect.decimal)[2])
        return len(above) >= 10 and fixed_decimals and kept < min(digits)


def trimmed(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def without_trailing_gap(values: Floats) -> Floats:
    """A column up to its last number: one that ends early is shorter, not full of gaps."""
    present = ~np.isnan(values)
    return values[: len(values) - int(present[::-1].argmax())] if present.any() else values[:0]


def _load(lines: list[str], separator: str | None, clocks: list[int]) -> Floats | None:
    converters: dict[int | str, Callable[[str], float]] = dict.fromkeys(clocks, _clock)
    with suppress(ValueError):
        return np.loadtxt(
            lines, delimiter=separator, comments=None, quotechar='"', ndmin=2, converters=converters
        )
    return None


def _clock(cell: str) -> float:
    seconds = clock_seconds(cell.strip())
    return float(cell) if seconds is None else seconds


def _with_empty_cells_filled(lines: list[str], separator: str) -> list[str]:
    text = "\n".join(["", *lines, ""]).replace(f"{separator} ", separator).replace("\n ", "\n")
    # Twice between separators, because neighbouring empty cells share one.
    between = (separator, separator)
    for left, right in (between, between, ("\n", separator), (separator, "\n")):
        text = text.replace(left + right, f"{left}nan{right}")
    return text[1:-1].split("\n")
