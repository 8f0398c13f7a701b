"""Signals at any rate as series at the model's 100 Hz. A missing value stays NaN."""

import math

import numpy as np
from scipy import ndimage, signal

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Floats
from myogauge._core.resampling import bridged

from .dynamics import RATE_HZ

MARGIN_S = 0.1  # What the zero-phase high-pass and the centred RMS need on each side.
SLOWEST_RAW_HZ = 400

_HIGH_PASS_HZ = 30.0
_RMS_WINDOW_S = 0.05
_MAXIMAL_S = 2.0
_MOST_MISSING = 0.3


def step_count(channel: Channel) -> int:
    return int((len(channel) - 1) / channel.fs_hz * RATE_HZ + 1e-6) + 1


def rms_envelope(channel: Channel, first: int = 0, stop: int | None = None) -> Floats:
    """The paper's: a 30 Hz zero-phase high-pass, then a centred 50 ms RMS, for these steps."""
    fs_hz, stop = channel.fs_hz, step_count(channel) if stop is None else stop
    if fs_hz < SLOWEST_RAW_HZ:
        raise InputError(
            f"'{channel.name}' is sampled at {fs_hz:g} Hz, too slowly for raw EMG. "
            "If it is a normalised envelope, use --envelopes."
        )
    begin = max(math.floor((first / RATE_HZ - MARGIN_S) * fs_hz), 0)
    samples = channel.source[begin : math.ceil((stop / RATE_HZ + MARGIN_S) * fs_hz)]
    high_pass = signal.butter(2, _HIGH_PASS_HZ, "high", fs=fs_hz, output="sos")
    filtered = signal.sosfiltfilt(high_pass, bridged(samples), padlen=min(9, len(samples) - 1))
    squares = np.where(np.isfinite(samples), filtered**2, np.nan)
    places = np.arange(first, stop) / RATE_HZ * fs_hz - begin
    return np.asarray(_mean_around(squares, places, round(_RMS_WINDOW_S * fs_hz)).clip(0) ** 0.5)


def sampled_at(channel: Channel, times_s: Floats) -> Floats:
    """A slow signal, averaged over one step if it has several samples in one."""
    return _mean_around(channel.samples, times_s * channel.fs_hz, round(channel.fs_hz / RATE_HZ))


def maximal_level(envelope: Floats) -> float:
    """The greatest mean over two seconds, which is the length of the paper's exertions."""
    size = min(round(_MAXIMAL_S * RATE_HZ), len(envelope))
    return float(np.convolve(bridged(envelope), np.full(size, 1 / size), "valid").max())


def _mean_around(values: Floats, places: Floats, width: int) -> Floats:
    is_known, size, indices = np.isfinite(values), width | 1, np.arange(len(values))
    sums, shares = (
        np.interp(places, indices, ndimage.uniform_filter1d(series, size))
        for series in (np.where(is_known, values, 0), is_known * 1.0)
    )
    is_sound = (shares > 1 - _MOST_MISSING) & (places > -1) & (places < len(values))
    return np.where(is_sound, sums / np.maximum(shares, 1e-9), np.nan)
