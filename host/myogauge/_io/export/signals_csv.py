"""Raw signals as a table. Channels of each rate follow a time column of their own."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from myogauge._core.recording import Channel, Marker, Recording

from .spreadsheet import cell, writer

_ROWS_AT_ONCE = 20_000


def write(recording: Recording, path: Path) -> list[str]:
    groups: dict[float, list[Channel]] = {}
    for channel in sorted(recording.channels, key=lambda each: each.kind != "emg"):
        groups.setdefault(channel.fs_hz, []).append(channel)
    first = next(iter(groups.values()))
    notes = _notes_by_row(recording.markers, first[0].fs_hz, max(map(len, first)))
    header = []
    for number, channels in enumerate(groups.values(), 1):
        header += ["time" if number == 1 else f"time {number} (s)"]
        header += [f"{c.name} ({c.unit})" if c.unit else c.name for c in channels]
    with writer(path) as table:
        table.writerow(map(cell, [*header, "marker"] if notes else header))
        for start in range(0, max(map(len, recording.channels)), _ROWS_AT_ONCE):
            columns = [column for each in groups.values() for column in _columns(each, start)]
            if notes:
                columns.append([notes.get(start + k) for k in range(max(map(len, columns)))])
            table.writerows(zip_longest(*columns))
    return []


def _columns(channels: Sequence[Channel], start: int) -> Iterator[list[Any]]:
    stop = min(start + _ROWS_AT_ONCE, max(map(len, channels)))
    yield (np.arange(start, stop) / channels[0].fs_hz).round(9).tolist()
    for channel in channels:
        samples = channel.source[start:stop]
        cells = samples.astype(object)
        cells[~np.isfinite(samples)] = None
        yield cells.tolist()


def _notes_by_row(markers: Sequence[Marker], fs_hz: float, row_count: int) -> dict[int, str]:
    texts: dict[int, list[str]] = {}
    for marker in markers:
        row = min(max(round(marker.t_s * fs_hz), 0), row_count - 1)
        texts.setdefault(row, []).append(" ".join(marker.text.split()))
    return {row: cell("; ".join(each)) for row, each in texts.items()}
