"""Tells raw EMG from envelopes and other slow signals, by the samples alone."""

import numpy as np

from myogauge._core.recording import Floats, SampleSource

# Surface EMG has most of its power above this; force, movement and envelopes have little.
_EMG_FROM_HZ = 20.0
_SLOW_SHARE = 0.1
_ENVELOPE_SHARE = 0.03
_MOST_SECONDS = 60
_FEWEST_SAMPLES = 64
_MOST_CODES_OF_NOISE = 32


def is_slow(source: SampleSource, fs_hz: float) -> bool:
    """Whether nearly all of a signal's power lies below the band of EMG."""
    seconds = _seconds(source, fs_hz)
    share = _fast_share(seconds, fs_hz)
    if np.isnan(share) or share < _SLOW_SHARE:
        return share < _SLOW_SHARE
    # A steady force is a level that wanders under even noise. EMG that drifts has bursts as well.
    noise = np.diff(seconds).var(axis=1) / 2
    even = noise.max() < 2 * np.median(noise)
    return bool(even and noise.mean() < seconds.mean(axis=1).var())


def is_flat(source: SampleSource, fs_hz: float) -> bool:
    """Whether a signal never changes, as an unused input does not."""
    seconds = _seconds(source, fs_hz)
    return bool(seconds.size) and not np.ptp(seconds)


def is_envelope(source: SampleSource, fs_hz: float) -> bool:
    """Whether a signal was rectified, with or without smoothing."""
    seconds = _seconds(source, fs_hz)
    if not seconds.size:
        return False
    low, middle, high = np.quantile(seconds, [0.001, 0.5, 0.999])
    # A smoothing filter may undershoot zero a little.
    if low < -0.05 * high:
        return False
    # A grounded input rests on zero too, but flickers among a few codes only.
    varied = len(np.unique(seconds)) > _MOST_CODES_OF_NOISE
    rests_on_zero = varied and 0 <= low < 0.02 * middle and middle < 0.3 * high
    return bool(rests_on_zero) or _fast_share(seconds, fs_hz) < _ENVELOPE_SHARE


def _seconds(source: SampleSource, fs_hz: float) -> Floats:
    """Stretches of a second from all over the signal, one in each row, without gaps."""
    size = min(max(round(fs_hz), _FEWEST_SAMPLES), len(source))
    if size < _FEWEST_SAMPLES:
        return np.empty((0, _FEWEST_SAMPLES))
    starts = np.linspace(0, len(source) - size, min(len(source) // size, _MOST_SECONDS), dtype=int)
    rows = np.array([source[start : start + size] for start in starts])
    usable: Floats = rows[(np.abs(rows) < 1e100).all(axis=1)]
    return usable


def _fast_share(seconds: Floats, fs_hz: float) -> float:
    """The share of power in the EMG band once drift is removed; NaN if there is no telling."""
    if not seconds.size or fs_hz < 5 * _EMG_FROM_HZ or not np.ptp(seconds, axis=1).any():
        return np.nan
    size = seconds.shape[1]
    ramp = np.linspace(-1, 1, size)
    level = seconds - seconds.mean(axis=1, keepdims=True)
    level -= np.outer(level @ ramp / (ramp @ ramp), ramp)
    power = (np.abs(np.fft.rfft(level * np.hanning(size))) ** 2).sum(axis=0)
    fast = power[np.fft.rfftfreq(size, 1 / fs_hz) >= _EMG_FROM_HZ].sum()
    return float(fast / power.sum()) if power.any() else np.nan
