"""The EA/MF fatigue index.

After Seibt and Schneider, "A new method for quantification of muscular force and fatigue by
using surface electromyographical measurements".
"""

from ..summaries import QUADRANTS, ChannelWindow

# Changes smaller than these are noise, and belong to no quadrant.
_STEADY_EA = 0.05
_STEADY_MF = 0.02


def fatigue_index(ea_rise: float, mf_drop: float, exponents: list[float] | None = None) -> float:
    """p3 * (EA/EAzf - 1)^p1 * (1 - MF/MFzf)^p2. Without ``exponents``, each p is 1.

    Each factor stops at zero: otherwise a muscle that relaxes would read as fatigued.
    """
    if ea_rise <= 0 or mf_drop <= 0:
        return 0.0
    p1, p2, p3 = exponents or (1, 1, 1)
    return float(p3 * ea_rise**p1 * mf_drop**p2)


def quadrant(ea_rise: float, mf_drop: float) -> str | None:
    """Luttmann's reading of the two changes, or None while neither has moved."""
    if abs(ea_rise) < _STEADY_EA and abs(mf_drop) < _STEADY_MF:
        return None
    fatigue, more_force, less_force, recovery = QUADRANTS
    if ea_rise > 0:
        return fatigue if mf_drop > 0 else more_force
    return less_force if mf_drop > 0 else recovery


def judge(
    window: ChannelWindow, ratios: tuple[float, float], exponents: list[float] | None = None
) -> float:
    """Fill in a window's verdict from EA and MF as multiples of fresh. Returns the index."""
    ea_rise, window.mf_drop = ratios[0] - 1, 1 - ratios[1]
    window.fatigue = fatigue_index(ea_rise, window.mf_drop, exponents)
    window.quadrant = quadrant(ea_rise, window.mf_drop)
    return window.fatigue
