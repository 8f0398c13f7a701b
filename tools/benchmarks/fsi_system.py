"""A known ARMAX system of the paper's size, for the benchmark and the tests."""

import numpy as np
from scipy import signal

from myogauge._core.recording import Floats
from myogauge._methods.fsi.armax import Orders

ORDERS = Orders(14, 13, 13)
INPUTS = 24
SAMPLES = 8000


def known_system(seed: int) -> tuple[Floats, Floats, Floats]:
    """The output, the inputs as columns, and the noise that a perfect model would leave."""
    rng = np.random.default_rng(seed)
    a, c = _stable_polynomial(rng, ORDERS.na), _stable_polynomial(rng, ORDERS.nc)
    u = signal.lfilter([0.6], [1, -0.8], rng.normal(size=(SAMPLES, INPUTS)), axis=0)
    noise = rng.normal(0, 0.1, SAMPLES)
    driven = sum(signal.lfilter(rng.normal(0, 0.1, ORDERS.nb), a, column) for column in u.T)
    return driven + signal.lfilter(c, a, noise), u, noise


def _stable_polynomial(rng: np.random.Generator, order: int) -> Floats:
    pairs = rng.uniform(0.5, 0.9, order // 2) * np.exp(1j * rng.uniform(0, np.pi, order // 2))
    return np.asarray(np.poly(np.r_[pairs, pairs.conj(), rng.uniform(-0.9, 0.9, order % 2)]).real)
