"""From the evidence to a verdict. A change counts only if it is both sizeable and significant."""

from collections.abc import Sequence

from .evidence import Evidence, Fall

SIGNIFICANCE = 0.05
LEAST_RISE = 0.05
# A fall of median frequency is fatigue by itself, or if smaller, together with a rise of FSI.
CLEAR_FALL, LEAST_FALL = 0.08, 0.05

_SUSPECT_RISE = 0.2
_LEAST_SHARE = 0.5


def verdict_of(evidence: Evidence) -> tuple[str, str | None]:
    """The verdict, and if it is "undecided", why: "effort", "short", "signal" or "scatter"."""
    falls, rise = evidence.falls, evidence.rise
    if evidence.at_effort_share < _LEAST_SHARE:
        return "undecided", "effort"
    if not falls:
        return "undecided", "short" if evidence.sound_share == 1 else "signal"
    if leading_fall(falls, LEAST_FALL if has_risen(evidence) else CLEAR_FALL):
        return "fatigue", None
    if leading_fall(evidence.overall_falls) and evidence.at_effort_share < 1:
        return "undecided", "effort"
    # Noise always has a step of some size, but a line is as likely to rise as to fall.
    is_suspect = any(fall.shape == "line" and fall.size > CLEAR_FALL for fall in falls)
    if is_suspect or leading_fall(falls, LEAST_FALL):
        return "undecided", "scatter"
    if has_risen(evidence):
        return "changed", None
    if rise is None or evidence.sound_share < _LEAST_SHARE:
        return "undecided", "signal"
    return ("undecided", "scatter") if rise.size > _SUSPECT_RISE else ("none", None)


def has_risen(evidence: Evidence) -> bool:
    rise = evidence.rise
    return rise is not None and rise.size > LEAST_RISE and rise.p < SIGNIFICANCE


def leading_fall(falls: Sequence[Fall], least: float = CLEAR_FALL) -> Fall | None:
    return next((fall for fall in falls if fall.size > least and fall.p < SIGNIFICANCE), None)
