"""When each EMG channel was doubtful, and why: the signal chain's own flags, for every analysis.

From a file or a log::

    quality = quality_of(recording.emg).only("flat", "clipped", "lead_off")
    spoiled = quality.is_doubtful("biceps", times_s)
    warnings = quality.warnings()

Live, make one ``QualityPass(live.emg)`` and call its ``update`` whenever samples have arrived.

The chain judges windows of about a second, half a second apart, so a doubt reaches up to a second
beyond its cause. It flags "mains" only until it has notched the hum out: an analysis that reads
the raw samples must itself remove the hum that ``Quality.mains_hz`` names.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from myogauge._core import wording
from myogauge._core.errors import listed
from myogauge._core.recording import Channel, Floats, SampleSource
from myogauge._core.resampling import Resampled
from myogauge._core.signal_shape import is_envelope
from myogauge._methods.chain_input import SLOWEST_RATE_HZ, nearest_chain_rate, rails_of
from myogauge._methods.lead_off import lead_off_runs
from myogauge_shared.arrays import floats
from myogauge_shared.chain import Chain
from myogauge_shared.chain.layout import Layout
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import FLAG_NAMES, WindowSummary

# These need no spectrum, so they can be told of envelopes and slow recordings too.
_SAMPLE_FLAGS = frozenset({"clipped", "flat", "gap", "lead_off"})
_SLOWEST_RAW_HZ = 150
_BLOCK_HOPS = 128
_LISTED_SPANS = 4


@dataclass(frozen=True)
class Doubt:
    """A stretch of one channel whose windows all have ``flag``, a key of ``wording.FLAGS``."""

    channel: str
    flag: str
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Quality:
    """What the quality pass found.

    Attributes:
        doubts: Channel by channel, in order of their starts.
        mains_hz: 50 or 60, for each channel that has hum.
    """

    doubts: tuple[Doubt, ...]
    mains_hz: Mapping[str, int]

    def only(self, *flags: str) -> "Quality":
        """Without the doubts that an analysis is proof against."""
        return replace(self, doubts=tuple(doubt for doubt in self.doubts if doubt.flag in flags))

    def flags(self, channel: str, start_s: float = 0.0, end_s: float = math.inf) -> tuple[str, ...]:
        """What was wrong with a channel at any time within a span."""
        within = (d for d in self.doubts if d.start_s < end_s and d.end_s > start_s)
        return tuple(dict.fromkeys(d.flag for d in within if d.channel == channel))

    def has_hum(self, channel: str) -> bool:
        return channel in self.mains_hz or "mains" in self.flags(channel)

    def is_doubtful(self, channel: str, times_s: Floats) -> NDArray[np.bool_]:
        """For each of the rising ``times_s``."""
        doubtful = np.zeros(len(times_s), bool)
        for doubt in self.doubts:
            if doubt.channel == channel:
                doubtful[slice(*np.searchsorted(times_s, [doubt.start_s, doubt.end_s]))] = True
        return doubtful

    def warnings(self) -> tuple[str, ...]:
        return warnings_of(self.doubts)


def warnings_of(doubts: Iterable[Doubt]) -> tuple[str, ...]:
    """One for each doubtful channel: what was wrong, when, and what to do about it."""
    spans: dict[str, dict[str, list[str]]] = {}
    for doubt in doubts:
        when = f"{doubt.start_s:.1f}-{doubt.end_s:.1f} s"
        spans.setdefault(doubt.channel, {}).setdefault(doubt.flag, []).append(when)
    return tuple(_warning(channel, by_flag) for channel, by_flag in spans.items())


def _warning(channel: str, spans: Mapping[str, list[str]]) -> str:
    faults = (f"{wording.FLAGS[f]} at {listed(when, _LISTED_SPANS)}" for f, when in spans.items())
    remedy = wording.REMEDIES["lead_off" if "lead_off" in spans else next(iter(spans))]
    return f"'{channel}' is doubtful: {'; '.join(faults)}. {remedy}"


def quality_of(channels: Sequence[Channel], mains_hz: int | None = None) -> Quality:
    """Judge whole channels, however many and at whatever rates.

    Envelopes, and EMG too slow for the chain, are judged by their samples alone: they can be
    clipped, flat, missing or off, but get no "mains" or "artefact". ``mains_hz`` is as in
    ``Settings``.
    """
    return QualityPass(channels, mains_hz).update(is_complete=True)


class QualityPass:
    """``quality_of`` for channels that are still growing."""

    def __init__(self, channels: Sequence[Channel], mains_hz: int | None = None) -> None:
        self._passes = [_ChannelPass(channel, mains_hz) for channel in channels]

    @property
    def judged_s(self) -> float:
        """Every sample before this has been in a window: at most 0.52 s behind the newest."""
        return min((each.judged_s for each in self._passes), default=math.inf)

    def update(self, is_complete: bool = False) -> Quality:
        """Judge the samples that are new, and return all that was found so far."""
        for each in self._passes:
            each.advance()
            if is_complete:
                each.finish()
        return Quality(
            tuple(doubt for each in self._passes for doubt in each.doubts),
            {each.name: each.mains_hz for each in self._passes if each.mains_hz},
        )


class _ChannelPass:
    """A chain of its own for each channel, so that neither their number nor their rates matter."""

    def __init__(self, channel: Channel, mains_hz: int | None) -> None:
        self.name = channel.name
        self.doubts: list[Doubt] = []
        self.mains_hz: int | None = None
        self.judged_s = 0.0
        self._channel = channel
        self._latest: dict[str, int] = {}  # Each flag's last place in ``doubts``.
        self._fed = 0

        source = channel.source
        is_rectified = channel.fs_hz < _SLOWEST_RAW_HZ or is_envelope(source, channel.fs_hz)
        self._has_spectrum = channel.fs_hz >= SLOWEST_RATE_HZ and not is_rectified
        self._rate_hz = nearest_chain_rate(channel.fs_hz)
        if self._rate_hz != channel.fs_hz:
            resampled = Resampled if self._has_spectrum else _Interpolated
            source = resampled(source, channel.fs_hz, self._rate_hz)
        self._source = source
        # A smooth envelope lingers at its extremes, and may rest on the lower rail.
        rails = (
            channel.rails and (-math.inf, channel.rails[1]) if is_rectified else rails_of(channel)
        )
        settings = Settings("hold", mains_hz=mains_hz)
        self._layout = Layout(self._rate_hz, settings.band_hz)
        self._chain = Chain(settings, self._rate_hz, [Input(self.name, "unknown", rails=rails)])

    def advance(self) -> None:
        hop = self._layout.hop_inputs
        while hops := min((len(self._source) - self._fed) // hop, _BLOCK_HOPS):
            self._feed(self._source[self._fed : self._fed + hops * hop], self._has_spectrum)

    def finish(self) -> None:
        """The chain never judges the last part of a hop. Its mirror image completes a window."""
        hop, length = self._layout.hop_inputs, len(self._source)
        if length > 1 and self.judged_s < length / self._rate_hz:
            start = max(self._fed - hop, 0)
            tail = np.pad(self._source[start:length], (0, start + 2 * hop - length), "reflect")
            self._feed(tail[self._fed - start :], has_spectrum=False)

    def _feed(self, samples: Floats, has_spectrum: bool) -> None:
        block = range(self._fed, self._fed + len(samples))
        size = self._layout.frame_inputs
        for part, is_off in lead_off_runs([self._channel], self._rate_hz, size, block):
            for summary in self._chain.feed([floats(samples[part].copy())], is_off):
                if isinstance(summary, WindowSummary):
                    self._note(summary, has_spectrum)
        self._fed = block.stop

    def _note(self, summary: WindowSummary, has_spectrum: bool) -> None:
        (window,), hop = summary.channels, self._layout.hop_inputs
        start_s = (summary.centre_index - hop) / self._rate_hz
        end_s = self.judged_s = min(summary.centre_index + hop, len(self._source)) / self._rate_hz
        if has_spectrum:
            self.mains_hz = window.mains_hz
        for bit, flag in enumerate(FLAG_NAMES):
            if window.flags >> bit & 1 and (has_spectrum or flag in _SAMPLE_FLAGS):
                latest = self._latest.get(flag)
                if latest is not None and self.doubts[latest].end_s >= start_s:
                    self.doubts[latest] = replace(self.doubts[latest], end_s=end_s)
                else:
                    self._latest[flag] = len(self.doubts)
                    self.doubts.append(Doubt(self.name, flag, start_s, end_s))


class _Interpolated:
    """Straight lines between the samples, which keep a flat or clipped stretch exactly so."""

    def __init__(self, source: SampleSource, from_hz: float, to_hz: float) -> None:
        self._source = source
        self._step = from_hz / to_hz

    def __len__(self) -> int:
        return int(len(self._source) / self._step)

    def __getitem__(self, span: slice, /) -> Floats:
        places = np.arange(*span.indices(len(self))) * self._step
        first = int(places[0])
        samples = self._source[first : int(places[-1]) + 2]
        return np.asarray(np.interp(places - first, np.arange(len(samples)), samples))
