"""The EA/MF fatigue index.

After Seibt and Schneider, "A new method for quantification of muscular force and fatigue by
using surface electromyographical measurements".
"""

from ..summaries import QUADRANTS, ChannelWindow

# Changes smaller than these are noise, and belong to no quadrant.
_STEADY_EA = 0.05
_STEADY_MF = 0.02


def fatigue_index(ea_rise: float, mf_drop: float) -> float:
    """(EA/EAzf - 1) * (1 - MF/MFzf).

    Each factor stops at zero: otherwise a muscle that relaxes would read as fatigued.
    """
    return max(ea_rise, 0.0) * max(mf_drop, 0.0)


def quadrant(ea_rise: float, mf_drop: float) -> str | None:
    """Luttmann's reading of the two changes, or None while neither has moved."""
    if abs(ea_rise) < _STEADY_EA and abs(mf_drop) < _STEADY_MF:
        return None
    fatigue, more_force, less_force, recovery = QUADRANTS
    if ea_rise > 0:
        return fatigue if mf_drop > 0 else more_force
    return less_force if mf_drop > 0 else recovery


def judge(window: ChannelWindow, ea_ratio: float, mf_ratio: float) -> None:
    """Fill in a window's verdict from EA and MF as multiples of their fresh values."""
    ea_rise, window.mf_drop = ea_ratio - 1, 1 - mf_ratio
    window.fatigue = fatigue_index(ea_rise, window.mf_drop)
    window.quadrant = quadrant(ea_rise, window.mf_drop)
