"""A live recording as Lab Streaming Layer streams."""

import json
import math
import os
from dataclasses import asdict
from itertools import groupby
from typing import Any

import numpy as np

from myogauge._core.recording import Channel
from myogauge._io.log.schema import RATE_TOLERANCE
from myogauge._session.amplifiers.lsl_inlet import load_pylsl
from myogauge._session.collect import Update

# Stamps follow the computer's clock by at most this share of the time that passes: twice
# what an ADC's own oscillator may be off, so that they also catch up after a delay.
_MOST_DRIFT = 2 * RATE_TOLERANCE
_TYPES = {"emg": "EMG", "force": "Force", "travel": "Position"}


class LslOutlet:
    """Pass it to ``record`` as ``on_update``.

    It publishes "NAME EMG" and one stream for each sensor, "NAME Summaries" as JSON, and
    "NAME Markers". Stamps come from the wearable's sample index.

    Args:
        name: What the streams' names start with.

    Raises:
        InputError: pylsl is not installed.

    Example:
        >>> myogauge.record(myogauge.Usb(), on_update=myogauge.LslOutlet())  # doctest: +SKIP
    """

    def __init__(self, name: str = "Myogauge") -> None:
        pylsl = load_pylsl()
        self._lsl, self._name = pylsl, name
        self._summaries = self._outlet("Summaries", 1, pylsl.IRREGULAR_RATE, "string")
        self._markers = self._outlet("Markers", 1, pylsl.IRREGULAR_RATE, "string")
        self._signals: dict[str, Any] = {}
        self._sent: dict[str, int] = {}
        self._origin_s, self._last_t_s = math.nan, 0.0

    def __call__(self, update: Update) -> None:
        if update.t_s < self._last_t_s:  # Another recording has begun.
            self._sent, self._origin_s, self._last_t_s = {}, math.nan, 0.0
        self._follow_clock(update.t_s)
        channels = update.signals.channels if update.signals else ()
        for kind, group in groupby(channels, lambda channel: channel.kind):
            self._push_samples(kind, list(group))
        summaries = [(rep.end_s, {"type": "repetition", **rep.to_dict()}) for rep in update.reps]
        for name, windows in update.windows.items():
            summaries += [
                (w.t_s, {"type": "window", "channel": name, **w.to_dict()}) for w in windows
            ]
        summaries += [(each.t_s, {"type": "reading", **asdict(each)}) for each in update.readings]
        for t_s, fields in summaries:
            self._summaries.push_sample([json.dumps(fields)], self._origin_s + t_s)
        for marker in update.markers:
            self._markers.push_sample([marker.text], self._origin_s + marker.t_s)

    def _follow_clock(self, t_s: float) -> None:
        seen_s, most_s = self._lsl.local_clock() - t_s, _MOST_DRIFT * (t_s - self._last_t_s)
        if math.isnan(self._origin_s):
            self._origin_s = seen_s
        self._origin_s += min(max(seen_s - self._origin_s, -most_s), most_s)
        self._last_t_s = t_s

    def _push_samples(self, kind: str, channels: list[Channel]) -> None:
        fs_hz, first, stop = channels[0].fs_hz, self._sent.get(kind, 0), len(channels[0])
        if kind not in self._signals:
            self._signals[kind] = self._outlet(
                _TYPES[kind], len(channels), fs_hz, "float32", channels
            )
        if stop > first:
            chunk = np.column_stack([c.source[first:stop] for c in channels]).astype(np.float32)
            self._signals[kind].push_chunk(chunk, self._origin_s + (stop - 1) / fs_hz)
            self._sent[kind] = stop

    def _outlet(
        self,
        kind: str,
        count: int,
        rate_hz: float,
        form: str,
        channels: list[Channel] | None = None,
    ) -> Any:
        name = f"{self._name} {kind}"
        info = self._lsl.StreamInfo(name, kind, count, rate_hz, form, f"{name} {os.getpid()}")
        if channels:
            info.set_channel_labels([channel.name for channel in channels])
            units = [channel.unit or "unknown" for channel in channels]
            info.set_channel_units(["microvolts" if unit == "uV" else unit for unit in units])
        return self._lsl.StreamOutlet(info)
