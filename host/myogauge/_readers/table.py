"""Plain text tables: a column for each channel and a row for each sample."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._errors import InputError
from .._recording import Channel, Floats, Kind, Marker, Recording
from . import encoding, header, names
from .options import Options
from .text import Column, TextTable
from .timeline import Timeline

# Stamps of no stated unit that give less than this are unlikely to be seconds.
_SLOWEST_PLAUSIBLE_HZ = 5.0
_FEWEST_ROWS_FOR_A_PATTERN = 8


@dataclass(frozen=True, eq=False)
class _Field:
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


def recognises(head: bytes) -> bool:
    return encoding.is_text(head)


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path)
    found = header.find(table)
    columns = table.parse(found.lines, len(found.labels))
    fields = [_Field(i, *pair) for i, pair in enumerate(zip(found.labels, columns, strict=True))]
    notes = [f for f in fields if f.column.words and _holds_notes(f)]
    numeric = [f for f in fields if f not in notes and f.count]
    for field in numeric:
        field.column.require_numbers(field.name)
    wanted = [names.folded(name) for name in options.emg or ()]
    unclaimed = [f for f in numeric if names.folded(f.name) not in wanted and len(numeric) > 1]
    counters = [f for f in unclaimed if _is_row_counter(f)]
    times = _time_fields([f for f in unclaimed if f not in counters])
    signals = [f for f in numeric if f not in counters + times]
    if not signals:
        raise InputError("The table has no column of samples. Name one with --emg.")
    fs_hz = found.fs_hz or options.fs_hz
    if not times and fs_hz is None:
        raise InputError(
            "The table does not give its sample rate. Give --fs in Hz, such as --fs 1000, "
            "or add a 'time' column in seconds."
        )
    if not times and not counters and _has_blank_rows(table, len(columns[0].numbers)):
        table.warnings.append(
            f"Line {table.skipped_lines[0]} and others like it hold no samples and were skipped. "
            "Write NaN there if a sample is missing."
        )
    timelines = _timelines(table, times or counters[:1], signals, lenient=fs_hz is not None)
    origin_s = min(timeline.start_s for timeline in timelines)
    laid_out = {
        field: result
        for timeline, timed in timelines.items()
        for field, result in zip(timed, timeline.lay_out(origin_s), strict=True)
    }
    kinds = {field: _kind(field) for field in signals}
    emg = [f for f in signals if (names.folded(f.name) in wanted if wanted else kinds[f] == "emg")]
    measured_hz = max(laid_out[field][0] for field in emg or signals)
    if fs_hz is None:
        _require_plausible(times[0], measured_hz)
    elif times and abs(fs_hz / measured_hz - 1) > 0.01:
        table.warnings.append(
            f"The time stamps give {measured_hz:g} Hz; {fs_hz:g} Hz was used instead."
        )
    fs_hz = fs_hz or measured_hz
    channels = tuple(
        Channel(
            f.name, kinds[f], f.label.unit, fs_hz * (laid_out[f][0] / measured_hz), laid_out[f][1]
        )
        for f in signals
    )
    markers = _markers(notes + signals, next(iter(timelines)), origin_s, measured_hz / fs_hz)
    stamps = next(iter(timelines)).knots(origin_s, measured_hz / fs_hz) if times else None
    return Recording(channels, "table", markers, tuple(table.warnings), stamps=stamps)


def _holds_notes(field: _Field) -> bool:
    return names.is_marker(field.name) or field.column.word_count > field.count


def _has_blank_rows(table: TextTable, rows: int) -> bool:
    return bool(table.skipped_lines) and table.skipped_lines[0] < table.line_of(rows - 1)


def _is_row_counter(field: _Field) -> bool:
    values = field.first_values
    if field.label.unit or not names.is_index(field.label.name) or np.any(values % 1):
        return False
    return len(values) > 1 and bool(np.mean(np.diff(values) == 1) > 0.8)


def _rises(field: _Field) -> bool:
    """Whether a column climbs as steadily as time does, which no signal can."""
    steps = np.diff(field.first_values)
    if len(steps) < _FEWEST_ROWS_FOR_A_PATTERN:
        return len(steps) > 1 and steps[0] > 0 and bool(np.allclose(steps, steps[0], atol=0))
    return bool(np.mean(steps < 0) <= 0.002 and np.sum(steps > 0) >= _FEWEST_ROWS_FOR_A_PATTERN)


def _time_fields(fields: list[_Field]) -> list[_Field]:
    named = [f for f in fields if f.label.clock or _is_named_as_time(f.label)]
    if not named:
        return [f for f in fields[:1] if not f.label.name and _rises(f) and any(f.first_values % 1)]
    return [f for f in named if np.ptp(f.values[~np.isnan(f.values)]) > 0] or named[:1]


def _is_named_as_time(label: header.Label) -> bool:
    return label.unit in names.SECONDS_PER or (label.unit is None and names.is_time(label.name))


def _stated_time_unit(field: _Field) -> str | None:
    if field.label.clock:
        return "s"
    for spelling in (field.label.unit, field.name, *names.words(field.name)[-1:]):
        if (unit := names.standard_unit(spelling)) in names.SECONDS_PER:
            return unit
    # Only one unit makes a stamp this large a date of our times.
    start = np.nanmin(field.values)
    return next((u for u, s in names.SECONDS_PER.items() if s < 1 and 1e9 < start * s < 4e9), None)


def _stamps_s(field: _Field) -> Floats:
    stamps_s = field.values * names.SECONDS_PER[_stated_time_unit(field) or "s"]
    if field.label.clock:
        known = ~np.isnan(stamps_s)
        wraps = np.diff(stamps_s[known], prepend=stamps_s[known][0]) < -86_400 / 2
        stamps_s[known] += 86_400 * np.cumsum(wraps)
    return stamps_s


def _timelines(
    table: TextTable, times: list[_Field], signals: list[_Field], lenient: bool
) -> dict[Timeline, list[_Field]]:
    """Pair each signal with the time column that heads its group of columns."""
    if not times:
        rows = np.arange(len(signals[0].values), dtype=np.float64)
        return {Timeline(table, "row", rows, lenient, [f.values for f in signals]): signals}
    groups: dict[_Field, list[_Field]] = {}
    for signal in signals:
        nearest = max((t for t in times if t.position < signal.position), default=times[0], key=_at)
        groups.setdefault(nearest, []).append(signal)
    return {
        Timeline(table, time.name, _stamps_s(time), lenient, [f.values for f in timed]): timed
        for time, timed in groups.items()
    }


def _at(field: _Field) -> int:
    return field.position


def _require_plausible(time: _Field, fs_hz: float) -> None:
    if fs_hz <= _SLOWEST_PLAUSIBLE_HZ and _stated_time_unit(time) is None:
        raise InputError(
            f"Column {time.name!r} steps by {1 / fs_hz:g}, which is too slow for seconds. "
            "Put its unit in the header, as in 'time (ms)', or give the rate with --fs."
        )


def _kind(field: _Field) -> Kind:
    if kind := names.kind_of(field.label.name, field.label.unit):
        return kind
    if field.label.unit is not None:
        return "emg"
    values = field.values
    switch = np.all((values == 0) | (values == 1) | np.isnan(values)) and np.any(values == 1)
    steps = np.diff(field.first_values)
    wrapping_counter = len(steps) >= _FEWEST_ROWS_FOR_A_PATTERN and np.mean(steps == 1) > 0.9
    return "other" if switch or wrapping_counter or _rises(field) else "emg"


def _markers(
    fields: list[_Field], timeline: Timeline, origin_s: float, stretch: float
) -> tuple[Marker, ...]:
    return tuple(
        Marker(float(timeline.stamps_s[word.row] - origin_s) * stretch, word.text)
        for field in fields
        if names.is_marker(field.name)
        for word in field.column.words
        if not np.isnan(timeline.stamps_s[word.row])
    )
