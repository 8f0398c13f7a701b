import tracemalloc
from math import comb

import numpy as np
import pytest
from scipy import signal

from myogauge._methods.fsi.binomial import LAGS, binomial_features

FS_HZ = 1000.0


def brute_force_distribution(samples):
    """Time by frequency, term by term from the kernel's formula. Outside the samples z is 0."""
    z = dict(enumerate(signal.hilbert(samples).tolist()))
    f_hz = np.arange(-LAGS // 2, 3 * LAGS // 2) * FS_HZ / (2 * LAGS)
    window = signal.windows.hann(2 * LAGS + 1)
    distribution = np.zeros((len(samples), len(f_hz)))
    for n in range(len(samples)):
        for m in range(LAGS):
            r = sum(
                comb(m, k) / 2**m * z.get(n + k, 0j) * z.get(n + k - m, 0j).conjugate()
                for k in range(m + 1)
            )
            term = window[LAGS + m] * r * np.exp(-2j * np.pi * f_hz * m / FS_HZ)
            distribution[n] += (term + term.conj() if m else term).real
    return f_hz, distribution / len(f_hz)


@pytest.mark.parametrize(
    ("length", "frame", "hop"), [(200, 50, 50), (135, 20, 7), (60, 1, 1), (540, 10, 1)]
)
def test_features_equal_those_of_a_brute_force_distribution(length, frame, hop):
    samples = np.random.default_rng(length).normal(size=length)
    f_hz, distribution = brute_force_distribution(samples)
    expected = []
    for start in range(0, length - frame + 1, hop):
        cells = distribution[start : start + frame].mean(axis=0)
        energy, shares = cells.sum(), cells[cells > 0] / cells[cells > 0].sum()
        moments = [cells @ f_hz / energy, cells @ f_hz**2 / energy]
        expected.append([energy, *moments, -shares @ np.log(shares)])
    np.testing.assert_allclose(binomial_features(samples, FS_HZ, frame, hop), expected, rtol=1e-8)


def test_features_follow_a_chirp():
    t_s = np.arange(4000) / FS_HZ
    features = binomial_features(3 * signal.chirp(t_s, 30, 4, 400), FS_HZ, 50)[2:-2]
    true_hz = (30 + 370 * t_s / 4).reshape(-1, 50).mean(axis=1)[2:-2]
    np.testing.assert_allclose(features[:, 0], 9, rtol=0.01)
    np.testing.assert_allclose(features[:, 1], true_hz, atol=1)
    np.testing.assert_allclose(np.sqrt(features[:, 2]), true_hz, atol=2)


def test_silence_has_zero_features_and_less_than_a_frame_has_none():
    np.testing.assert_array_equal(binomial_features(np.zeros(100), FS_HZ, 50), np.zeros((2, 4)))
    assert binomial_features(np.ones(49), FS_HZ, 50).shape == (0, 4)
    assert binomial_features(np.zeros(0), FS_HZ, 50).shape == (0, 4)


@pytest.mark.parametrize("hop", [1, 50])
def test_memory_grows_no_faster_than_the_length(hop):
    def peak_bytes(length):
        samples = np.random.default_rng(0).normal(size=length)
        tracemalloc.start()
        try:
            binomial_features(samples, FS_HZ, 50, hop)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak_bytes(16_000) < 10 * peak_bytes(2_000)
