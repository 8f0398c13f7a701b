"""Arduino serial logs with the monitor's "12:00:01.250 -> " stamps or the plotter's "emg:512".

A log of bare numbers is a plain table.
"""

import re
from collections import Counter
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording

from . import encoding, header, names
from .dialect import Dialect
from .options import Options
from .table import assemble
from .text import TextTable

_STAMP = re.compile(r"(\d\d?:\d\d:\d\d[.:]\d+) -?> ?")
_VALUE = re.compile(
    r"[\s,;>|]*(?:([^\W\d][^:=,;\t]{0,40}?) ?[:=] *)?([-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?|nan|ovf)"
    r"(?:[\s,;|]+|$)",
    re.IGNORECASE,
)
_LONGEST_LINE = 1000


def recognises(head: bytes) -> bool:
    lines = [line for line in encoding.preview(head).splitlines()[:400] if line.strip()]
    marked = sum(bool(_STAMP.match(line)) or any(cells_of(line)[1]) for line in lines)
    return len(lines) > 2 and marked > 0.8 * len(lines)


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    table.use(Dialect("\t"))
    head = [cells_of(line) for line in table.lines]
    counts = Counter(key for _, titles, _ in head for key in _keys(titles))
    # A name that comes only now and then is a message, or the rest of a damaged line.
    keys = [key for key, count in counts.items() if 4 * count > max(counts.values())]
    if not keys:
        raise InputError("The serial log has no rows of numbers. Print one row for each sample.")
    stamped = any(stamp for stamp, _, _ in head) and not any(
        names.is_time(names.split_label(key)[0]) for key in keys
    )
    usual = Counter(len(values) for _, _, values in head if values).most_common(1)[0][0]
    started, damaged = False, 0

    def as_row(line: str) -> str:
        nonlocal started, damaged
        stamp, titles, values = cells_of(line)
        cells = dict(zip(_keys(titles), values, strict=True))
        if cells and cells.keys() <= set(keys) and (any(titles) or len(values) == usual):
            started = True
        elif started and re.match(r"\W*\d|.*[:=] ?-?\d", _STAMP.sub("", line)[:_LONGEST_LINE]):
            cells, damaged = {}, damaged + 1
        else:
            return ""
        row = [cells.get(key, "nan").replace("ovf", "nan") for key in keys]
        return "\t".join([stamp or "nan", *row] if stamped else row)

    labels = [header.Label("time", "s", clock=True)] * stamped
    labels += [header.Label(*names.split_label("" if key.isdigit() else key)) for key in keys]
    columns = table.parse(0, len(labels), as_row)
    if damaged:
        table.warnings.append(f"Damaged lines were kept as gaps: {damaged:,} in all.")
    # The stamps go last, so that unnamed values are numbered from 1.
    labels, columns = labels[stamped:] + labels[:stamped], columns[stamped:] + columns[:stamped]
    return assemble(table, header.Header(0, labels, None), columns, options, "Arduino serial log")


def cells_of(line: str) -> tuple[str, list[str], list[str]]:
    """A line's stamp, and the name and text of each value. Any other text leaves no values."""
    stamp = _STAMP.match(line)
    position, titles, values = stamp.end() if stamp else 0, [], []
    while position < len(line):
        if len(line) > _LONGEST_LINE or not (match := _VALUE.match(line, position)):
            return "", [], []
        titles.append(match[1] or "")
        values.append(match[2])
        position = match.end()
    return stamp[1] if stamp else "", titles, values


def _keys(titles: list[str]) -> list[str]:
    return [title or str(position) for position, title in enumerate(titles, 1)]
