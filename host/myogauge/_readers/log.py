"""Myogauge's own log. Samples stay on disk until they are asked for."""

import math
from pathlib import Path
from typing import cast

from .._log import Log
from .._log.reader import starts_like_a_log
from .._log.schema import warnings_about
from .._recording import Channel, Floats, Kind, Recording
from .options import Options

FORMAT = "Myogauge log"


def recognises(head: bytes) -> bool:
    return starts_like_a_log(head)


def load(path: Path, options: Options) -> Recording:
    log = Log(path)
    channels = []
    for number, (source, step) in enumerate(log.header.signals):
        rails = source.rails and (source.rails[0] * source.scale, source.rails[1] * source.scale)
        unit = None if source.unit == "unknown" else source.unit
        length = math.ceil(log.totals.sample_count / step)
        samples = _StoredSamples(log, number, source.scale, length)
        kind, fs_hz = cast(Kind, source.kind), log.header.rate_hz / step
        channels.append(Channel(source.name, kind, unit, fs_hz, samples, rails))
    warnings = warnings_about(log.header, log.totals)
    if not log.header.keeps_raw:
        warnings += ("The log was recorded with --no-raw, so every sample reads as missing.",)
    return Recording(tuple(channels), FORMAT, log.markers, warnings)


class _StoredSamples:
    def __init__(self, log: Log, channel: int, scale: float, length: int) -> None:
        self._log = log
        self._channel = channel
        self._scale = scale
        self._length = length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, span: slice, /) -> Floats:
        indices = range(len(self))[span]
        low, high = sorted((indices[0], indices[-1])) if indices else (0, -1)
        return self._log.counts(self._channel, low, high + 1)[:: indices.step] * self._scale
