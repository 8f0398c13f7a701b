"""Signals at any rate as series at the model's 100 Hz. A missing value stays NaN."""

import math
from functools import cache

import numpy as np
from scipy import ndimage, signal

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Floats
from myogauge._core.resampling import bridged

from . import hum
from .dynamics import RATE_HZ

MARGIN_S = 0.1  # What the zero-phase high-pass and the centred RMS need on each side.
SLOWEST_RAW_HZ = 400

_HIGH_PASS_HZ = 30.0
_MOTION_HZ = (4.0, 25.0)
_RMS_WINDOW_S = 0.05
_MAXIMAL_S = 2.0
_MOST_MISSING = 0.3
_PIECE_STEPS = 30_000  # Keeps hours of EMG from being in memory at once.


def step_count(channel: Channel) -> int:
    return int((len(channel) - 1) / channel.fs_hz * RATE_HZ + 1e-6) + 1


def rms_envelope(
    channel: Channel, first: int = 0, stop: int | None = None, has_hum: bool = False
) -> Floats:
    """The paper's: a 30 Hz zero-phase high-pass, then a centred 50 ms RMS, for these steps."""
    if channel.fs_hz < SLOWEST_RAW_HZ:
        raise InputError(
            f"'{channel.name}' is sampled at {channel.fs_hz:g} Hz, too slowly for raw EMG. "
            "If it is a normalised envelope, use --envelopes."
        )
    stop = step_count(channel) if stop is None else stop
    return _rms(channel, range(first, stop), _butterworth(_HIGH_PASS_HZ, channel.fs_hz), has_hum)


def motion_envelope(channel: Channel, steps: range) -> Floats:
    """The same of the band below the muscle's, where a moving electrode shows."""
    return _rms(channel, steps, _butterworth(_MOTION_HZ, channel.fs_hz), has_hum=False)


def sampled_at(channel: Channel, times_s: Floats) -> Floats:
    """A slow signal, averaged over one step if it has several samples in one."""
    return _mean_around(channel.samples, times_s * channel.fs_hz, round(channel.fs_hz / RATE_HZ))


def given_envelope(channel: Channel, times_s: Floats) -> Floats:
    """``sampled_at`` for a signal so smooth that any one of a step's samples will do."""
    width = round(channel.fs_hz / RATE_HZ)
    return _mean_around(channel.samples, times_s * channel.fs_hz, width, most_missing=0.95)


def maximal_level(envelope: Floats) -> float:
    """The greatest mean over two seconds, which is the length of the paper's exertions."""
    size = min(round(_MAXIMAL_S * RATE_HZ), len(envelope))
    return float(np.convolve(bridged(envelope), np.full(size, 1 / size), "valid").max())


def _rms(channel: Channel, steps: range, sections: Floats, has_hum: bool) -> Floats:
    if len(steps) > _PIECE_STEPS:
        pieces = (steps[k : k + _PIECE_STEPS] for k in range(0, len(steps), _PIECE_STEPS))
        return np.concatenate([_rms(channel, piece, sections, has_hum) for piece in pieces])
    fs_hz, margin_s = channel.fs_hz, hum.FRAME_S if has_hum else MARGIN_S
    begin = max(math.floor((steps.start / RATE_HZ - margin_s) * fs_hz), 0)
    samples = channel.source[begin : math.ceil((steps.stop / RATE_HZ + margin_s) * fs_hz)]
    clean = hum.without_hum(bridged(samples), fs_hz) if has_hum else bridged(samples)
    filtered = signal.sosfiltfilt(sections, clean, padlen=min(9, len(samples) - 1))
    squares = np.where(np.isfinite(samples), filtered**2, np.nan)
    places = np.arange(steps.start, steps.stop) / RATE_HZ * fs_hz - begin
    return np.asarray(_mean_around(squares, places, round(_RMS_WINDOW_S * fs_hz)).clip(0) ** 0.5)


@cache
def _butterworth(edges_hz: float | tuple[float, float], fs_hz: float) -> Floats:
    kind = "band" if isinstance(edges_hz, tuple) else "high"
    return np.asarray(signal.butter(2, edges_hz, kind, fs=fs_hz, output="sos"))


def _mean_around(
    values: Floats, places: Floats, width: int, most_missing: float = _MOST_MISSING
) -> Floats:
    is_known, size, indices = np.isfinite(values), width | 1, np.arange(len(values))
    sums, shares = (
        np.interp(places, indices, ndimage.uniform_filter1d(series, size))
        for series in (np.where(is_known, values, 0), is_known * 1.0)
    )
    is_sound = (shares > 1 - most_missing) & (places > -1) & (places < len(values))
    return np.where(is_sound, sums / np.maximum(shares, 1e-9), np.nan)
