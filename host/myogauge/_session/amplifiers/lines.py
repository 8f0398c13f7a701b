"""The layout of the lines that a sketch prints, learnt from the first few seconds of them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from myogauge._core.recording import Floats
from myogauge._io.readers import counters, names
from myogauge._io.readers.arduino import cells_of

from .stream import Column

_SEPARATORS = str.maketrans(",;|", "   ")
_LOOKS_LIKE_DATA = re.compile(r"\W*\d|.*[:=] ?-?\d")
_LINES_TO_LEARN_FROM = 400


class Layout:
    """``columns`` is empty if most lines are not numbers in one layout."""

    def __init__(self, lines: Sequence[str]) -> None:
        latest = lines[-_LINES_TO_LEARN_FROM:]
        shapes = Counter(tuple(cells_of(line)[1]) for line in latest)
        self._titles, count = shapes.most_common(1)[0] if shapes else ((), 0)
        self._is_bare = not any(self._titles)
        labels = self._titles if 2 * count > len(latest) else ()
        if labels and self._is_bare:
            labels = self._header(lines) or labels
        split = [names.split_label(label) for label in labels]
        distinct = names.unique(name for name, _ in split)
        self.is_named = [bool(name) for name, _ in split]
        self.columns = [Column(name, unit) for name, (_, unit) in zip(distinct, split, strict=True)]

    def parse(self, lines: Sequence[str]) -> Floats:
        """A row for each line. A damaged line's is NaN, and a message has none."""
        damaged = [math.nan] * len(self._titles)
        rows = [
            values or damaged
            for line in lines
            if (values := self._values(line)) or _LOOKS_LIKE_DATA.match(line)
        ]
        return np.array(rows).reshape(-1, len(self._titles))

    def _values(self, line: str) -> list[float] | None:
        if self._is_bare and len(cells := line.translate(_SEPARATORS).split()) == len(self._titles):
            with suppress(ValueError):
                return list(map(float, cells))
        _, titles, cells = cells_of(line)
        if tuple(titles) != self._titles:
            return None
        return [float(cell.lower().replace("ovf", "nan")) for cell in cells]

    def _header(self, lines: Sequence[str]) -> tuple[str, ...] | None:
        """The last line of words that names every column, and is not merely a greeting."""
        for line in reversed([line for line in lines if not _LOOKS_LIKE_DATA.match(line)]):
            is_table = bool(re.search("[,;|\t]", line))
            cells = re.split("[,;|\t]" if is_table else r" +(?![(\[])", line.strip("# ,;|\t"))
            is_telling = any(map(_is_label, cells))
            if len(cells) == len(self._titles) and is_telling:
                return tuple(cell.strip() for cell in cells)
        return None


def _is_label(text: str) -> bool:
    name, unit = names.split_label(text)
    return bool(unit or names.kind_of(name, unit) or names.is_muscle(name) or names.is_time(name))


def find_ticks(layout: Layout, rows: Floats) -> tuple[int | None, int | None]:
    """Which column is a clock, and which counts the samples."""
    clock = counter = None
    for k, column in enumerate(layout.columns):
        values = rows[np.isfinite(rows[:, k]), k]
        steps = np.diff(values)
        if len(steps) < 2 or len(layout.columns) < 2:
            continue
        is_named = layout.is_named[k]
        says_time = is_named and (column.unit in names.SECONDS_PER or names.is_time(column.name))
        says_index = is_named and names.is_index(column.name)
        # millis() at about 1 kHz also steps by one, but now and then by none or two.
        by_one = np.mean(steps == 1) > 0.98 and steps.all()
        wraps = np.mean(steps == 1) > 0.8 and np.sum(steps < -8) > 1
        if not says_time and (
            by_one or wraps or (says_index and counters.is_counter(values, True))
        ):
            counter = k if counter is None else counter
        elif (
            np.mean(steps < 0) <= 0.01 and np.mean(steps > 0) > 0.1 and (says_time or not is_named)
        ):
            clock = k if clock is None else clock
    return clock, counter
