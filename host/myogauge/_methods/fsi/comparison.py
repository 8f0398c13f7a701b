"""Whether FSI rises faster under one condition than under another."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, stdev

from myogauge._core.errors import InputError

from .analysis import Fsi
from .trend import Trend
from .verdict import SIGNIFICANCE


@dataclass(frozen=True)
class Difference:
    """The second condition's slope less the first's, per second, by Welch's test.

    Attributes:
        p: Two-sided, and multiplied by the number of pairs (Bonferroni).
        between_trials: Whether both conditions had several trials. If not, the test says only
            that these trials differ, not that the conditions do.
    """

    first: str
    second: str
    slope_per_s: float
    ci95: tuple[float, float]
    p: float
    between_trials: bool

    @property
    def is_significant(self) -> bool:
        return self.p < SIGNIFICANCE


def compare(conditions: Mapping[str, Sequence[Fsi]]) -> list[Difference]:
    """Test whether FSI rises at different rates under each pair of conditions.

    Args:
        conditions: By the condition's name, the results of one trial or more.

    Returns:
        For each pair, ``first``, ``second``, the difference ``slope_per_s``, ``ci95`` and ``p``.

    Raises:
        InputError: There is one condition only, or a trial has no slope.

    Example:
        >>> on, off = (myogauge.fsi(file, "force") for file in ("on1.csv", "off1.csv"))
        >>> myogauge.compare({"on": [on], "off": [off]})[0].slope_per_s > 0
        True
    """
    if len(conditions) < 2:
        raise InputError("There is only one condition. Give at least two to compare.")
    slopes = {name: _pooled(name, trials) for name, trials in conditions.items()}
    pairs, differences = list(combinations(conditions, 2)), []
    for first, second in pairs:
        both = (slopes[first], slopes[second])
        variance = sum(each.standard_error**2 for each in both)
        spread = sum(each.standard_error**4 / each.degrees_of_freedom for each in both)
        freedom = variance**2 / spread if spread else 1.0
        change = Trend(both[1].slope - both[0].slope, 0, math.sqrt(variance), freedom)
        p = min(2 * len(pairs) * min(change.p_value(1), change.p_value(-1)), 1.0)
        several = min(len(conditions[first]), len(conditions[second])) > 1
        differences.append(Difference(first, second, change.slope, change.ci95, p, several))
    return differences


def _pooled(name: str, trials: Sequence[Fsi]) -> Trend:
    trends = [trial.trend for trial in trials if trial.trend]
    if not trends or len(trends) < len(trials):
        raise InputError(
            f"A trial of '{name}' has too few sound windows for a slope. Leave it out."
        )
    if len(trends) == 1:
        return trends[0]
    slopes = [each.slope for each in trends]
    return Trend(fmean(slopes), 0, stdev(slopes) / math.sqrt(len(slopes)), len(slopes) - 1)
