"""How a text table separates its cells and spells its numbers."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from myogauge._core.errors import InputError

from . import names

COMMENT_MARKS = ("#", "%", "//")
_MISSING = re.compile(
    r"|[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1[.,]#\w+)|n[./]?a\.?|<na>|nat|null|none|nil|missing"
    r"|[-–—.?]+|#(?:n/a|nv|div/0!|value!|num!|ref!|null!)",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(?:\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4},?[ T_]+|0 days )?"
    r"(?:(\d+):)?(\d\d?):(\d\d)(?:[.,:](\d+))? ?([AP]M)? ?(?:Z|UTC|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_QUANTITY = re.compile(r"([-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?)\s?([^\d\s.,].{0,11})")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,' ’\xa0\u202f]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.' ’\xa0\u202f]\d{3})+(?:,\d*)?"),
}


@dataclass(frozen=True)
class Dialect:
    """A separator (None for runs of blanks) and a decimal mark."""

    separator: str | None = ","
    decimal: str = "."

    def split(self, line: str) -> list[str]:
        if self.separator is None:
            # A quoted phrase is one cell, and so is a name or a number with its unit.
            cells = re.findall(r'"[^"]*"|\S+(?: [(\[][^\s)\]]*[)\]]|(?<=\d) [uµμm]?V\b)?', line)
            return [cell.strip('"') for cell in cells]
        if '"' not in line:
            return [cell.strip() for cell in line.split(self.separator)]
        try:
            cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            cells = [line]
        return [cell.strip() for cell in cells]

    def number(self, cell: str) -> float | None:
        """A cell's value: NaN where it is missing, seconds for a clock stamp, None for text."""
        plain = unicodedata.normalize("NFKC", cell).replace("−", "-").removeprefix("'")
        if _GROUPED[self.decimal].fullmatch(plain):
            plain = re.sub(rf"[^-\d{self.decimal}]", "", plain)
        try:
            if "_" not in plain:
                return float(plain.replace(self.decimal, "."))
        except ValueError:
            pass
        return math.nan if _MISSING.fullmatch(cell) else clock_seconds(cell)

    def quantity(self, cell: str) -> tuple[float, str] | None:
        """The value and the unit of a cell such as "0.12 mV"."""
        match = _QUANTITY.fullmatch(cell)
        if match and (unit := _unit(match[2])) and (value := self.number(match[1])) is not None:
            return value, unit
        return None


@lru_cache(maxsize=64)
def _unit(text: str) -> str | None:
    return names.standard_unit(text) if names.is_unit(text) else None


def clock_seconds(cell: str) -> float | None:
    """Seconds since midnight of a stamp such as 2025-01-29T16:25:42.125 or 25:42.1."""
    if not (match := _CLOCK.fullmatch(cell)):
        return None
    hours = float(match[1] or 0)
    if match[5]:
        hours = hours % 12 + 12 * (match[5].upper() == "PM")
    return 3600 * hours + 60 * int(match[2]) + float(f"{match[3]}.{match[4] or 0}")


def sniff(lines: Sequence[str]) -> Dialect:
    """The dialect of a table that starts with these lines."""
    filled = [line for line in lines if line.strip() and not line.startswith(COMMENT_MARKS)]
    numeric = [line for line in filled if re.search(r"\d", line)]
    body = numeric[len(numeric) // 2 :][:200]
    separator = _separator(filled, body)
    cells = [_bare(cell) for line in body for cell in Dialect(separator).split(line)]
    return Dialect(separator, _decimal(cells))


def doubt_about(lines: Sequence[str], dialect: Dialect) -> list[str]:
    """A note if every comma that was taken for a decimal mark could as well group thousands."""
    if dialect.decimal != ",":
        return []
    cells = (cell for line in lines[len(lines) // 2 :] for cell in dialect.split(line))
    with_commas = [cell for cell in cells if "," in cell]
    if not with_commas or not all(map(_GROUPED["."].fullmatch, with_commas)):
        return []
    return [
        f"The comma in {with_commas[0]!r} was taken for a decimal mark. "
        "If it groups thousands, save the numbers without it."
    ]


def _bare(cell: str) -> str:
    """A cell without the unit that may follow its number."""
    match = _QUANTITY.fullmatch(cell)
    return match[1] if match and _unit(match[2]) else cell


def _separator(lines: Sequence[str], body: Sequence[str]) -> str | None:
    for separator in "\t;|":
        if 2 * sum(separator in line.lstrip(separator) for line in body) > len(body):
            return separator
    if _is_one_column_with_decimal_commas(lines, body):
        return ";"
    if _numeric_share(body, None) > _numeric_share(body, ","):
        return None
    # Channels of unequal length can leave most lines with a single cell.
    if not any("," in line for line in body):
        return next((mark for mark in "\t;|" if any(mark in line for line in lines)), ",")
    return ","


def _numeric_share(lines: Sequence[str], separator: str | None) -> float:
    dialect = Dialect(separator, ",")
    cells = [cell for line in lines for cell in dialect.split(line) if cell]
    return sum(dialect.number(_bare(cell)) is not None for cell in cells) / max(len(cells), 1)


def _is_one_column_with_decimal_commas(lines: Sequence[str], body: Sequence[str]) -> bool:
    """Tell "-0,05" from a row of two whole numbers."""
    if not all(re.fullmatch(r"\s*[-+]?\d+(,\d+([eE][-+]?\d+)?)?\s*", line) for line in body):
        return False
    if any(re.search(r",0\d|-0,", line) for line in body):
        return True
    headers = [line for line in lines if re.search(r"[^-+\d\s,eE]", line)]
    counted = [line.partition(",")[0] for line in body]
    rising = len(body) > 3 and [float(n) for n in counted] == sorted({float(n) for n in counted})
    return bool(headers) and not any("," in line for line in headers) and not rising


def _decimal(cells: Sequence[str]) -> str:
    def only_with(mark: str, other: str) -> list[str]:
        return [
            cell
            for cell in cells
            if mark in cell
            and cell.rfind(mark) > cell.rfind(other)
            and not _GROUPED[other].fullmatch(cell)
            and Dialect(decimal=mark).number(cell) is not None
            and clock_seconds(cell) is None
        ]

    commas, points = only_with(",", "."), only_with(".", ",")
    if commas or points:
        return "," if len(commas) > len(points) else "."
    doubtful = [cell for cell in cells if "," in cell and _GROUPED["."].fullmatch(cell)]
    if doubtful and any(re.fullmatch(r"-?\d\d\d", cell) for cell in cells):
        raise InputError(
            f"The comma in {doubtful[0]!r} may mark decimals or thousands. "
            "Save the numbers without thousands separators, or with decimal points."
        )
    return "," if doubtful else "."
