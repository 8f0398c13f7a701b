"""A(q)·y = Σ Bᵢ(q)·uᵢ + C(q)·e, fitted by minimising the one-step prediction error.

After Ljung, "System Identification: Theory for the User". A = 1 + a₁q⁻¹ + …, C likewise, and
Bᵢ = b₁ + b₂q⁻¹ + …. The parameters are ordered a, each input's b, c.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import signal, stats

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats

Mask = NDArray[np.bool_]

_MAX_ITERATIONS = 40
_MAX_HALVINGS = 10
_SETTLED = 1e-4
_LARGEST_ROOT = 0.99
_DAMPING = 1e-13  # Of the diagonal: just enough for collinear inputs to factorise.
_CHECKED_LAGS = 20


class Orders(NamedTuple):
    na: int
    nb: int
    nc: int

    def parameter_count(self, input_count: int) -> int:
        return self.na + self.nb * input_count + self.nc

    @property
    def history(self) -> int:
        """The samples that come before the first one with all its regressors."""
        return max(self.na, self.nb - 1)


class Penalty(NamedTuple):
    """Adds |rows·parameters - targets|² to the sum of squared errors."""

    rows: Floats
    targets: Floats


@dataclass(frozen=True)
class Diagnostics:
    """Whether the errors are what a sufficient model leaves: white, and unrelated to the inputs.

    Attributes:
        whiteness_p: Of the Ljung-Box test over 20 lags. Small means that they are not white.
        input_correlation: The greatest with any input, over those lags and lag 0.
    """

    rms: float
    whiteness_p: float
    input_correlation: float


@dataclass(frozen=True, eq=False)
class Armax:
    """``a`` and ``c`` start with 1. ``b`` has a row for each input."""

    a: Floats
    b: Floats
    c: Floats

    @classmethod
    def of(cls, parameters: Floats, orders: Orders) -> "Armax":
        a, b, c = np.split(parameters, [orders.na, len(parameters) - orders.nc])
        return cls(np.r_[1, a], b.reshape(-1, orders.nb), np.r_[1, c])

    @property
    def orders(self) -> Orders:
        return Orders(len(self.a) - 1, self.b.shape[1], len(self.c) - 1)

    @property
    def parameters(self) -> Floats:
        return np.concatenate([self.a[1:], self.b.ravel(), self.c[1:]])

    def errors(self, y: Floats, u: Floats) -> Floats:
        """One-step prediction errors, zero until there is a whole history. ``u``: time by input."""
        misfit = np.convolve(y, self.a)[: len(y)]
        for lag, driven in enumerate(self.b.T[: len(y)] @ u.T):
            misfit[lag:] -= driven[: len(y) - lag]
        misfit[: self.orders.history] = 0
        return np.asarray(signal.lfilter([1], self.c, misfit))

    def diagnose(self, y: Floats, u: Floats) -> Diagnostics:
        errors, u = self.errors(y, u)[self.orders.history :], u[self.orders.history :]
        count, lags = len(errors), np.arange(1, min(_CHECKED_LAGS, len(errors) // 4) + 1)
        e, u = np.nan_to_num(stats.zscore(errors)), np.nan_to_num(stats.zscore(u))
        own = np.array([e[lag:] @ e[:-lag] for lag in lags]) / count
        statistic = count * (count + 2) * np.sum(own**2 / (count - lags))
        crossed = max(abs(e[lag:] @ u[: count - lag]).max() for lag in (0, *lags)) / count
        rms = np.sqrt(np.mean(errors**2))
        return Diagnostics(float(rms), float(stats.chi2.sf(statistic, len(lags))), float(crossed))


def fit_armax(
    y: Floats, u: Floats, orders: Orders, penalty: Penalty | None = None, use: Mask | None = None
) -> Armax:
    """Gauss-Newton from the ARX solution, keeping C's roots inside the unit circle.

    Args:
        y, u: The output, and the inputs as columns, without offsets.
        use: The samples whose errors count. By default all.
    """
    size = orders.parameter_count(u.shape[1])
    counted = np.arange(len(y)) >= orders.history
    counted = counted if use is None else counted & use
    if penalty is None and counted.sum() <= size:
        raise InputError(
            f"The model has {size} parameters and only {counted.sum()} samples to fit them to. "
            "Lower the orders, or give more data."
        )
    rows, targets = penalty or (np.zeros((0, size)), np.zeros(0))

    def cost(model: Armax) -> float:
        errors, excess = model.errors(y, u)[counted], rows @ model.parameters - targets
        return float(errors @ errors + excess @ excess)

    model = Armax.of(np.zeros(size), orders)
    least = cost(model)
    for iteration in range(_MAX_ITERATIONS):
        errors = model.errors(y, u)
        # With no residuals yet to regress on, the first step leaves C alone.
        gradients = _gradients(model, y, u, errors if iteration else 0 * y)[counted]
        step = _solve(
            gradients.T @ gradients + rows.T @ rows,
            gradients.T @ errors[counted] + rows.T @ (targets - rows @ model.parameters),
        )
        shortened = (model.parameters + step / 2**k for k in range(_MAX_HALVINGS))
        trials = (stabilised(Armax.of(parameters, orders)) for parameters in shortened)
        model, found = next(((m, c) for m in trials if (c := cost(m)) < least), (model, least))
        if iteration and found >= least * (1 - _SETTLED):
            break
        least = found
    return model


def stabilised(model: Armax) -> Armax:
    """C's roots are mirrored into the unit circle, which keeps the noise's spectrum."""
    roots = np.roots(model.c)
    sizes = abs(roots)
    if not (sizes > _LARGEST_ROOT).any():
        return model
    sizes = np.maximum(sizes, 1e-12)
    inside = roots / sizes * np.minimum(np.minimum(sizes, 1 / sizes), _LARGEST_ROOT)
    return Armax(model.a, model.b, np.asarray(np.poly(inside).real, dtype=float))


def _gradients(model: Armax, y: Floats, u: Floats, errors: Floats) -> Floats:
    """The prediction's derivative by each parameter: its regressor, filtered by 1/C."""
    na, nb, nc = model.orders
    filtered = signal.lfilter([1], model.c, np.vstack([-y, u.T, errors]))
    reach = max(na, nb, nc)
    lagged = sliding_window_view(np.pad(filtered, ((0, 0), (reach, 0))), len(y), axis=1)[:, ::-1]
    inputs = lagged[1:-1, :nb].reshape(-1, len(y))
    return np.vstack([lagged[0, 1 : na + 1], inputs, lagged[-1, 1 : nc + 1]]).T


def _solve(normal: Floats, gradient: Floats) -> Floats:
    scales = np.sqrt(np.where(normal.diagonal() > 0, normal.diagonal(), 1))
    scaled = normal / np.outer(scales, scales) + _DAMPING * len(normal) * np.eye(len(normal))
    # Not SciPy's solver: it has its own BLAS, whose threads would fight NumPy's at every step.
    return np.asarray(np.linalg.solve(scaled, gradient / scales) / scales)
