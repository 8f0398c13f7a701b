"""A recording's EMG as the signal chain wants it: one rate, one length, known rails."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.recording import Channel, Floats, Recording, SampleSource
from myogauge._core.resampling import Resampled
from myogauge._core.signal_shape import is_envelope, is_flat
from myogauge_shared.settings import (
    MAX_RATE_HZ,
    MIN_RATE_HZ,
    Input,
    Settings,
    check_front_end,
)

# Slower than this, too much of the spectrum is missing or folded for a median frequency.
SLOWEST_RATE_HZ = 500

_RAIL_SEARCH_SAMPLES = 2_000_000
_RAIL_WIDTH_PER_RANGE = 0.005
_FEWEST_AT_RAIL = 10


@dataclass(frozen=True)
class ChainInput:
    """Equally long sources at ``rate_hz``, already in their units."""

    rate_hz: float
    inputs: list[Input]
    sources: list[SampleSource]
    warnings: tuple[str, ...]

    @property
    def sample_count(self) -> int:
        return len(self.sources[0])


def prepare(
    recording: Recording,
    settings: Settings,
    rate_hz: float | None = None,
    slowest_hz: float = SLOWEST_RATE_HZ,
) -> ChainInput:
    """Choose a rate, unless an ADC dictates ``rate_hz``, and bring every EMG channel to it."""
    channels = recording.emg
    envelopes = [c.name for c in channels if is_envelope(c.source, c.fs_hz)]
    _check(recording, envelopes, slowest_hz)
    rate_hz = rate_hz or nearest_chain_rate(max(channel.fs_hz for channel in channels))
    check_front_end(settings, rate_hz, len(channels))

    sources = [
        channel.source
        if channel.fs_hz == rate_hz
        else Resampled(channel.source, channel.fs_hz, rate_hz)
        for channel in channels
    ]
    length = max(map(len, sources))
    return ChainInput(
        rate_hz,
        [Input(c.name, c.unit or "unknown", rails=rails_of(c)) for c in channels],
        [source if len(source) == length else Padded(source, length) for source in sources],
        _warnings(channels, envelopes, settings.band_hz[1]),
    )


def band_warnings(channels: Sequence[Channel], top_hz: float) -> list[str]:
    return [
        f"{_quoted([c.name for c in channels if c.fs_hz == fs_hz])} was sampled at {fs_hz:g} Hz, "
        f"so it lacks the band above {fs_hz / 2:g} Hz: its median frequency and poles cannot be "
        "compared with those of faster recordings."
        for fs_hz in sorted({c.fs_hz for c in channels if SLOWEST_RATE_HZ <= c.fs_hz < 2 * top_hz})
    ]


def _warnings(channels: Sequence[Channel], envelopes: list[str], top_hz: float) -> tuple[str, ...]:
    warnings = band_warnings(channels, top_hz)
    if envelopes:
        warnings.append(f"{envelope_problem(envelopes)} Choose the raw EMG with --emg.")
    return tuple(warnings)


def envelope_problem(names: list[str]) -> str:
    looks = "looks like an envelope" if len(names) == 1 else "look like envelopes"
    return (
        f"{_quoted(names)} {looks}, not raw EMG. Rectifying and smoothing remove the spectrum "
        "that median frequency is measured from."
    )


def _quoted(names: list[str]) -> str:
    return listed([f"'{name}'" for name in names])


def _check(recording: Recording, envelopes: list[str], slowest_hz: float) -> None:
    if not recording.emg:
        names = listed([channel.name for channel in recording.channels], 12) or "nothing"
        raise InputError(f"No EMG channel was found among: {names}. Name one with --emg.")
    if envelopes and all(c.name in envelopes or is_flat(c.source, c.fs_hz) for c in recording.emg):
        raise InputError(
            f"{envelope_problem(envelopes)} Record or export the raw signal (a MyoWare's RAW "
            "output). Of the analyses, only 'myogauge trunk --envelopes' takes envelopes."
        )
    for channel in recording.emg:
        if channel.fs_hz < slowest_hz:
            raise InputError(
                f"'{channel.name}' is sampled at {channel.fs_hz:g} Hz, too slowly for a median "
                f"frequency: that takes at least {SLOWEST_RATE_HZ} Hz, and better {MIN_RATE_HZ}. "
                "Counts and amplitude alone take 200 Hz. Values that a logger repeats count once. "
                "Use the raw EMG at a higher rate, or give --fs if this rate is wrong."
            )


def nearest_chain_rate(fs_hz: float) -> float:
    if fs_hz > MAX_RATE_HZ:
        return 4 * MIN_RATE_HZ
    return max(fs_hz, MIN_RATE_HZ)


def rails_of(channel: Channel) -> tuple[float, float] | None:
    """The declared rails, drawn in to wherever samples pile up: an amplifier clips on its own."""
    low, high = drawn_in(channel.rails, channel.source[:_RAIL_SEARCH_SAMPLES], _FEWEST_AT_RAIL)
    if low == -math.inf and high == math.inf:
        return None
    # Rails travel as JSON, which has no infinity.
    largest = float(np.finfo(np.float32).max)
    return max(low, -largest), min(high, largest)


def drawn_in(
    rails: tuple[float, float] | None, samples: Floats, fewest: int
) -> tuple[float, float]:
    """``rails``, or where a pile of at least ``fewest`` samples lies. Infinite with neither."""
    low, high = rails or (-math.inf, math.inf)
    samples = samples[np.isfinite(samples)]
    if not len(samples):
        return low, high
    return max(low, -_ceiling(-samples, fewest)), min(high, _ceiling(samples, fewest))


def _ceiling(samples: Floats, fewest: int) -> float:
    """Where the samples pile up against their maximum; infinity if they thin out as usual."""
    top = float(samples.max())
    width = _RAIL_WIDTH_PER_RANGE * (top - float(samples.min()))
    at_top = np.count_nonzero(samples > top - width)
    just_below = np.count_nonzero(samples > top - 5 * width) - at_top
    if at_top < fewest or at_top <= just_below:
        return math.inf
    # A coarse ADC's few codes pile up too, but then nothing lies a little below.
    coarse = just_below == 0 and len(np.unique(samples[:10_000])) < 16
    return math.inf if coarse else top - width


class Padded:
    """A source that ended before the others, with its missing end as a gap."""

    def __init__(self, source: SampleSource, length: int) -> None:
        self._source = source
        self._length = length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, span: slice, /) -> Floats:
        start, stop, _ = span.indices(self._length)
        present = self._source[start:stop]
        return np.pad(present, (0, max(stop - start, 0) - len(present)), constant_values=np.nan)
