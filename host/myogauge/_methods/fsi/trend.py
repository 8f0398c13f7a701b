"""Straight lines through series whose neighbouring points are alike."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from myogauge._core.recording import Floats

FEWEST_POINTS = 3

_MOST_CORRELATION = 0.9
_FEWEST_FOR_BEND = 8


@dataclass(frozen=True)
class Trend:
    """A least-squares line. Its error and degrees of freedom allow for autocorrelation."""

    slope: float
    intercept: float
    standard_error: float
    degrees_of_freedom: float

    @property
    def ci95(self) -> tuple[float, float]:
        half = float(stats.t.ppf(0.975, self.degrees_of_freedom)) * self.standard_error
        return self.slope - half, self.slope + half

    def p_value(self, direction: int) -> float:
        """One-sided: against a slope of the sign of ``direction``."""
        t = direction * self.slope / max(self.standard_error, 1e-300)
        return float(stats.t.sf(t, self.degrees_of_freedom))


def trend(t_s: Floats, values: Floats, least_correlation: float = 0.0) -> Trend:
    """The residuals are taken as AR(1), which leaves n·(1 - ρ)/(1 + ρ) independent points.

    ``least_correlation`` is what is known beforehand, such as the overlap of windows.
    """
    count, centred_s = len(values), t_s - t_s.mean()
    slope = float(centred_s @ values / (centred_s @ centred_s))
    # A steady bend is not noise, and leaves the mean slope as certain as before.
    terms = 3 if count >= _FEWEST_FOR_BEND else 2
    residuals = values - np.polyval(np.polyfit(centred_s, values, terms - 1), centred_s)
    squares = float(residuals @ residuals)
    correlation = float(residuals[1:] @ residuals[:-1]) / squares if squares else 0.0
    # Taking out the curve biases the estimate low by about this much.
    correlation += (terms + (terms + 2) * correlation) / count
    correlation = float(np.clip(correlation, least_correlation, _MOST_CORRELATION))
    independent = max(count * (1 - correlation) / (1 + correlation), min(count, terms + 3))
    freedom = independent - terms
    error = math.sqrt(squares / freedom / (centred_s @ centred_s))
    return Trend(slope, float(values.mean() - slope * t_s.mean()), error, freedom)
