"""Plain text tables: a column for each channel and a row for each sample."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.recording import Channel, Marker, Recording

from . import counters, encoding, header, names, roles
from .options import Options
from .roles import Field
from .text import Column, TextTable
from .timeline import Timeline

# Stamps of no stated unit that give less than this are unlikely to be seconds.
_SLOWEST_PLAUSIBLE_HZ = 5.0
_FEWEST_STATED_SAMPLES = 100


def recognises(head: bytes) -> bool:
    return encoding.is_text(head)


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    found = header.find(table)
    warnings = list(table.warnings)
    columns = table.parse(found.lines, len(found.labels))
    if _starts_with_lengths(columns):
        found, table.warnings = replace(found, lines=found.lines + 1), warnings
        columns = table.parse(found.lines, len(found.labels))
    return assemble(table, found, columns, options, "table")


def _starts_with_lengths(columns: list[Column]) -> bool:
    """Whether the first row gives the number of samples in each column."""
    stated = [column for column in columns if not np.isnan(column.values[0])]
    return bool(stated) and all(c.values[0] == c.count - 1 > _FEWEST_STATED_SAMPLES for c in stated)


def assemble(
    table: TextTable,
    found: header.Header,
    columns: list[Column],
    options: Options,
    format_name: str,
) -> Recording:
    """A recording from labelled columns, of which any may hold time, a row count or notes."""
    fields = [Field(i, *pair) for i, pair in enumerate(zip(found.labels, columns, strict=True))]
    fields = roles.with_sketch_clock(fields, table.warnings)
    notes = [f for f in fields if f.column.words and roles.holds_notes(f)]
    numeric = [f for f in fields if f not in notes and (f.count or f.column.words)]
    for field in numeric:
        field.column.require_numbers(field.name)
    _note_left_out([f for f in fields if f not in numeric], table.warnings)
    wanted = [names.folded(name) for name in options.emg or ()]
    unclaimed = [f for f in numeric if names.folded(f.name) not in wanted and len(numeric) > 1]
    counts = [f for f in unclaimed if roles.is_row_counter(f)]
    times = roles.time_fields([f for f in unclaimed if f not in counts])
    signals = [f for f in numeric if f not in counts + times]
    if not signals:
        raise InputError("The table has no column of samples. Name one with --emg.")
    fs_hz = found.fs_hz or options.fs_hz
    if not times and fs_hz is None:
        raise InputError(
            "The table does not give its sample rate. Give --fs in Hz, such as --fs 1000, "
            "or add a 'time' column in seconds."
        )
    if (
        format_name == "table"
        and not times + counts
        and _has_blank_rows(table, len(columns[0].numbers))
    ):
        table.warnings.append(
            f"Line {table.skipped_lines[0]} and others like it hold no samples and were skipped. "
            "Write NaN there if a sample is missing."
        )
    timelines = _timelines(table, times, counts, signals, lenient=fs_hz is not None)
    origin_s = min(timeline.start_s for timeline in timelines)
    laid_out = {
        field: result
        for timeline, timed in timelines.items()
        for field, result in zip(timed, timeline.lay_out(origin_s), strict=True)
    }
    kinds = {f: f.label.kind or names.presumed_kind(f.label.name, f.label.unit) for f in signals}
    emg = [f for f in signals if (names.folded(f.name) in wanted if wanted else kinds[f] == "emg")]
    measured_hz = max(laid_out[field][0] for field in emg or signals)
    if fs_hz is None:
        _require_plausible(times[0], measured_hz)
    elif times and abs(fs_hz / measured_hz - 1) > 0.01:
        table.warnings.append(
            f"The time stamps give {measured_hz:g} Hz; {fs_hz:g} Hz was used instead."
        )
    fs_hz = fs_hz or measured_hz
    channels = [
        Channel(
            f.name, kinds[f], f.label.unit, fs_hz * (laid_out[f][0] / measured_hz), laid_out[f][1]
        )
        for f in signals
    ]
    markers = _markers(notes + signals, next(iter(timelines)), origin_s, measured_hz / fs_hz)
    stamps = next(iter(timelines)).knots(origin_s, measured_hz / fs_hz) if times else None
    return Recording(tuple(channels), format_name, markers, tuple(table.warnings), stamps=stamps)


def _note_left_out(fields: list[Field], warnings: list[str]) -> None:
    lost = [f for f in fields if (f.label.name or f.column.words) and not names.is_marker(f.name)]
    if lost:
        warnings.append(
            f"Left out, for holding no numbers: {listed([repr(f.name) for f in lost])}. "
            "If that is unexpected, check that each name stands above its own column."
        )


def _has_blank_rows(table: TextTable, rows: int) -> bool:
    return bool(table.skipped_lines) and table.skipped_lines[0] < table.line_of(rows - 1)


def _timelines(
    table: TextTable, times: list[Field], counts: list[Field], signals: list[Field], lenient: bool
) -> dict[Timeline, list[Field]]:
    """Pair each signal with the time column that heads its group of columns."""
    places = counters.places(counts[0].values) if counts else None
    if not times:
        rows = np.arange(len(signals[0].values), dtype=np.float64) if places is None else places
        name = counts[0].name if counts else "row"
        return {Timeline(table, name, rows, lenient, [f.values for f in signals]): signals}
    groups: dict[Field, list[Field]] = {}
    for signal in signals:
        nearest = max((t for t in times if t.position < signal.position), default=times[0], key=_at)
        groups.setdefault(nearest, []).append(signal)
    if _at(signals[0]) < _at(times[0]) < _at(signals[-1]) < _at(times[-1]):
        table.warnings.append(
            f"Each signal was timed by the time column to its left, so {times[-1].name!r} was not "
            "used. If the times follow their signals, move each in front of its own."
        )
    return {
        Timeline(
            table, time.name, roles.stamps_s(time), lenient, [f.values for f in timed], places
        ): timed
        for time, timed in groups.items()
    }


def _at(field: Field) -> int:
    return field.position


def _require_plausible(time: Field, fs_hz: float) -> None:
    if fs_hz <= _SLOWEST_PLAUSIBLE_HZ and roles.stated_time_unit(time) is None:
        raise InputError(
            f"Column {time.name!r} steps by {1 / fs_hz:g}, which is too slow for seconds. "
            "Put its unit in the header, as in 'time (ms)', or give the rate with --fs."
        )


def _markers(
    fields: list[Field], timeline: Timeline, origin_s: float, stretch: float
) -> tuple[Marker, ...]:
    return tuple(
        Marker(float(timeline.stamps_s[word.row] - origin_s) * stretch, word.text)
        for field in fields
        if names.is_marker(field.name)
        for word in field.column.words
        if not np.isnan(timeline.stamps_s[word.row])
    )
