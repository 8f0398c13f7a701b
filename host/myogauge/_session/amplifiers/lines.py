"""The layout of the lines that a sketch prints, learnt from the first few seconds of them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from myogauge._core.recording import Floats
from myogauge._io.readers import names
from myogauge._io.readers.arduino import cells_of

from .stream import Column

_SEPARATORS = str.maketrans(",;|", "   ")
_LOOKS_LIKE_DATA = re.compile(r"\W*\d|.*[:=] ?-?\d")
_LINES_TO_LEARN_FROM = 400
_COMMA_IN_NUMBER = re.compile(r"(?<=\d),(?=\d)")
_POINT_OR_LIST = re.compile(r"\d\.\d|\d,-?\d+,-?\d|,-\d")
_OTHERWISE_PARTED = re.compile(r"\d[;|\t] ?-?\d")
# No whole number is printed so, unless all are padded with zeros.
_FRACTION = re.compile(r"\d,0\d|(?<!\d)-0,\d")
_PADDED = re.compile(r"(?<![\d,])0\d")


class Layout:
    """``columns`` is empty if most lines are not numbers in one layout."""

    def __init__(self, lines: Sequence[str]) -> None:
        latest = lines[-_LINES_TO_LEARN_FROM:]
        self._has_decimal_commas = _has_decimal_commas(latest)
        shapes = Counter(tuple(cells_of(self._with_points(line))[1]) for line in latest)
        self._titles, count = shapes.most_common(1)[0] if shapes else ((), 0)
        self._is_bare = not any(self._titles)
        labels = self._titles if 2 * count > len(latest) else ()
        if labels and self._is_bare:
            labels = self._header(lines) or labels
        split = [names.split_label(label) for label in labels]
        distinct = names.unique(name for name, _ in split)
        self.columns = [Column(name, unit) for name, (_, unit) in zip(distinct, split, strict=True)]

    def parse(self, lines: Sequence[str]) -> Floats:
        """A row for each line. A damaged line's is NaN, and a message has none."""
        damaged = [math.nan] * len(self._titles)
        rows = [
            values or damaged
            for line in lines
            if (values := self._values(line)) or self._is_damaged(line)
        ]
        return np.array(rows).reshape(-1, len(self._titles))

    def from_first_sample(self, lines: list[str]) -> list[str]:
        """The port may have opened in mid-line, and what a board prints as it starts is no loss."""
        first = next((k for k in range(1, len(lines)) if self._values(lines[k])), 1)
        return lines[first:]

    def _with_points(self, line: str) -> str:
        return _COMMA_IN_NUMBER.sub(".", line) if self._has_decimal_commas else line

    def _values(self, line: str) -> list[float] | None:
        line = self._with_points(line)
        if self._is_bare and len(cells := line.translate(_SEPARATORS).split()) == len(self._titles):
            with suppress(ValueError):
                return list(map(float, cells))
        _, titles, cells = cells_of(line)
        if tuple(titles) != self._titles:
            return None
        return [float(cell.lower().replace("ovf", "nan")) for cell in cells]

    def _is_damaged(self, line: str) -> bool:
        is_message = self._is_bare and re.match(r"[A-Za-z]{3}", line)
        return bool(_LOOKS_LIKE_DATA.match(line) and not is_message)

    def _header(self, lines: Sequence[str]) -> tuple[str, ...] | None:
        """The last line of words that names every column, and is not merely a greeting."""
        for line in reversed([line for line in lines if not _LOOKS_LIKE_DATA.match(line)]):
            is_table = bool(re.search("[,;|\t]", line))
            cells = re.split("[,;|\t]" if is_table else r" +(?![(\[])", line.strip("# ,;|\t"))
            labels = tuple(cell.strip() for cell in cells)
            is_telling = any(map(_is_label, labels)) if is_table else all(map(_is_label, labels))
            if len(labels) == len(self._titles) and is_telling:
                return labels
        return None


def _has_decimal_commas(lines: Sequence[str]) -> bool:
    """Whether the commas between digits cannot be what parts the columns."""

    def share(pattern: re.Pattern[str]) -> float:
        return sum(bool(pattern.search(line)) for line in lines) / max(len(lines), 1)

    if share(_COMMA_IN_NUMBER) < 0.5 or share(_POINT_OR_LIST) > 0.02:
        return False
    return share(_OTHERWISE_PARTED) > 0.5 or share(_FRACTION) > 0.02 > share(_PADDED)


def _is_label(text: str) -> bool:
    name, unit = names.split_label(text)
    is_known = names.kind_of(name, unit) or names.is_muscle(name) or names.is_time(name)
    return bool(unit or is_known or names.is_index(name) or re.fullmatch(r"[A-Za-z]+_?\d+", name))
