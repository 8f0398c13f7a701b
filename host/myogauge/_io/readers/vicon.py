"""Vicon Nexus CSV: the "Devices" section, which holds EMG and force plates."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Kind, Recording

from . import counted, encoding, header, names
from .options import Options
from .text import TextTable

_SECTION = re.compile(r"\W*(?:joints|model outputs|segments|trajectories)\W*$", re.IGNORECASE)


def recognises(head: bytes) -> bool:
    return bool(
        re.search(r'(?:^|[\r\n])"?frame"?[,;\t] *"?sub frame', encoding.preview(head), re.I)
    )


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    start = header.line_starting(table, "Devices", "Vicon")
    filled = [index for index, row in enumerate(table.head) if index > start and any(row)]
    rows = [table.head[index] for index in filled]
    at = next((i for i, row in enumerate(rows[:-1]) if row[0].lower() == "frame"), 0)
    rates_hz = [rate for row in rows[:at] if (rate := table.dialect.number(row[0])) and rate > 0]
    if not rates_hz:
        raise InputError("The Vicon header has no rate below 'Devices'. Export the trial again.")
    labels = _labels(*rows[at - 1 : at + 2])
    ended = False

    def devices_only(line: str) -> str:
        nonlocal ended
        ended = ended or bool(_SECTION.match(line))
        return line if not ended and line.strip(",;\t ") else ""

    columns = table.parse(filled[at + 1] + 1, max(labels, default=1) + 1, devices_only)
    labels = {k: label for k, label in labels.items() if label.unit or not columns[k].words}
    frames, subframes = columns[0].values, columns[1].values
    places = counted.slots(table, frames * (np.nanmax(subframes, initial=0) + 1) + subframes)
    channels = counted.channels(columns, labels, rates_hz[0], places)
    return Recording(tuple(channels), "Vicon Nexus CSV", warnings=tuple(table.warnings))


def _labels(devices: list[str], titles: list[str], units: list[str]) -> dict[int, header.Label]:
    labels, device, repeats = {}, "", Counter(titles)
    padding = [""] * len(titles)
    for position, (title, above, below) in enumerate(
        zip(titles, devices + padding, units + padding, strict=False)
    ):
        # A device's name stands above its first column only, as in "Plate 1 - Force".
        device = above or device
        if position >= 2 and title:
            stands_alone = repeats[title] == 1 and not title.isdigit()
            name = title if stands_alone else f"{device.rpartition(' - ')[0] or device} {title}"
            unit = names.standard_unit(below)
            labels[position] = header.Label(name.strip(), unit, kind=_kind(device, title, unit))
    return labels


def _kind(device: str, title: str, unit: str | None) -> Kind:
    if "cop" in names.words(device):
        return "other"
    kind = names.kind_of(title, unit) or names.kind_of(device, unit)
    return kind or ("emg" if unit in names.MICROVOLTS_PER else "other")
