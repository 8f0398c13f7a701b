"""Published endurance times, and what Seibt and Schneider do with them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import savgol_filter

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
CURVES = ("rohmert", *FREY_LAW)

_ROHMERT_LEAST_FORCE = 0.15
_TOLERANCE = 0.05
_PASSING_SHARE = 0.95
_TREND_SHARE = 3  # The trend is a local line through a third of the hold.


@dataclass(frozen=True, eq=False)
class BandCheck(Presentable):
    """The index beside the theoretical fatigue for ±5 % of force and a further ±0.05.

    Attributes:
        trend: The index at each of ``t_s``, smoothed, since its noise alone is as wide as the band.
        share_within: Of the judged windows. The check passes from 95 %.
    """

    t_s: Floats
    trend: Floats
    low: Floats
    high: Floats
    share_within: float

    @property
    def passes(self) -> bool:
        return self.share_within >= _PASSING_SHARE

    def __repr__(self) -> str:
        return self._brief(share_within=self.share_within, passes=self.passes)


@dataclass(frozen=True)
class Cycle:
    """One stretch of work between rests, with its greatest fatigue index."""

    start_s: float
    end_s: float
    max_fatigue: float


def endurance_time_s(force: ArrayLike, curve: str = "general") -> Floats:
    """How long a force can be held, by a published curve.

    Args:
        force: A fraction of MVC, or an array of them.
        curve: "rohmert", which is infinite at 15 % and below, or one of Frey Law and Avin:
            "general", "grip", "elbow", "trunk", "knee", "shoulder" or "ankle".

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
    minutes = -1.5 + 2.1 / f - 0.6 / f**2 + 0.1 / f**3
    return np.where(f > _ROHMERT_LEAST_FORCE, 60 * minutes, np.inf)


def force_held_for(time_s: float, curve: str) -> float:
    """The inverse of ``endurance_time_s``, between 16 and 100 % of MVC."""
    forces = np.linspace(1, 0.16, 1000)
    return float(np.interp(time_s, endurance_time_s(forces, curve), forces))


def check_band(windows: Sequence[Window], curve: str = "rohmert") -> BandCheck:
    """Compare one channel of a calibrated hold with a published curve, as the paper does.

    Args:
        windows: One channel's, from an analysis with a profile.
        curve: As for ``endurance_time_s``.

    Returns:
        The smoothed index beside the band, with ``share_within``, ``passes``, ``to_frame`` and
        ``plot``.

    Raises:
        InputError: Too few windows have an index and a force.

    Example:
        >>> profile = myogauge.calibrate("anna", "ladder.csv", "max.csv", "spent.csv")
        >>> hold = myogauge.analyze("hold.csv", myogauge.Settings(profile=profile))
        >>> myogauge.check_band(hold.windows["synthetic"]).plot().savefig("band.png")
    """
    rows = np.array([(w.t_s, w.force, w.fatigue) for w in windows], dtype=float)
    t_s, force, index = rows.reshape(-1, 3).T
    judged = np.isfinite(index) & np.isfinite(force)
    if judged.sum() < _TREND_SHARE * 3:
        raise InputError("The band needs a judged hold of known force. Give a --profile.")
    force = np.nan_to_num(force) * [window.active for window in windows]
    steps_s = np.diff(t_s, prepend=t_s[0])
    low, high = (
        np.cumsum(steps_s / endurance_time_s(force * (1 + margin), curve)) + margin
        for margin in (-_TOLERANCE, _TOLERANCE)
    )
    t_s, low, high = t_s[judged], low[judged], high[judged]
    trend = savgol_filter(index[judged], len(t_s) // _TREND_SHARE | 1, 1)
    return BandCheck(t_s, trend, low, high, float(np.mean((low <= trend) & (trend <= high))))


def cycles(windows: Sequence[Window]) -> list[Cycle]:
    """An intermittent load's cycles on one channel. One with no verdict is left out.

    Args:
        windows: One channel's, from the analysis of a hold.

    Returns:
        Each cycle's ``start_s``, ``end_s`` and ``max_fatigue``.

    Raises:
        InputError: These are not windows.

    Example:
        >>> hold = myogauge.analyze("hold.csv", myogauge.Settings("hold"))
        >>> len(myogauge.cycles(hold.windows["synthetic"]))
        1
    """
    runs = [list(run) for active, run in groupby(windows, lambda w: w.active) if active]
    return [
        Cycle(run[0].t_s, run[-1].t_s, max(indices))
        for run in runs
        if (indices := [window.fatigue for window in run if window.fatigue is not None])
    ]


def band_check_of(analysis: Analysis, channel: str) -> BandCheck | None:
    """None unless the hold's force is known, and its index is scaled to reach 1."""
    windows = analysis.windows[channel]
    if analysis.settings.profile and is_scaled(analysis.settings):
        with suppress(InputError):
            return check_band(windows)
    return None
