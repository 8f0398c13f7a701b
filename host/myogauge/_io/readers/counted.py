"""Channels whose rate a header states, in rows that a sample counter may number."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from myogauge._core.recording import Channel, Floats

from . import counters, limits
from .header import Label
from .text import Column, TextTable, without_trailing_gap

Slots = NDArray[np.int64]


def slots(table: TextTable, counter: Floats) -> Slots:
    """Each row's sample index by a counter that may wrap; the row's own if it counts unevenly."""
    rows = np.arange(len(counter))
    known = np.flatnonzero(np.abs(counter) < 2**53)
    between = counters.lost_between(counter[known])
    if between is None:
        return rows
    lost = np.zeros(len(counter))
    lost[known[1:]] = np.maximum(between - (np.diff(known) - 1), 0)
    limits.check_values(int(lost.sum()))
    if lost.any():
        table.warnings.append(
            f"The sample counter skips {lost.sum():,.0f} samples, first at line "
            f"{table.line_of(int(np.argmax(lost > 0)))}. They were kept as gaps."
        )
    return rows + np.cumsum(lost).astype(np.int64)


def channels(
    columns: list[Column], labels: Mapping[int, Label], fs_hz: float, places: Slots | None = None
) -> list[Channel]:
    """A channel for each labelled column that has samples."""
    limits.check_rate(fs_hz, "The header's rate")
    result = []
    for position, label in labels.items():
        columns[position].require_numbers(label.name)
        samples = columns[position].values
        if places is not None and places[-1] >= len(samples):
            limits.check_values(int(places[-1]) * len(labels))
            samples = np.full(places[-1] + 1, np.nan)
            samples[places] = columns[position].values
        if len(samples := without_trailing_gap(samples)):
            result.append(Channel(label.name, label.kind or "other", label.unit, fs_hz, samples))
    return result
