"""Analyses that the host runs on the raw samples while they arrive."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np

from myogauge._core.recording import Floats, Reading, Recording
from myogauge._io.log import Header
from myogauge._wearable.device import Samples

_KEPT_S = 60.0


class Monitor(Protocol):
    """``live`` grows with the recording. Only its latest minute can be read."""

    def begin(self, live: Recording) -> None:
        """Raises InputError if the wearable lacks what is needed."""

    def update(self, live: Recording) -> Iterable[Reading]:
        """What has become known since the last call."""


class LiveSignals:
    def __init__(self, header: Header) -> None:
        self._header = header
        self._sources = [_Recent(round(_KEPT_S * header.rate_hz / s)) for _, s in header.signals]
        self.recording = Recording(header.channels(self._sources))

    def add(self, samples: Samples) -> None:
        rows = [*samples.counts, *samples.sensor_counts]
        for k, ((signal, step), counts) in enumerate(zip(self._header.signals, rows, strict=True)):
            is_off = bool(samples.lead_off >> k & 1)
            self._sources[k].put(round(samples.first_index / step), counts * signal.scale, is_off)


class _Recent:
    """A ring that is addressed by sample index. What was lost or has been forgotten is NaN."""

    def __init__(self, size: int) -> None:
        self.lead_off: list[tuple[int, int]] = []
        self._ring = np.full(size, np.nan)
        self._length = 0

    def put(self, first: int, values: Floats, is_off: bool = False) -> None:
        size = len(self._ring)
        self._ring[np.arange(max(self._length, first - size), first) % size] = np.nan
        self._length = first + len(values)
        self._ring[np.arange(first, self._length) % size] = values
        if is_off:
            goes_on = self.lead_off and self.lead_off[-1][1] == first
            self.lead_off.append((self.lead_off.pop()[0] if goes_on else first, self._length))

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, span: slice, /) -> Floats:
        indices, size = np.arange(*span.indices(self._length)), len(self._ring)
        return np.where(indices >= self._length - size, self._ring[indices % size], np.nan)
