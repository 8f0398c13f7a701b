"""Delsys EMGworks CSV: a line about each channel, then a time column before each of them."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from myogauge._core.recording import Floats, Recording

from . import encoding, header, names
from .options import Options
from .table import assemble
from .text import TextTable

_DESCRIPTION = re.compile(
    r"Label: (?P<name>.*?) Sampling frequency: (?P<rate>\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) "
    r"Number of points: (?P<count>\d+) .*?Unit: (?P<unit>.*?) ?Domain Unit",
    re.IGNORECASE,
)
_TIME = re.compile(r"x ?\[s\]", re.IGNORECASE)


def recognises(head: bytes) -> bool:
    text = encoding.preview(head)
    return bool(re.search(r'(?:^|[\r\n])"?X ?\[s\]"? *[,;\t]"?[^\r\n]*: ', text, re.IGNORECASE))


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    at = header.line_starting(table, "X", "EMGworks")
    described = {
        names.folded(m["name"]): m
        for line in table.lines[:at]
        if (m := _DESCRIPTION.search(encoding.respaced(line)))
    }
    labels = [
        _label(title, described.get(names.folded(encoding.respaced(title))))
        for title in header.trimmed(table.head[at])
    ]
    columns = table.parse(at + 1, len(labels))
    padding = len(columns[0].numbers)
    for label, column in zip(labels, columns, strict=True):
        padding = _padding_start(column.values) if label.name == "X" else padding
        column.values[padding:] = np.nan
    stated = replace(options, fs_hz=None) if described else options
    found = header.Header(at + 1, labels, None)
    recording = assemble(table, found, columns, stated, "Delsys EMGworks CSV")
    channels, cut_off = [], False
    for channel in recording.channels:
        description = described.get(names.folded(encoding.respaced(channel.name)))
        fs_hz = float(description["rate"].replace(",", ".")) if description else channel.fs_hz
        channels.append(replace(channel, fs_hz=fs_hz))
        cut_off |= bool(description and len(channel) < int(description["count"]))
    if cut_off:
        table.warnings.append("The file has fewer samples than its header says: it is cut off.")
    return replace(recording, channels=tuple(channels), warnings=tuple(table.warnings))


def _label(title: str, description: re.Match[str] | None) -> header.Label:
    if _TIME.fullmatch(title):
        return header.Label("X", "s")
    name, unit = (title, description["unit"]) if description else names.split_label(title)
    unit = names.standard_unit(unit)
    # The sensor's own name comes first, and may hold any word.
    return header.Label(name, unit, kind=names.kind_of(name.rpartition(": ")[2], unit) or "other")


def _padding_start(times_s: Floats) -> int:
    """Some versions fill the end of a slower channel with zeros, in its time column too."""
    return int(np.flatnonzero(np.nan_to_num(times_s)).max(initial=0)) + 1
