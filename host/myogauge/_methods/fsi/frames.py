"""The paper's preprocessing: from signals at any rates to features and output at the model's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import signal

from myogauge._core.recording import Channel, Floats
from myogauge._core.resampling import Resampled, bridged

from .armax import Mask
from .binomial import binomial_features
from .recipe import Recipe

BAND_HZ = (20.0, 400.0)
OUTPUT_CORNER_HZ = 6.0
MARGIN_S = 0.5  # What the zero-lag filters need on each side of a piece.

_FASTEST_EMG_HZ = 1000.0
_SHORTEST_FRAME_S = 0.025
_NOTCH_QUALITY = 30
_PIECE_S = 60.0
_MOST_MISSING = 0.3


@dataclass(frozen=True, eq=False)
class Frames:
    """Consecutive frames.

    Attributes:
        features: By frame, muscle and feature.
        is_sound: False where too much of a frame was missing, so that its values are made up.
    """

    features: Floats
    output: Floats
    is_sound: Mask

    def __len__(self) -> int:
        return len(self.output)

    def __getitem__(self, span: slice) -> "Frames":
        return Frames(self.features[span], self.output[span], self.is_sound[span])

    def of_muscles(self, places: Sequence[int]) -> "Frames":
        return Frames(self.features[:, list(places)], self.output, self.is_sound)


def frames_of(
    emg: Sequence[Channel], output: Channel, recipe: Recipe, first: int, stop: int
) -> Frames:
    """Frames ``first`` to ``stop``, counted from time 0, from no more than a margin beyond them."""
    size, pieces = recipe.frames_in(_PIECE_S), []
    for start in range(first, stop, size):
        span = (start, min(start + size, stop))
        features, gaps = zip(*(_features(channel, recipe, *span) for channel in emg), strict=True)
        values, gap = output_frames(output, recipe.model_rate_hz, *span)
        pieces.append((np.stack(features, axis=1), values, ~np.any([gap, *gaps], axis=0)))
    return Frames(*map(np.concatenate, zip(*pieces, strict=True)))


def output_frames(output: Channel, rate_hz: float, first: int, stop: int) -> tuple[Floats, Mask]:
    """The low-passed output at the end of each frame, and whether it was missing there."""
    fs_hz = output.fs_hz
    begin = max(math.floor((first / rate_hz - MARGIN_S) * fs_hz), 0)
    samples = output.source[begin : math.ceil((stop / rate_hz + MARGIN_S) * fs_hz)]
    places = np.arange(first + 1, stop + 1) / rate_hz * fs_hz - begin
    missing, known = ~np.isfinite(samples), np.arange(len(samples))
    if missing.all():
        return np.zeros(len(places)), np.ones(len(places), bool)
    samples = bridged(samples)
    if fs_hz > 2.5 * OUTPUT_CORNER_HZ:
        low_pass = _sections(6, OUTPUT_CORNER_HZ, "low", fs_hz)
        samples = signal.sosfiltfilt(low_pass, samples, padlen=min(round(fs_hz), len(samples) - 1))
    return np.interp(places, known, samples), np.interp(places, known, missing) > _MOST_MISSING


def _features(channel: Channel, recipe: Recipe, first: int, stop: int) -> tuple[Floats, Mask]:
    rate_hz = recipe.model_rate_hz
    hop = max(round(min(channel.fs_hz, _FASTEST_EMG_HZ) / rate_hz), 1)
    fs_hz = hop * rate_hz
    frame = max(hop, round(_SHORTEST_FRAME_S * fs_hz))
    source = channel.source
    if channel.fs_hz != fs_hz:
        source = Resampled(source, channel.fs_hz, fs_hz)

    margin = recipe.frames_in(MARGIN_S)
    lead, count = min(margin, first), stop - first
    samples = source[(first - lead) * hop : (stop + margin) * hop]
    shortfall = max((lead + count) * hop + frame - len(samples), 0)
    missing = np.pad(~np.isfinite(samples), (0, shortfall))
    samples = np.pad(bridged(samples) if len(samples) else [0.0], (0, len(missing)), "edge")
    samples = samples[: len(missing)] - samples[0]
    filters = _emg_filters(fs_hz, min(channel.fs_hz, fs_hz), recipe.mains_hz)
    filtered = signal.sosfiltfilt(filters, samples, padlen=min(10 * hop, len(samples) - 1))
    features = binomial_features(filtered, fs_hz, frame, hop)[lead : lead + count]
    shares = missing[lead * hop : (lead + count) * hop].reshape(count, hop).mean(axis=1)
    return features, shares > _MOST_MISSING


@cache
def _emg_filters(fs_hz: float, slowest_hz: float, mains_hz: int | None) -> Floats:
    """With no mains frequency given, both are notched, so that no piece differs from another."""
    band_hz = (BAND_HZ[0], min(BAND_HZ[1], 0.45 * slowest_hz))
    hums = [hz for hz in ([mains_hz] if mains_hz else [50, 60]) if hz < band_hz[1]]
    notches = [np.hstack(signal.iirnotch(hz, _NOTCH_QUALITY, fs_hz)) for hz in hums]
    return np.vstack([_sections(4, band_hz, "band", fs_hz), *notches])


@cache
def _sections(
    order: int, corners_hz: float | tuple[float, float], kind: str, fs_hz: float
) -> Floats:
    return np.asarray(signal.butter(order, corners_hz, kind, fs=fs_hz, output="sos"))
