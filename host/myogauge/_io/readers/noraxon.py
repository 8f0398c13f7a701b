"""The structure that Noraxon's MR software exports to MATLAB."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from myogauge._core.recording import Channel, Recording

from . import limits, names

_SIGNAL_FIELDS = {"name", "frequency", "data", "begin_time"}


def recording(tree: Mapping[str, Any]) -> Recording | None:
    """The first record that has signals, or None if the variables are not Noraxon's."""
    records = {name: found for name, value in tree.items() if (found := list(_signals(value)))}
    if not records:
        return None
    name, signals = next(iter(records.items()))
    start_s = min(float(signal["begin_time"]) for signal in signals)
    # A signal that the export split into activities comes once for each.
    pieces: dict[tuple[str, int], list[Mapping[str, Any]]] = {}
    seen: list[tuple[str, float]] = []
    for signal in signals:
        label, begin_s = _text(signal["name"]), float(signal["begin_time"])
        pieces.setdefault((label, seen.count((label, begin_s))), []).append(signal)
        seen.append((label, begin_s))
    labels = [label for label, _ in pieces]
    units = [names.standard_unit(_text(own[0].get("units"))) for own in pieces.values()]
    channels = tuple(
        Channel(label, kind, unit, float(own[0]["frequency"]), _joined(own, start_s))
        for label, kind, unit, own in zip(
            labels, map(names.presumed_kind, labels, units), units, pieces.values(), strict=True
        )
    )
    note = f"The file holds {len(records)} records; only {name} was read. Export each by itself."
    return Recording(channels, "Noraxon MAT", warnings=(note,) if len(records) > 1 else ())


def _signals(value: Any) -> Iterator[Mapping[str, Any]]:
    if isinstance(value, Mapping) and value.keys() >= _SIGNAL_FIELDS:
        if np.ndim(value["data"]) == 1:
            yield value
    elif isinstance(value, Mapping | list):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from _signals(part)


def _joined(pieces: list[Mapping[str, Any]], start_s: float) -> np.ndarray[Any, Any]:
    starts = [round((float(p["begin_time"]) - start_s) * float(p["frequency"])) for p in pieces]
    length = max(start + len(p["data"]) for start, p in zip(starts, pieces, strict=True))
    limits.check_values(length)
    samples = np.full(length, np.nan)
    for start, piece in zip(starts, pieces, strict=True):
        samples[start : start + len(piece["data"])] = piece["data"]
    return samples


def _text(value: Any) -> str:
    """MATLAB's empty text arrives as an empty array."""
    return value if isinstance(value, str) else ""
