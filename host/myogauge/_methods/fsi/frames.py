"""The paper's preprocessing: from signals at any rates to features and output at the model's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import signal

from myogauge._core.recording import Channel, Floats
from myogauge._core.resampling import Resampled, bridged
from myogauge._methods.quality import Quality

from .armax import Mask
from .binomial import binomial_features
from .recipe import Recipe

BAND_HZ = (20.0, 400.0)
OUTPUT_CORNER_HZ = 6.0
MARGIN_S = 0.5  # What the zero-lag filters need on each side of a piece.
# Hum is notched out, and clipping only makes fatigue look smaller, so neither spoils a frame.
SPOILING = ("gap", "flat", "lead_off", "artefact")
DOUBTS = (*SPOILING, "clipped")

_FASTEST_EMG_HZ = 1000.0
_SHORTEST_FRAME_S = 0.025
_NOTCH_QUALITY = 30
_PIECE_S = 60.0
_MOST_MISSING = 0.3
_SPECTRUM_S = 0.4


@dataclass(frozen=True, eq=False)
class Frames:
    """Consecutive frames.

    Attributes:
        features: By frame, muscle and feature.
        median_hz: By frame and muscle. Unlike the mean frequency, clipping hardly moves it.
        doubts: By frame, muscle and each of ``DOUBTS``.
        has_output: False where the output was missing, so that its value is made up.
    """

    features: Floats
    median_hz: Floats
    doubts: Mask
    output: Floats
    has_output: Mask

    def __len__(self) -> int:
        return len(self.output)

    def __getitem__(self, span: slice) -> "Frames":
        return Frames(*(getattr(self, each.name)[span] for each in fields(self)))

    @cached_property
    def is_spoiled(self) -> Mask:
        """By frame and muscle."""
        return np.asarray(self.doubts[..., : len(SPOILING)].any(axis=2))

    @cached_property
    def is_sound(self) -> Mask:
        return np.asarray(self.has_output & ~self.is_spoiled.any(axis=1))

    def of_muscles(self, places: Sequence[int]) -> "Frames":
        chosen = np.s_[:, list(places)]
        return replace(
            self,
            features=self.features[chosen],
            median_hz=self.median_hz[chosen],
            doubts=self.doubts[chosen],
        )


def frames_of(
    emg: Sequence[Channel], output: Channel, recipe: Recipe, quality: Quality, first: int, stop: int
) -> Frames:
    """Frames ``first`` to ``stop``, counted from time 0, from no more than a margin beyond them."""
    size, pieces = recipe.frames_in(_PIECE_S), []
    for start in range(first, stop, size):
        span = (start, min(start + size, stop))
        muscles = zip(*(_muscle(channel, recipe, quality, *span) for channel in emg), strict=True)
        values, missing = output_frames(output, recipe.model_rate_hz, *span)
        pieces.append((*(np.stack(each, axis=1) for each in muscles), values, ~missing))
    return Frames(*map(np.concatenate, zip(*pieces, strict=True)))


def activity_frames(emg: Sequence[Channel], rate_hz: float, first: int, stop: int) -> Floats:
    """A rough size of all the EMG together, for telling rest from work."""
    size, total = round(_PIECE_S * rate_hz), np.zeros(stop - first)
    for channel in emg:
        edges = (np.arange(first, stop + 1) * channel.fs_hz / rate_hz).astype(int)
        sums = []
        for piece in (edges[k : k + size + 1] for k in range(0, stop - first, size)):
            samples = channel.source[piece[0] : piece[-1]]
            steps = np.nan_to_num(abs(np.diff(samples, prepend=samples[0])), posinf=0)
            sums.append(np.add.reduceat(steps, piece[:-1] - piece[0]))
        sizes = np.concatenate(sums)
        total += sizes / max(sizes.mean(), 1e-300)
    return total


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


def _muscle(
    channel: Channel, recipe: Recipe, quality: Quality, first: int, stop: int
) -> tuple[Floats, Floats, Mask]:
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
    hum_hz = quality.mains_hz.get(channel.name)
    filters = _emg_filters(fs_hz, min(channel.fs_hz, fs_hz), recipe.mains_hz, hum_hz)
    filtered = signal.sosfiltfilt(filters, samples, padlen=min(10 * hop, len(samples) - 1))
    features = binomial_features(filtered, fs_hz, frame, hop)[lead : lead + count]
    shares = missing[lead * hop : (lead + count) * hop].reshape(count, hop).mean(axis=1)
    t_s = (np.arange(first, stop) + 0.5) / rate_hz
    doubts = np.column_stack([quality.only(flag).is_doubtful(channel.name, t_s) for flag in DOUBTS])
    # The quality pass doubts a second for one lost sample, and some radios lose one every second.
    doubts[:, DOUBTS.index("gap")] = shares > _MOST_MISSING
    centres = (np.arange(lead, lead + count) + 0.5) * hop
    return features, _median_frequencies_hz(filtered, fs_hz, centres), doubts


def _median_frequencies_hz(samples: Floats, fs_hz: float, centres: Floats) -> Floats:
    """Around each of ``centres``, which count samples."""
    size = min(round(_SPECTRUM_S * fs_hz), len(samples))
    step = max(size // 4, 1)
    segments = sliding_window_view(samples, size)[::step] * np.hanning(size)
    power = abs(np.fft.rfft(segments)) ** 2 + 1e-300
    # Each bin counts for as much of it as lies below half of the power.
    below = power.sum(axis=1, keepdims=True) / 2 - (power.cumsum(axis=1) - power)
    bins = (below.clip(0, power) / power).sum(axis=1) - 0.5
    places = size / 2 + step * np.arange(len(bins))
    return np.asarray(np.interp(centres, places, bins * fs_hz / size).clip(1))


@cache
def _emg_filters(
    fs_hz: float, slowest_hz: float, mains_hz: int | None, hum_hz: int | None
) -> Floats:
    """With no mains frequency given, both are notched, so that no piece differs from another.

    Hum that the quality pass found loses its harmonics too.
    """
    band_hz = (BAND_HZ[0], min(BAND_HZ[1], 0.45 * slowest_hz))
    hums = [hz for hz in ([mains_hz] if mains_hz else [50, 60]) if hz < band_hz[1]]
    notches = [np.hstack(signal.iirnotch(hz, _NOTCH_QUALITY, fs_hz)) for hz in hums]
    if hum_hz:
        notches += [
            np.hstack(signal.iirnotch(k * hum_hz, k * _NOTCH_QUALITY, fs_hz))
            for k in range(2, int(band_hz[1] / hum_hz) + 1)
        ]
    return np.vstack([_sections(4, band_hz, "band", fs_hz), *notches])


@cache
def _sections(
    order: int, corners_hz: float | tuple[float, float], kind: str, fs_hz: float
) -> Floats:
    return np.asarray(signal.butter(order, corners_hz, kind, fs=fs_hz, output="sos"))
