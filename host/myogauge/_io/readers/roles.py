"""What each column of a table is for: time, a row count, notes, EMG or another signal."""

from dataclasses import dataclass, replace

import numpy as np

from myogauge._core.errors import listed
from myogauge._core.recording import Channel, Floats, Kind
from myogauge._core.signal_shape import is_flat, is_slow

from . import header, names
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
        return int(np.count_nonzero(~np.isnan(self.values)))

    @property
    def first_values(self) -> Floats:
        values = self.values[:20_000]
        return values[~np.isnan(values)]


def holds_notes(field: Field) -> bool:
    if field.label.unit in names.EMG_UNITS and not names.is_marker(field.name):
        return False
    return names.is_marker(field.name) or field.column.word_count > field.count


def is_row_counter(field: Field) -> bool:
    values = field.first_values
    if field.label.unit or not names.is_index(field.label.name) or np.any(values % 1):
        return False
    return len(values) > 1 and bool(np.mean(np.diff(values) == 1) > 0.8)


def _rises(field: Field) -> bool:
    """Whether a column climbs as steadily as time does, which no signal can."""
    steps = np.diff(field.first_values)
    if len(steps) < _FEWEST_ROWS_FOR_A_PATTERN:
        return len(steps) > 1 and steps[0] > 0 and bool(np.allclose(steps, steps[0], atol=0))
    return bool(np.mean(steps < 0) <= 0.002 and np.sum(steps > 0) >= _FEWEST_ROWS_FOR_A_PATTERN)


def time_fields(fields: list[Field]) -> list[Field]:
    named = [f for f in fields if f.label.clock or _is_named_as_time(f.label)]
    if not named:
        return [f for f in fields[:1] if not f.label.name and _rises(f) and any(f.first_values % 1)]
    return [f for f in named if np.ptp(f.values[~np.isnan(f.values)]) > 0] or named[:1]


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
    seconds = field.values * names.SECONDS_PER[stated_time_unit(field) or "s"]
    if field.label.clock:
        known = ~np.isnan(seconds)
        wraps = np.diff(seconds[known], prepend=seconds[known][0]) < -86_400 / 2
        seconds[known] += 86_400 * np.cumsum(wraps)
    return seconds


def kind_of(field: Field) -> Kind:
    if kind := field.label.kind or names.kind_of(field.label.name, field.label.unit):
        return kind
    if field.label.unit is not None:
        return "emg"
    values = field.values
    switch = np.all((values == 0) | (values == 1) | np.isnan(values)) and np.any(values == 1)
    steps = np.diff(field.first_values)
    wrapping_counter = len(steps) >= _FEWEST_ROWS_FOR_A_PATTERN and np.mean(steps == 1) > 0.9
    return "other" if switch or wrapping_counter or _rises(field) else "emg"


def with_sketch_clock(fields: list[Field], warnings: list[str]) -> list[Field]:
    """Name the column of Arduino's millis() or micros() in a table that has no header."""
    # Many sketches print a separator after every value, which leaves an empty column.
    filled = [f for f in fields if f.count]
    if len(filled) < 2 or any(f.label.name for f in fields) or time_fields(filled):
        return fields
    for field in filled:
        values = field.first_values
        if _rises(field) and not any(values % 1) and not is_row_counter(field):
            step = (values[-1] - values[0]) / (len(values) - 1)
            unit = "ms" if step < _LARGEST_STEP_OF_MILLIS else "us"
            warnings.append(
                f"Column {field.name} was taken for time in {unit}. Give --fs if that is wrong."
            )
            timed = replace(field, label=replace(field.label, unit=unit))
            return [timed if f is field else f for f in fields]
    return fields


def without_slow_emg(channels: list[Channel], warnings: list[str]) -> list[Channel]:
    """Beside raw EMG, a slow signal that nothing calls EMG is something else, such as force."""
    emg = [c for c in channels if c.kind == "emg"]
    slow = [c for c in emg if len(emg) > 1 and is_slow(c.source, c.fs_hz)]
    guessed = [c for c in slow if names.kind_of(c.name, None) != "emg"]
    if not guessed or all(c in slow or is_flat(c.source, c.fs_hz) for c in emg):
        return channels
    warnings.append(too_slow_note(guessed))
    return [replace(c, kind="other") if c in guessed else c for c in channels]


def too_slow_note(channels: list[Channel]) -> str:
    return (
        f"Not taken for EMG, being too slow: {listed([repr(c.name) for c in channels])}. "
        "Name a force with --force-channel, or choose the EMG with --emg."
    )
