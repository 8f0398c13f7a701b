"""Myogauge's own log. Samples stay on disk until they are asked for."""

import math
from pathlib import Path

from myogauge._core.recording import Floats, Recording
from myogauge._io.log import Log
from myogauge._io.log.reader import starts_like_a_log
from myogauge._io.log.schema import warnings_about

from .options import Options

FORMAT = "Myogauge log"


def recognises(head: bytes) -> bool:
    return starts_like_a_log(head)


def load(path: Path, options: Options) -> Recording:
    log = Log(path)
    sources = [
        _StoredSamples(log, number, signal.scale, math.ceil(log.totals.sample_count / step))
        for number, (signal, step) in enumerate(log.header.signals)
    ]
    warnings = warnings_about(log.header, log.totals)
    if not log.header.keeps_raw:
        warnings += ("The log was recorded with --no-raw, so every sample reads as missing.",)
    return Recording(log.header.channels(sources), FORMAT, log.markers, warnings)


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
