"""CSV from Noraxon's MR software: a row of keys and a row of their values, then a table."""

import re
from dataclasses import replace
from pathlib import Path

from myogauge._core.recording import Recording

from . import encoding, header, names
from .options import Options
from .table import assemble
from .text import TextTable

_KEYS = re.compile(r"\bbegin.time\W+frequency\W+count\b", re.IGNORECASE)


def recognises(head: bytes) -> bool:
    return bool(_KEYS.search(encoding.preview(head[:4096])))


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    at = next((i for i, line in enumerate(table.lines) if _KEYS.search(line)), 0)
    below = next((i for i in range(at + 1, len(table.head)) if any(table.head[i])), at)
    stated = dict(zip(map(names.folded, table.head[at]), table.head[below], strict=False))
    found = header.find(table, below + 1)
    fs_hz = table.dialect.number(stated.get("frequency", ""))
    found = replace(
        found,
        labels=[_described(label, stated) for label in found.labels],
        fs_hz=fs_hz if fs_hz and fs_hz > 0 else None,
    )
    columns = table.parse(found.lines, len(found.labels))
    return assemble(table, found, columns, options, "Noraxon CSV")


def _described(label: header.Label, stated: dict[str, str]) -> header.Label:
    """The file of one signal heads its column "value", or its three "x", "y" and "z"."""
    title, name = names.folded(label.name), stated.get("name", "")
    if title == "time":
        return replace(label, unit=label.unit or names.standard_unit(stated.get("time_units")))
    if title not in ("value", "x", "y", "z"):
        return label
    name = name if title == "value" else f"{name} {title}"
    return replace(label, name=name.strip(), unit=names.standard_unit(stated.get("units")))
