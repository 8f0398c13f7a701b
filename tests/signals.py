"""Test signals whose properties are known by construction, made without the product's help."""

import numpy as np
from scipy import signal

import myogauge

RATE_HZ = 2000


def muscle(duration_s, rms=300.0, rate_hz=RATE_HZ, seed=0, centre_hz=80.0):
    """Steady noise with roughly the spectrum of a biceps."""
    noise = np.random.default_rng(seed).normal(size=round(duration_s * rate_hz))
    band = signal.butter(2, [centre_hz / 1.8, centre_hz * 1.8], "band", fs=rate_hz, output="sos")
    samples = signal.sosfilt(band, noise)
    return samples * rms / samples.std()


def rest(duration_s, rms=5.0, seed=1):
    return np.random.default_rng(seed).normal(0, rms, round(duration_s * RATE_HZ))


def times(samples, rate_hz=RATE_HZ):
    return np.arange(len(samples)) / rate_hz


def repetitions(count, period_s=3.0, seed=0):
    samples = muscle(count * period_s, seed=seed)
    return samples * (0.03 + np.sin(np.pi * times(samples) / period_s) ** 2)


def heartbeats(duration_s, peak=500.0):
    """QRS-like pulses at 72 beats a minute."""
    phase_s = (np.arange(round(duration_s * RATE_HZ)) / RATE_HZ) % (60 / 72) - 0.4
    width = (phase_s / 0.01) ** 2
    return peak * (1 - width) * np.exp(-width / 2)


def recording(*channels, rate_hz=RATE_HZ, unit="uV", rails=None):
    return myogauge.Recording(
        tuple(
            myogauge.Channel(f"m{k}", "emg", unit, rate_hz, samples, rails)
            for k, samples in enumerate(channels)
        )
    )


def hold_windows(samples, mains_hz=None, **options):
    settings = myogauge.Settings("hold", mains_hz=mains_hz)
    return myogauge.analyze(recording(samples, **options), settings).windows["m0"]


def values(windows, field):
    """One field of each window as an array, with NaN for None."""
    return np.array([getattr(window, field) for window in windows], dtype=float)
