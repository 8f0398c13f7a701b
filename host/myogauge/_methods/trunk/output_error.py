"""The output-error fit: moment = Σ mᵢ·stressᵢ·uᵢ/A, with one A for all muscles.

For a given A the stresses are linear, so Gauss-Newton searches only A's one or two parameters
(variable projection). Those are the logarithms of a continuous system's, so A is always stable.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg, optimize

from myogauge._core.recording import Floats
from myogauge._core.resampling import bridged

from .dynamics import RATE_HZ, UNKNOWN_STATE_S, Dynamics

DELAYS_STEPS = (0, 1, 2, 3)

# A delay and a fast pole look alike, so a longer delay must lower the cost by this share.
_WORTH_A_DELAY = 0.01
# The natural frequency in rad/s, and the damping ratio.
_FIRST_GUESS, _LOWEST, _HIGHEST = np.log([[15.0, 1.2], [0.3, 0.15], [200.0, 8.0]])
_BLOCK_S = 1.5  # Residuals further apart than this count as independent.


@dataclass(frozen=True, eq=False)
class Fit:
    """``offsets_nm`` are the mean residuals. ``errors`` are the stresses' standard errors."""

    stresses: Floats
    errors: Floats
    dynamics: Dynamics
    offsets_nm: Floats


class Problem:
    """Trials as (envelopes, moments), whose rows with any NaN do not count.

    Args:
        unit_moments: A row for each muscle, and a column for each axis.
        basis: The stresses are ``basis`` times the free parameters.
    """

    def __init__(
        self,
        trials: Sequence[tuple[Floats, Floats]],
        unit_moments: Floats,
        basis: Floats,
        non_negative: bool = False,
    ) -> None:
        self._rows = [np.isfinite(np.hstack(trial).sum(axis=1)) for trial in trials]
        for rows in self._rows:
            rows[: round(UNKNOWN_STATE_S * RATE_HZ)] = False
        self._envelopes = [np.apply_along_axis(bridged, 0, envelopes) for envelopes, _ in trials]
        self._moments = np.vstack(
            [m[rows] for (_, m), rows in zip(trials, self._rows, strict=True)]
        )
        self._centred_moments = _centred(self._moments)
        self._unit_moments, self._basis, self._non_negative = unit_moments, basis, non_negative

    def solve(self, order: int, delays_steps: Sequence[int] = DELAYS_STEPS) -> Fit:
        best, least = (_FIRST_GUESS[:order], 0), np.inf
        for delay in delays_steps:
            found = optimize.least_squares(
                partial(self._residuals, delay=delay),
                best[0],
                bounds=(_LOWEST[:order], _HIGHEST[:order]),
                ftol=1e-6,
            )
            if found.cost < least * (1 - _WORTH_A_DELAY):
                best, least = (found.x, delay), found.cost
        dynamics = _dynamics(*best)
        activity = self._activity(dynamics)
        stresses = self._stresses(_centred(activity))
        misses = self._moments - activity * stresses @ self._unit_moments
        return Fit(stresses, self._errors(stresses, *best), dynamics, misses.mean(axis=0))

    def _activity(self, dynamics: Dynamics) -> Floats:
        return np.vstack(
            [dynamics.follow(u)[rows] for u, rows in zip(self._envelopes, self._rows, strict=True)]
        )

    def _residuals(self, shape: Floats, delay: int) -> Floats:
        activity = _centred(self._activity(_dynamics(shape, delay)))
        moments = activity @ (self._stresses(activity)[:, None] * self._unit_moments)
        return (self._centred_moments - moments).ravel()

    def _stresses(self, activity: Floats) -> Floats:
        units, basis = self._unit_moments, self._basis
        normal = basis.T @ (activity.T @ activity * (units @ units.T)) @ basis
        target = basis.T @ (activity.T @ self._centred_moments * units).sum(axis=1)
        if not self._non_negative:
            return np.asarray(basis @ linalg.pinvh(normal, rtol=1e-10) @ target)
        root = linalg.cholesky(normal + 1e-10 * normal.trace() * np.eye(len(normal)))
        return np.asarray(basis @ optimize.nnls(root, linalg.solve(root.T, target))[0])

    def _errors(self, stresses: Floats, shape: Floats, delay: int) -> Floats:
        """A sandwich estimate over blocks of time, since the residuals are far from white."""

        def predicted(other: Floats) -> Floats:
            activity = _centred(self._activity(_dynamics(other, delay)))
            return np.asarray(activity * stresses @ self._unit_moments)

        activity, moments = _centred(self._activity(_dynamics(shape, delay))), predicted(shape)
        slopes = [activity * column @ self._unit_moments for column in self._basis.T]
        slopes += [(predicted(shape + step) - moments) * 1e4 for step in 1e-4 * np.eye(len(shape))]
        jacobian = np.array(slopes)
        scores = (jacobian * (self._centred_moments - moments)).sum(axis=2)
        blocks = np.add.reduceat(scores, range(0, len(moments), round(_BLOCK_S * RATE_HZ)), axis=1)
        flat = jacobian.reshape(len(jacobian), -1)
        shifts = self._basis @ (linalg.pinvh(flat @ flat.T) @ blocks)[: self._basis.shape[1]]
        count = blocks.shape[1]
        return np.asarray(np.sqrt((shifts**2).sum(axis=1) * count / max(count - 1, 1)))


def _dynamics(shape: Floats, delay: int) -> Dynamics:
    frequency, *damping = np.exp(shape)
    poles = np.roots([1, 2 * damping[0] * frequency, frequency**2] if damping else [1, frequency])
    return Dynamics.of_poles(poles.astype(complex), delay)


def _centred(series: Floats) -> Floats:
    """One mean for all trials, since the model has one offset."""
    return np.asarray(series - series.mean(axis=0))
