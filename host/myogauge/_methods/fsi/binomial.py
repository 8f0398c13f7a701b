"""Four features of the binomial-kernel time-frequency distribution, without ever forming it.

For the analytic signal z and a lag m ≥ 0, the kernel gives the local autocorrelation
R[n, m] = 2^-m Σ_k C(m, k)·z[n + k]·conj(z[n + k - m]). The distribution is its Fourier transform
over m. Summing R over a frame first leaves one short transform for each frame.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, special

from myogauge._core.recording import Floats

FEATURES = ("energy", "mean_frequency", "second_moment", "entropy")
LAGS = 32

_FRAMES_AT_ONCE = 512


def binomial_features(
    samples: Floats, fs_hz: float, frame_samples: int, hop_samples: int | None = None
) -> Floats:
    """A row for each frame: mean |z|², mean frequency (Hz), second moment (Hz²), entropy (nats).

    Frame k starts at sample k·hop. Lags are tapered by a Hann window. Negative cells count in the
    moments, and are clipped to zero for the entropy. A silent frame's features are zero.
    """
    hop = hop_samples or frame_samples
    count = max((len(samples) - frame_samples) // hop + 1, 0)
    features = np.empty((count, len(FEATURES)))
    if not count:
        return features
    z = np.pad(analytic(samples), LAGS)
    for first in range(0, count, _FRAMES_AT_ONCE):
        stop = min(first + _FRAMES_AT_ONCE, count)
        piece = z[first * hop : (stop - 1) * hop + frame_samples + 2 * LAGS]
        features[first:stop] = _describe(_autocorrelations(piece, frame_samples, hop), fs_hz)
    return features


def analytic(samples: Floats) -> NDArray[np.complex128]:
    size = fft.next_fast_len(len(samples), real=True)
    spectrum = fft.rfft(samples, size)
    spectrum[1 : (size + 1) // 2] *= 2
    return np.asarray(fft.ifft(spectrum, size)[: len(samples)])


def bin_frequencies_hz(fs_hz: float) -> Floats:
    """The circle of frequencies is cut where an analytic signal has least: at -fs/4."""
    return ((np.arange(2 * LAGS) / (2 * LAGS) + 0.25) % 1 - 0.25) * fs_hz


def _autocorrelations(z: NDArray[np.complex128], frame: int, hop: int) -> NDArray[np.complex128]:
    """Each frame's mean R at each lag. ``z`` has ``LAGS`` more samples at both ends."""
    conjugate, size = z.conj(), len(z) - 2 * LAGS
    columns = []
    for lag, weights in enumerate(_weights(frame)):
        products = z[LAGS : LAGS + size + lag] * conjugate[LAGS - lag : LAGS + size]
        columns.append(
            np.einsum("ij,j", sliding_window_view(products, frame + lag)[::hop], weights)
        )
    return np.column_stack(columns)


@cache
def _weights(frame: int) -> list[NDArray[np.complex128]]:
    mean = np.full(frame, 1 / frame, dtype=complex)
    taper = np.cos(np.pi * np.arange(LAGS) / (2 * LAGS)) ** 2
    return [
        taper[lag] * np.convolve(mean, special.binom(lag, np.arange(lag + 1)) / 2**lag)
        for lag in range(LAGS)
    ]


def _describe(autocorrelations: NDArray[np.complex128], fs_hz: float) -> Floats:
    energy = autocorrelations[:, 0].real
    cells = fft.hfft(autocorrelations, 2 * LAGS) / (2 * LAGS * np.maximum(energy, 1e-300)[:, None])
    f_hz, positive = bin_frequencies_hz(fs_hz), cells.clip(0)
    positive /= np.maximum(positive.sum(axis=1, keepdims=True), 1e-300)
    entropy = special.entr(positive).sum(axis=1)
    return np.column_stack([energy, cells @ f_hz, cells @ f_hz**2, entropy])
