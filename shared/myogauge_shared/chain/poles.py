"""The five poles of an AR(5) model at 1 kHz.

After Byerly et al., "Prediction of muscle performance during dynamic repetitive exercise":
x[n] = -sum(a_k x[n-k]) + e[n] by Yule-Walker, and the roots of z^5 + a_1 z^4 + ... + a_5.
"""

import math

from ..arrays import Array, Items, elements, floats, np, zeros

ORDER = 5
MODEL_RATE_HZ = 1000

_KERNEL_REACH_LAGS = 12
_MAX_ITERATIONS = 40
# Laguerre's method converges cubically: after a step this small the error is rounding.
_SETTLED_STEP = 1e-5
_REAL_BELOW = 1e-4
_SURELY_COMPLEX = 0.05


class Autocorrelator:
    """The autocorrelation of whatever ``signal`` holds, at lags of 0 to 5 ms, whatever its rate.

    Poles depend on the rate, so they are always fitted at 1 kHz. Resampling a signal resamples
    its autocorrelation, and that costs a few more lags instead of a second stream.
    """

    def __init__(self, rate_hz: float, signal: Array) -> None:
        lag_count = ORDER + 1
        self._resampler = None
        if rate_hz != MODEL_RATE_HZ:
            step = MODEL_RATE_HZ / rate_hz
            lag_count = int((ORDER + _KERNEL_REACH_LAGS) / step) + 1
            self._resampler = floats(
                [
                    [_folded_kernel(wanted, lag * step) * step for lag in range(lag_count)]
                    for wanted in range(ORDER + 1)
                ]
            )
        self._pairs = [(signal[k:], signal[: len(signal) - k]) for k in range(1, lag_count)]
        self._lags = zeros(lag_count)

    def measure(self, energy: float) -> Items:
        """``energy`` is lag 0. The signal must have had its mean removed."""
        lags = elements(self._lags)
        lags[0] = energy
        for k in range(len(self._pairs)):
            later, earlier = self._pairs[k]
            lags[k + 1] = np.dot(later, earlier)
        return lags if self._resampler is None else elements(np.dot(self._resampler, self._lags))


def _folded_kernel(wanted: float, known: float) -> float:
    # An autocorrelation is even, so each positive lag also stands for its negative twin.
    return _kernel(wanted - known) + (_kernel(wanted + known) if known else 0)


def _kernel(lags: float) -> float:
    """A Hann-windowed sinc: a low-pass at 500 Hz."""
    if abs(lags) >= _KERNEL_REACH_LAGS:
        return 0.0
    angle = math.pi * lags
    sinc = math.sin(angle) / angle if angle else 1.0
    return sinc * (1 + math.cos(angle / _KERNEL_REACH_LAGS)) / 2


def fit_poles(autocorrelation: list[float]) -> list[tuple[float, float]] | None:
    """The poles as (real, imaginary) in the paper's order, or None if no stable model fits."""
    polynomial = _levinson(autocorrelation)
    return None if polynomial is None else _in_paper_order(_roots(polynomial))


def _levinson(r: list[float]) -> list[float] | None:
    a = [1.0]
    error = r[0]
    for order in range(1, len(r)):
        if not error > 0:
            return None
        reflection = -sum(a[k] * r[order - k] for k in range(order)) / error
        a.append(0.0)
        a = [a[k] + reflection * a[order - k] for k in range(order + 1)]
        error *= 1 - reflection * reflection
    return a if error > 0 else None


def _roots(monic: list[float]) -> list[complex]:
    # ulab has neither roots() nor eigenvalues of unsymmetric matrices.
    polynomial: list[complex] = list(monic)
    roots: list[complex] = []
    # Complex roots come in pairs, so the second of each needs no search.
    twin: complex | None = None
    while len(polynomial) > 3:
        root = twin or _laguerre(polynomial)
        has_twin = not twin and abs(root.imag) > _SURELY_COMPLEX
        twin = root.real - 1j * root.imag if has_twin else None
        roots.append(root)
        polynomial.pop()
        for k in range(1, len(polynomial)):
            polynomial[k] += root * polynomial[k - 1]
    middle = -polynomial[1] / 2
    spread = (middle * middle - polynomial[2]) ** 0.5
    return roots + [middle + spread, middle - spread]


def _laguerre(polynomial: list[complex]) -> complex:
    degree = len(polynomial) - 1
    z = 0.1 + 0.2j
    for iteration in range(_MAX_ITERATIONS):
        value, slope, half_curve = polynomial[0], 0j, 0j
        for coefficient in polynomial[1:]:
            half_curve = half_curve * z + slope
            slope = slope * z + value
            value = value * z + coefficient
        spread = (degree - 1) * ((degree - 1) * slope * slope - 2 * degree * value * half_curve)
        spread **= 0.5
        divisor = max(slope + spread, slope - spread, key=abs)
        step = degree * value / divisor if divisor else value
        # An occasional shortened step breaks the method's rare cycles.
        z -= step * 0.6 if iteration % 8 == 7 else step
        if abs(step) < _SETTLED_STEP:
            break
    return z


def _in_paper_order(roots: list[complex]) -> list[tuple[float, float]]:
    """The pair with the smaller real part, the other pair, then the real pole.

    Where a pair has split into two real poles, the two nearest real poles keep its place, so
    the order does not jump from one repetition to the next.
    """
    roots.sort(key=lambda z: -z.imag)
    pair_count = sum(1 for z in roots[:2] if z.imag > _REAL_BELOW)
    pairs = [[(z.real, z.imag), (z.real, -z.imag)] for z in roots[:pair_count]]
    reals = sorted(z.real for z in roots[pair_count : ORDER - pair_count])
    while len(reals) > 1:
        gaps = [reals[k + 1] - reals[k] for k in range(len(reals) - 1)]
        nearest = gaps.index(min(gaps))
        pairs.append([(reals.pop(nearest), 0.0), (reals.pop(nearest), 0.0)])
    pairs.sort(key=lambda pair: pair[0][0] + pair[1][0])
    return pairs[0] + pairs[1] + [(reals[0], 0.0)]
