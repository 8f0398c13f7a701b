"""How long a hold can go on.

A hold spends 1/T of the muscle's capacity each second, where T is the usual endurance time at the
present force. Today's capacity is log-logistic about 1. It is known to exceed what has been
spent, and an index ahead of its usual course says that it is smaller.
"""

import math

from ..summaries import ChannelWindow, Forecast
from .fitted import Fitted

# Keeps the logarithm of an index of 0 finite, and its noise small.
INDEX_FLOOR = 0.1
# A rested muscle's MF strays from its curve by a few percent, which small exponents would make
# into half of exhaustion. So a scaled index never exceeds (MF drop / this)².
CONVINCING_MF_DROP = 0.11

# Why a forecast is withheld. From OUTLIVED on, one muscle speaks for all.
NOT_TIRING, OUTLIVED, TIRING_FAST, LIGHT_FORCE = 1, 2, 3, 4
# Below this fraction of MVC, the published curves disagree by hours.
LEAST_FORCE = 0.15
_FAST_INDEX, _FAST_BEFORE = 0.9, 0.33
_NO_MF_DROP, _NO_EA_RISE, _NOT_TIRING_AFTER = 0.07, 0.15, 0.5

_QUANTILES = (0.5, 0.1, 0.9)
_LOG_ODDS_OF_UPPER_END = math.log(9)
_LOGISTIC_SCALE_PER_DEVIATION = math.sqrt(3) / math.pi


class HoldModel(Fitted):
    """The index's exponents, and the endurance that goes with them.

    Attributes:
        name, band_hz: Its name, and the band in Hz that it was fitted in.
        exponents: p1, p2 and p3 of the index, or None if they were not fitted.
        median_s, force_exponent: T = median_s·f^force_exponent seconds at a fraction f of MVC.
            With no exponent, T is ``median_s`` at the one load that the model was fitted at.
        spread: The standard deviation of log capacity.
        index_course: a, b and w. log(index + 0.1) is usually a + b·log(spent), and each unit
            above that lowers log capacity by w.

    Example:
        >>> isinstance(myogauge.load_model("biceps-hold"), myogauge.HoldModel)
        True
    """

    KIND = "hold"
    TASK = "hold"

    def __init__(
        self,
        name: str,
        band_hz: tuple[float, float],
        exponents: list[float] | None,
        median_s: float,
        force_exponent: float | None,
        spread: float,
        index_course: list[float],
    ) -> None:
        super().__init__(name, band_hz)
        self.exponents = exponents
        self.median_s = median_s
        self.force_exponent = force_exponent
        self.spread = spread
        self.index_course = index_course

    def endurance_s(self, force: float | None) -> float:
        if force is None or self.force_exponent is None:
            return self.median_s
        return float(self.median_s * force**self.force_exponent)

    def forecast(self, spent: float, index: float, force: float | None) -> Forecast:
        """Seconds left, if the force stays as it is."""
        usual, slope, weight = self.index_course
        ahead = math.log(index + INDEX_FLOOR) - usual - slope * math.log(spent)
        median = math.exp(-weight * ahead)
        scale = self.spread * _LOGISTIC_SCALE_PER_DEVIATION
        # In logarithms, since the odds of having failed by now can overflow a float32.
        log_odds = math.log(spent / median) / scale
        log_inverse_survival = max(log_odds, 0) + math.log(1 + math.exp(-abs(log_odds)))
        lefts = []
        for quantile in _QUANTILES:
            level = log_inverse_survival - math.log(1 - quantile)
            capacity = median * math.exp(scale * (level + math.log(1 - math.exp(-level))))
            lefts.append(max(capacity - spent, 0.0) * self.endurance_s(force))
        return Forecast(*lefts)


def reason_to_withhold(
    model: HoldModel, spent: float, window: ChannelWindow, ea_ratio: float, before: int
) -> int:
    """Zero while the hold is like those of the model. ``before`` was the last window's reason."""
    if math.log(spent) > _LOG_ODDS_OF_UPPER_END * model.spread * _LOGISTIC_SCALE_PER_DEVIATION:
        return OUTLIVED
    is_fast = model.exponents and (window.fatigue or 0) > _FAST_INDEX and spent < _FAST_BEFORE
    if is_fast or before == TIRING_FAST:
        return TIRING_FAST
    # It takes twice the signs to bring a forecast back, so that noise does not.
    signs = max((window.mf_drop or 0) / _NO_MF_DROP, (ea_ratio - 1) / _NO_EA_RISE)
    is_fresh = signs < (2 if before == NOT_TIRING else 1)
    return NOT_TIRING if is_fresh and spent > _NOT_TIRING_AFTER else 0
