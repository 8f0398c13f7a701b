"""An ARMAX model that follows a changing system, and how far its transfer functions have moved."""

import numpy as np

from myogauge._core.recording import Floats

from .armax import Armax, stabilised

_FIRST_VARIANCE = 0.1
_FREQUENCIES = 64


class RecursiveArmax:
    """The recursive prediction-error method, forgetting over about ``memory_samples``."""

    def __init__(self, model: Armax, memory_samples: float) -> None:
        self.model = model
        size = len(model.parameters)
        self._kept = 1 - 1 / memory_samples
        self._covariance = _FIRST_VARIANCE * np.eye(size)
        self._greatest_trace = _FIRST_VARIANCE * size
        # The latest of -y, each input and the error, newest first: as they are, and through 1/C.
        self._plain = np.zeros((len(model.b) + 2, max(model.orders) + 1))
        self._filtered = self._plain.copy()

    def update(self, y: float, u: Floats) -> float:
        """Take the next sample. Returns the error of its prediction."""
        model = self.model
        self._plain[:, 1:], self._filtered[:, 1:] = self._plain[:, :-1], self._filtered[:, :-1]
        self._put(slice(0, -1), np.r_[-y, u])
        regressors, gradient = self._regressors(self._plain), self._regressors(self._filtered)
        error = y - regressors @ model.parameters

        spread = self._covariance @ gradient
        divisor = self._kept + gradient @ spread
        self._covariance -= np.outer(spread, spread) / divisor
        # Forgetting without excitation would let the covariance grow without bound.
        if self._covariance.trace() < self._greatest_trace:
            self._covariance /= self._kept
        self.model = stabilised(Armax.of(model.parameters + spread * error / divisor, model.orders))
        self._put(slice(-1, None), np.array([y - regressors @ self.model.parameters]))
        return float(error)

    def _put(self, signals: slice, values: Floats) -> None:
        c = self.model.c
        self._plain[signals, 0] = values
        self._filtered[signals, 0] = values - self._filtered[signals, 1 : len(c)] @ c[1:]

    def _regressors(self, past: Floats) -> Floats:
        na, nb, nc = self.model.orders
        return np.concatenate([past[0, 1 : na + 1], past[1:-1, :nb].ravel(), past[-1, 1 : nc + 1]])


def transfer_change(fresh: Armax, now: Armax, groups: int) -> Floats:
    """|H - H₀| / (|H| + |H₀|) of H = B/A, for equal groups of inputs: 0 is the same, 1 opposite."""
    size = 2 * max(_FREQUENCIES, *fresh.orders)
    before, after = (
        (np.fft.rfft(model.b, size) / np.fft.rfft(model.a, size)).reshape(groups, -1)
        for model in (fresh, now)
    )
    apart, first, second = (np.linalg.norm(h, axis=1) for h in (after - before, before, after))
    return np.asarray(apart / np.maximum(first + second, 1e-300))
