"""Text from BIOPAC AcqKnowledge: the interval, then each channel's name and unit on two lines."""

import re
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording

from . import encoding, header, names, statements
from .options import Options
from .table import assemble
from .text import TextTable

_INTERVAL = re.compile(
    r"(\d{0,9}[.,]?\d{1,15}(?:e[-+]?\d\d?\d?)?) ?([mu]?sec)/sample"
    r"[^\r\n]*[\r\n]\W*(\d{1,4}) channel",
    re.IGNORECASE,
)


def recognises(head: bytes) -> bool:
    text = encoding.preview(head[:8192]).lower()
    return "sec/sample" in text and bool(_INTERVAL.search(text) and re.search(r"\bch\d", text))


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    text = encoding.respaced("\n".join(table.lines))
    stated = _INTERVAL.search(text)
    if not stated or not (interval := float(stated[1].replace(",", "."))):
        raise InputError("The BIOPAC header has no sample interval. Export the recording again.")
    first, count = text.count("\n", 0, stated.end()) + 1, int(stated[3])
    at = next((i for i in range(first, len(table.head)) if _heads_columns(table.head[i], count)), 0)
    described = [line.strip('\t ,;"') for line in table.lines[first:at]]
    # A channel without a unit has a blank line, so blank lines count unless they are too many.
    if len(described) != 2 * count:
        described = list(filter(None, described))
    if not count or len(described) != 2 * count:
        raise InputError(
            f"The BIOPAC header lacks a name and a unit for each of its {count} channels. "
            "Export the recording again."
        )
    labels = [
        header.Label(name, names.standard_unit(unit))
        for name, unit in zip(described[::2], described[1::2], strict=True)
    ]
    # The time column is rounded, often in minutes, and says no more than the interval does.
    skipped = len(header.trimmed(table.head[at])) - count
    below = next((i for i in range(at + 1, len(table.head)) if any(table.head[i])), at)
    start = (below if _gives_lengths(table.head[below], skipped) else at) + 1
    columns = table.parse(start, skipped + count)[skipped:]
    fs_hz = statements.rate_of_interval_hz(interval, stated[2].lower().removesuffix("ec"))
    return assemble(table, header.Header(start, labels, fs_hz), columns, options, "BIOPAC text")


def _heads_columns(row: list[str], count: int) -> bool:
    """Whether a row is "sec, CH1, CH2", and not a channel that is itself named CH1."""
    codes = header.trimmed(row)[-count:]
    return len(codes) == count and all(re.fullmatch(r"ch\d+", code, re.I) for code in codes)


def _gives_lengths(row: list[str], skipped: int) -> bool:
    lengths = header.trimmed(row)[skipped:]
    return not any(row[:skipped]) and all(re.fullmatch(r"\d+( samples)?", n, re.I) for n in lengths)
