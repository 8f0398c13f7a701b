"""What each column of a table is for: time, a row count, notes, or a signal."""

from dataclasses import dataclass, replace

import numpy as np

from myogauge._core.recording import Floats

from . import counters, header, names
from .text import Column

_FEWEST_ROWS_FOR_A_PATTERN = 8
# A sketch that samples a muscle prints far more often than every 100 ms.
_LARGEST_STEP_OF_MILLIS = 100


@dataclass(frozen=True, eq=False)
class Field:
    """A column with its label."""

    position: int
    label: header.Label
    column: Column

    @property
    def name(self) -> str:
        return self.label.name or str(self.position + 1)

    @property
    def values(self) -> Floats:
        return self.column.values

    @property
    def count(self) -> int:
        return self.column.count

    @property
    def first_values(self) -> Floats:
        values = self.values[:20_000]
        return values[~np.isnan(values)]


def holds_notes(field: Field) -> bool:
    numeric = field.count or any(c.isdigit() for c in field.column.words[0].text)
    if field.label.unit in names.EMG_UNITS and numeric and not names.is_marker(field.name):
        return False
    return names.is_marker(field.name) or field.column.word_count > field.count


def is_row_counter(field: Field) -> bool:
    labelled = not field.label.unit and names.is_index(field.label.name)
    return labelled and counters.is_counter(field.first_values, bool(field.label.name))


def _rises(field: Field) -> bool:
    """Whether a column climbs as steadily as time does, which no signal can."""
    steps = np.diff(field.first_values)
    if len(steps) < _FEWEST_ROWS_FOR_A_PATTERN:
        return len(steps) > 1 and steps[0] > 0 and bool(np.allclose(steps, steps[0], atol=0))
    return bool(np.mean(steps < 0) <= 0.002 and np.sum(steps > 0) >= _FEWEST_ROWS_FOR_A_PATTERN)


def time_fields(fields: list[Field]) -> list[Field]:
    named = [f for f in fields if f.label.clock or _is_named_as_time(f.label)]
    if not named:
        unnamed = [f for f in fields if not f.label.name and _rises(f)]
        first = [f for f in unnamed if f is fields[0] and any(f.first_values % 1)]
        return first or [f for f in unnamed if _is_unix_time(f)][:1]
    return [f for f in named if np.ptp(f.values[~np.isnan(f.values)]) > 0] or named[:1]


def _is_unix_time(field: Field) -> bool:
    """Whole numbers of this size may as well be micros()."""
    return bool(1e9 < field.first_values[0] < 4e9 and np.any(field.first_values % 1))


def _is_named_as_time(label: header.Label) -> bool:
    return label.unit in names.SECONDS_PER or (label.unit is None and names.is_time(label.name))


def stated_time_unit(field: Field) -> str | None:
    if field.label.clock:
        return "s"
    for spelling in (field.label.unit, field.name, *names.words(field.name)[-1:]):
        if (unit := names.standard_unit(spelling)) in names.SECONDS_PER:
            return unit
    # Only one unit makes a stamp this large a date of our times.
    start = np.nanmin(field.values)
    return next((u for u, s in names.SECONDS_PER.items() if s < 1 and 1e9 < start * s < 4e9), None)


def stamps_s(field: Field) -> Floats:
    seconds = counters.unwrapped(field.values) * names.SECONDS_PER[stated_time_unit(field) or "s"]
    if field.label.clock:
        known = ~np.isnan(seconds)
        wraps = np.diff(seconds[known], prepend=seconds[known][0]) < -86_400 / 2
        seconds[known] += 86_400 * np.cumsum(wraps)
    return seconds


def with_sketch_clock(fields: list[Field], warnings: list[str]) -> list[Field]:
    """Name the column of Arduino's millis() or micros() in a table that has no header."""
    # Many sketches print a separator after every value, which leaves an empty column.
    filled = [f for f in fields if f.count]
    if len(filled) < 2 or any(f.label.name for f in fields) or time_fields(filled):
        return fields
    for field in filled:
        values = counters.unwrapped(field.first_values)
        if _rises(field) and not any(values % 1) and not is_row_counter(field):
            step = (values[-1] - values[0]) / (len(values) - 1)
            unit = "ms" if step < _LARGEST_STEP_OF_MILLIS else "us"
            warnings.append(
                f"Column {field.name} was taken for time in {unit}. Give --fs if that is wrong."
            )
            timed = replace(field, label=replace(field.label, unit=unit))
            return [timed if f is field else f for f in fields]
    return fields
