"""Published endurance times, and what Seibt and Schneider do with them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from myogauge._core.errors import InputError
from myogauge._core.presenting import Presentable
from myogauge._core.recording import Floats
from myogauge._core.results import Analysis, Window, is_scaled

# T = b0·f^b1 seconds. Frey Law and Avin, "Endurance time is joint-specific".
FREY_LAW = {
    "general": (21.92, -1.98),
    "grip": (33.55, -1.61),
    "elbow": (17.98, -2.21),
    "trunk": (22.69, -2.27),
    "knee": (19.38, -1.88),
    "shoulder": (14.86, -1.83),
    "ankle": (34.71, -2.06),
}
CURVES = ("rohmert", "monod-scherrer", *FREY_LAW)
LEAST_FORCE_TOLD = 0.16

_ROHMERT_LEAST_FORCE = 0.15
_CRITICAL_FORCE = 0.14  # Monod and Scherrer's.
_TOLERANCE = 0.05
_PASSING_SHARE = 0.95
USUAL_MARGIN = 0.4  # Times 1 + the expected fatigue.
_TREND_SHARE = 3  # The trend is a local line through a third of the hold.


@dataclass(frozen=True, eq=False)
class BandCheck(Presentable):
    """The index and the hold's length, beside what a published curve expects.

    The paper's band allows ±5 % of force and a further ±0.05, which real holds hardly ever keep
    to. The usual band is wide enough for four real holds in five.

    Attributes:
        trend: The index at each of ``t_s``, smoothed, since its noise alone is as wide as the band.
        low, high: The paper's band.
        share_within: Of the judged windows, within that. The check passes from 95 %.
        usual_low, usual_high, share_within_usual: The same for the usual band.
        held_s: The time under load, in seconds.
        shortest_s, longest_s: The paper's limits for a hold to exhaustion, in seconds: when its
            band reaches 1. Infinite at a force that the curve lets one hold for ever.
    """

    t_s: Floats
    trend: Floats
    low: Floats
    high: Floats
    share_within: float
    usual_low: Floats
    usual_high: Floats
    share_within_usual: float
    held_s: float
    shortest_s: float
    longest_s: float

    @property
    def is_usual(self) -> bool:
        return self.share_within_usual >= _PASSING_SHARE

    @property
    def time_is_within(self) -> bool:
        return self.shortest_s <= self.held_s <= self.longest_s

    @property
    def passes(self) -> bool:
        return self.share_within >= _PASSING_SHARE

    def __repr__(self) -> str:
        return self._brief(
            share_within=self.share_within,
            passes=self.passes,
            is_usual=self.is_usual,
            time_is_within=self.time_is_within,
        )


def endurance_time_s(force: ArrayLike, curve: str = "general") -> Floats:
    """How long a force can be held, by a published curve.

    Args:
        force: A fraction of MVC, or an array of them.
        curve: "rohmert" or "monod-scherrer", which are infinite up to 15 and 14 %, or one of Frey
            Law and Avin: "general", "grip", "elbow", "trunk", "knee", "shoulder" or "ankle".

    Returns:
        Seconds, in the shape of ``force``.

    Raises:
        InputError: There is no such curve, or a force is no number.

    Example:
        >>> round(float(myogauge.endurance_time_s(0.5, "rohmert")))
        66
    """
    if curve not in CURVES:
        raise InputError(f"The curve is '{curve}'. Choose from: {', '.join(CURVES)}.")
    try:
        f = np.maximum(np.asarray(force, dtype=float), 1e-9)
    except (TypeError, ValueError):
        raise InputError(f"The force is {force!r}. Give a fraction of MVC, as in 0.4.") from None
    if curve in FREY_LAW:
        b0, b1 = FREY_LAW[curve]
        return np.asarray(b0 * f**b1)
    if curve == "monod-scherrer":
        minutes = 0.4167 * np.maximum(f - _CRITICAL_FORCE, 1e-9) ** -2.4
        return np.where(f > _CRITICAL_FORCE, 60 * minutes, np.inf)
    minutes = -1.5 + 2.1 / f - 0.6 / f**2 + 0.1 / f**3
    return np.where(f > _ROHMERT_LEAST_FORCE, 60 * minutes, np.inf)


def force_held_for(time_s: float, curve: str) -> float:
    """The inverse of ``endurance_time_s``, between 16 and 100 % of MVC."""
    forces = np.linspace(1, LEAST_FORCE_TOLD, 1000)
    return float(np.interp(time_s, endurance_time_s(forces, curve), forces))


def check_band(windows: Sequence[Window], curve: str = "rohmert") -> BandCheck:
    """Compare one channel of a calibrated hold with a published curve, as the paper does.

    Args:
        windows: One channel's, from an analysis with a profile.
        curve: As for ``endurance_time_s``.

    Returns:
        The smoothed index beside the paper's band (``share_within``, ``passes``) and the one that
        real holds keep to (``is_usual``). ``time_is_within`` says whether ``held_s`` lies from
        ``shortest_s`` to ``longest_s``, as at exhaustion. It has ``to_frame`` and ``plot``.

    Raises:
        InputError: Too few windows have an index and a force.

    Example:
        >>> profile = myogauge.calibrate("anna", "ladder.csv", "max.csv", "spent.csv")
        >>> hold = myogauge.analyze("hold.csv", myogauge.Settings(profile=profile))
        >>> myogauge.check_band(hold.windows["synthetic"]).plot().savefig("band.png")
    """
    from scipy.signal import savgol_filter  # Slow to load, and most holds have no band.

    rows = np.array([(w.t_s, w.force, w.fatigue) for w in windows], dtype=float)
    t_s, force, index = rows.reshape(-1, 3).T
    judged = np.isfinite(index) & np.isfinite(force)
    if judged.sum() < _TREND_SHARE * 3:
        raise InputError("The band needs a judged hold of known force. Give a --profile.")
    force = np.nan_to_num(force) * [window.active for window in windows]
    steps_s = np.diff(t_s, prepend=t_s[0])
    slowest, expected, fastest = (
        np.cumsum(steps_s / endurance_time_s(force * (1 + margin), curve))
        for margin in (-_TOLERANCE, 0, _TOLERANCE)
    )
    held_s = float(steps_s[force > 0].sum())
    shortest_s, longest_s = (
        float(held_s * (1 + margin) / spent[-1]) if spent[-1] else np.inf
        for spent, margin in ((fastest, -_TOLERANCE), (slowest, _TOLERANCE))
    )
    trend = savgol_filter(index[judged], judged.sum() // _TREND_SHARE | 1, 1)

    def band(low: Floats, high: Floats) -> tuple[Floats, Floats, float]:
        low, high = low[judged], high[judged]
        return low, high, float(np.mean((low <= trend) & (trend <= high)))

    reach = USUAL_MARGIN * (1 + expected)
    paper = band(slowest - _TOLERANCE, fastest + _TOLERANCE)
    usual = band(expected - reach, expected + reach)
    return BandCheck(t_s[judged], trend, *paper, *usual, held_s, shortest_s, longest_s)


def band_check_of(analysis: Analysis, channel: str) -> BandCheck | None:
    """None unless the hold's force is known, and its index is scaled to reach 1."""
    windows = analysis.windows[channel]
    if analysis.settings.profile and is_scaled(analysis.settings):
        with suppress(InputError):
            return check_band(windows)
    return None
