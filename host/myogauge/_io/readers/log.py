"""Myogauge's own log. Samples stay on disk until they are asked for."""

import math
from pathlib import Path

from myogauge._core.recording import Recording
from myogauge._io.log import Log
from myogauge._io.log.reader import starts_like_a_log
from myogauge._io.log.samples import LoggedSamples
from myogauge._io.log.schema import warnings_about

from .options import Options

FORMAT = "Myogauge log"


def recognises(head: bytes) -> bool:
    return starts_like_a_log(head)


def load(path: Path, options: Options) -> Recording:
    log = Log(path)
    sources = [
        LoggedSamples(log, number, signal.scale, math.ceil(log.totals.sample_count / step))
        for number, (signal, step) in enumerate(log.header.signals)
    ]
    warnings = warnings_about(log.header, log.totals)
    if not log.header.keeps_raw:
        warnings += ("The log was recorded with --no-raw, so every sample reads as missing.",)
    return Recording(log.header.channels(sources), FORMAT, log.markers, warnings)
