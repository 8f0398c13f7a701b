"""Text from Biometrics DataLOG and DataLINK: a line about each channel, then bare columns."""

import re
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording

from . import encoding, header, names
from .options import Options
from .table import assemble
from .text import TextTable

_CHANNEL = re.compile(r"channel \d+: '(.*)'\W+\d+ values\W+(?:\w+ units: ([^,;\t\"]*))?", re.I)
_DIGITALS = re.compile(r"digitals? .*\d+ values", re.IGNORECASE)
# The rate is stated only where a slower channel was brought up to it.
_RATE = re.compile(r"to (\d+) samples per second", re.IGNORECASE)


def recognises(head: bytes) -> bool:
    return bool(_CHANNEL.search(encoding.preview(head[:4096])))


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    labels, end = [], 0
    for number, line in enumerate(map(encoding.respaced, table.lines), 1):
        if channel := _CHANNEL.search(line):
            labels.append(header.Label(channel[1].strip(), names.standard_unit(channel[2])))
        elif _DIGITALS.search(line):
            labels.append(header.Label("Digitals", None, kind="other"))
        else:
            continue
        end = number
    columns = table.parse(end, max(len(labels), 1))
    if not labels or not columns[-1].count:
        raise InputError(
            f"The Biometrics header describes {len(labels)} channels, and the rows have another "
            "number. Export the recording again."
        )
    stated = _RATE.search(encoding.respaced("\n".join(table.lines[:end])))
    found = header.Header(end, labels, float(stated[1]) if stated else None)
    return assemble(table, found, columns, options, "Biometrics text")
