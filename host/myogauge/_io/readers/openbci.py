"""Text from the OpenBCI GUI, whose channels are in microvolts."""

import re
from pathlib import Path

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Marker, Recording

from . import counted, encoding, header, limits, names
from .options import Options
from .text import TextTable

_FIRST_WORDS = re.compile(r'(?:^|[\r\n]) *"?%OpenBCI Raw E[EX]G Data', re.IGNORECASE)


def recognises(head: bytes) -> bool:
    return bool(_FIRST_WORDS.search(encoding.preview(head[:1024])))


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    fs_hz, count = _stated(table, "%Sample Rate"), int(_stated(table, "%Number of channels"))
    limits.check_channels(count)
    at = next((i for i, row in enumerate(table.head) if row and row[0][:1].isdigit()), 0)
    titles = next(
        (row for row in table.head[:at] if row and names.folded(row[0]) == "sample index"), []
    )
    # Before version 5 the columns had no names.
    titles = titles or ["Sample Index", *(f"EXG Channel {k}" for k in range(count))]
    # Rows may carry the accelerometer only now and then.
    columns = table.parse(at, max(len(titles), *map(len, table.head[at:])))
    labels = {}
    for position, title in enumerate(titles):
        if 1 <= position <= count:
            labels[position] = header.Label(title, "uV", kind="emg")
        elif title.lower().startswith("accel"):
            labels[position] = header.Label(title, "g", kind="motion")
        elif title.lower().startswith("analog"):
            labels[position] = header.Label(title, "counts")
    places = counted.slots(table, columns[0].values)
    channels = counted.channels(columns, labels, fs_hz, places)
    markers = tuple(
        Marker(float(places[row] / fs_hz), f"{column.values[row]:g}")
        for title, column in zip(titles, columns, strict=False)
        if title.lower().startswith("marker")
        for row in np.flatnonzero(np.nan_to_num(column.values))
    )
    return Recording(tuple(channels), "OpenBCI text", markers, tuple(table.warnings))


def _stated(table: TextTable, key: str) -> float:
    line = table.lines[header.line_starting(table, key, "OpenBCI")]
    if not (number := re.search(r"\d{1,9}(?:\.\d+)?", line)):
        raise InputError(f"The OpenBCI header has no number in {line[:40]!r}. Correct the line.")
    return float(number[0])
