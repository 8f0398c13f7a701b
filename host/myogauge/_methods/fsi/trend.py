"""Straight lines through series whose neighbouring points are alike."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from myogauge._core.recording import Floats

FEWEST_POINTS = 3

_MOST_CORRELATION = 0.9
_FEWEST_FOR_BEND = 8
_MOST_PARTS = 12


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


def drift_p(t_s: Floats, values: Floats, direction: int, overlap: float = 0.0) -> float:
    """One-sided, by the line or by ranks, whichever is clearer; doubled for having two tries.

    The line takes a large bump for noise, and so misses a series that rises in steps or levels
    off. Kendall's test does not. It gets the medians of a few long parts, which are nearly
    independent where neighbouring points are not.
    """
    p = trend(t_s, values, overlap).p_value(direction)
    parts = min(len(values) // (2 if overlap else 1), _MOST_PARTS)
    if parts >= FEWEST_POINTS and np.ptp(values):
        medians = [direction * np.median(part) for part in np.array_split(values, parts)]
        p = np.fmin(p, stats.kendalltau(range(parts), medians, alternative="greater").pvalue)
    return min(2 * float(p), 1.0)


def greatest_step_down(values: Floats, shortest: int) -> tuple[float, float]:
    """The clearest fall from the mean before some point to the mean after it, and its p.

    A line misses a fall that comes all at once. Each side has ``shortest`` values or more. The p
    is a one-sided t-test's, multiplied by the number of points tried.
    """
    count = len(values)
    before = np.arange(shortest, count - shortest + 1)
    centred = values - values.mean()
    weights = count / (before * (count - before))
    falls = np.cumsum(centred)[before - 1] * weights
    best = np.argmax(falls / np.sqrt(weights))
    variance = max(centred @ centred - falls[best] ** 2 / weights[best], 1e-300) / (count - 2)
    p = stats.t.sf(falls[best] / np.sqrt(variance * weights[best]), count - 2)
    return float(falls[best]), min(float(p) * len(before), 1.0)
