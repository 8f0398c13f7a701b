"""Delsys Trigno Discover CSV, with or without a time column for each channel."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Floats, Marker, Recording

from . import encoding, limits, names
from .options import Options
from .text import Column, TextTable, without_trailing_gap
from .timeline import Timeline

_Rows = slice | NDArray[np.intp]
_RATE = re.compile(r"(\d+(?:[.,]\d+)?)\s*hz", re.IGNORECASE)
_PERIOD = re.compile(r"[\d.,e-]+\s*s", re.IGNORECASE)


@dataclass(frozen=True)
class _Signal:
    """A column of samples, as the header describes it."""

    position: int
    sensor: str
    name: str
    unit: str | None
    fs_hz: float
    timed: bool


def recognises(head: bytes) -> bool:
    return bool(re.search(r"application:\W*trigno\s+discover", encoding.preview(head), re.I))


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    filled = [index for index, row in enumerate(table.head[:100]) if any(row)]
    rows = [table.head[index] for index in filled]
    at = next((i for i, row in enumerate(rows) if any(map(_RATE.fullmatch, row))), 0)
    if at < 3:
        raise InputError(
            "The Trigno Discover header has no row of sample rates, such as '2148.1481 Hz'. "
            "Export the recording again."
        )
    has_modes = "mode" in "".join(rows[at - 2]).lower()
    signals = _signals(sensors=rows[at - 2 - has_modes], labels=rows[at - 1], rates=rows[at])
    has_periods = any(_PERIOD.fullmatch(cell) for row in rows[at + 1 : at + 2] for cell in row)
    last = at + has_periods
    columns = table.parse(filled[last] + 1, max(map(len, table.head[filled[at - 1] :])))
    kept = _sample_rows([columns[s.position].values for s in signals], signals, table)
    channels = []
    for signal, name in zip(signals, _channel_names(signals), strict=True):
        columns[signal.position].require_numbers(name)
        samples = _samples(table, columns, signal, kept)
        if len(samples):
            kind = names.kind_of(signal.name, signal.unit) or "other"
            channels.append(Channel(name, kind, signal.unit, signal.fs_hz, samples))
        else:
            table.warnings.append(f"{name!r} has no samples and was left out.")
    markers = _markers(rows[last], columns)
    return Recording(tuple(channels), "Trigno Discover CSV", markers, tuple(table.warnings))


def _signals(sensors: list[str], labels: list[str], rates: list[str]) -> list[_Signal]:
    signals, sensor = [], ""
    for position, (label, rate) in enumerate(zip(labels, rates, strict=False)):
        # A sensor's name and serial number stand above its first column only.
        if position < len(sensors) and sensors[position]:
            sensor = re.sub(r"\s*[(（]\d+[)）]$", "", sensors[position])
        if (match := _RATE.fullmatch(rate)) and not _is_time(label):
            fs_hz = float(match[1].replace(",", "."))
            limits.check_rate(fs_hz, f"The header's rate for {label!r}")
            timed = position > 0 and _is_time(labels[position - 1])
            signals.append(_Signal(position, sensor, *names.split_label(label), fs_hz, timed))
    return signals


def _is_time(label: str) -> bool:
    return "time series" in label.lower()


def _channel_names(signals: list[_Signal]) -> list[str]:
    """A sensor's only EMG channel takes the sensor's name, which is usually the muscle's."""
    emg = [signal for signal in signals if names.kind_of(signal.name, signal.unit) == "emg"]
    counts = Counter(signal.sensor for signal in emg)
    return [
        s.sensor
        if s.sensor and s in emg and counts[s.sensor] == 1
        else f"{s.sensor} {s.name}".strip()
        for s in signals
    ]


def _sample_rows(values: list[Floats], signals: list[_Signal], table: TextTable) -> _Rows:
    """Leave out empty rows, unless the stated length needs them as missing samples."""
    filled = np.logical_or.reduce([~np.isnan(column) for column in values])
    stated = re.search(
        r"length \(seconds\):\W*(\d+(?:[.,]\d+)?)", "\n".join(table.lines[:20]).lower()
    )
    if stated and not filled.all():
        expected = float(stated[1].replace(",", ".")) * max(signal.fs_hz for signal in signals)
        if abs(filled.sum() - expected) < abs(len(filled) - expected):
            return np.flatnonzero(filled)
    return slice(None)


def _samples(table: TextTable, columns: list[Column], signal: _Signal, rows: _Rows) -> Floats:
    values = columns[signal.position].values
    if signal.timed:
        time = columns[signal.position - 1]
        time.require_numbers(f"{signal.name} Time Series")
        if np.count_nonzero(~np.isnan(time.values)) > 1:
            timeline = Timeline(table, f"{signal.name} Time Series", time.values, True, [values])
            return timeline.lay_out(timeline.start_s)[0][1]
    return without_trailing_gap(values[rows])


def _markers(heading: list[str], columns: list[Column]) -> tuple[Marker, ...]:
    """Later versions list events in a small table to the right of the signals."""
    if "Label" not in heading or "Time (s)" not in heading:
        return ()
    labels = {word.row: word.text for word in columns[heading.index("Label")].words}
    times_s = columns[heading.index("Time (s)")].values
    markers, text = [], ""
    for row in np.flatnonzero(~np.isnan(times_s)):
        text = labels.get(int(row), text)
        markers.append(Marker(float(times_s[row]), text))
    return tuple(markers)
