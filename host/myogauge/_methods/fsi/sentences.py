"""An FSI's finding in plain words."""

from collections.abc import Iterator

from myogauge._core import wording

from .analysis import Fsi
from .comparison import Difference
from .evidence import LEAST_AT_EFFORT_S, Evidence, MuscleTrend
from .verdict import LEAST_FALL, leading_fall

CHANGES = ("Energy", "Mean frequency", "Second moment", "Entropy (nats)", "Median frequency")
ONE_TRIAL_EACH = "With one trial a condition, this compares the trials, not the conditions."

_NOTABLE_FORCE_CHANGE = 0.15
_VERDICTS = {
    "fatigue": "The muscles tired: at the same effort, their frequency fell.",
    "changed": "The relation between EMG and output changed, but no muscle's frequency clearly "
    "fell. That may be a change of grip, of electrode contact, or fatigue that the spectrum hides.",
    "none": "No fatigue was found.",
}
_REASONS = {
    "effort": "too little of the trial was at the starting effort",
    "short": f"it takes {LEAST_AT_EFFORT_S:g} s or more at the starting effort",
    "signal": "too little of the trial, or of its end, was sound and at the starting effort",
    "scatter": "the change is too small or too uneven to tell from chance",
}


def finding(result: Fsi) -> list[str]:
    reason = _REASONS[result.reason or "signal"]
    sentences = [_VERDICTS.get(result.verdict, f"Undecided: {reason}.")]
    if result.evidence:
        sentences += _seen(result.evidence, result.verdict)
    if result.trend:
        low, high = (60 * bound for bound in result.trend.ci95)
        sentences.append(
            f"FSI began at {result.start_fsi:.2f} and changed by {60 * result.trend.slope:+z.2f} "
            f"a minute (95 % interval {low:+z.2f} to {high:+z.2f})."
        )
    if result.changing_muscle and len(result.muscles) > 1:
        sentences.append(f"{result.changing_muscle} changed most.")
    return sentences


def changes(muscle: MuscleTrend) -> list[tuple[str, float]]:
    """Each of ``CHANGES``, and its p."""
    return [
        (f"{muscle.energy_change:+z.0%}", muscle.energy_p),
        (f"{muscle.frequency_change:+z.0%}", muscle.frequency_p),
        (f"{muscle.second_moment_change:+z.0%}", muscle.second_moment_p),
        (f"{muscle.entropy_change:+z.2f}", muscle.entropy_p),
        (f"{muscle.median_frequency_change:+z.0%}", muscle.median_frequency_p),
    ]


def difference(found: Difference) -> str:
    verdict = "They differ" if found.is_significant else "No clear difference"
    change = per_minute(found.slope_per_s, found.ci95)
    return f"{found.second} less {found.first}: {change}. {verdict} ({p_value(found.p)})."


def per_minute(slope_per_s: float, ci95: tuple[float, float]) -> str:
    return "{:+z.2f} ({:+z.2f} to {:+z.2f})".format(*(60 * each for each in (slope_per_s, *ci95)))


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def _seen(evidence: Evidence, verdict: str) -> Iterator[str]:
    is_undecided, force = verdict == "undecided", evidence.force_change or 0.0
    falls = evidence.overall_falls if is_undecided else evidence.falls
    if abs(force) > _NOTABLE_FORCE_CHANGE:
        yield f"The force {'fell' if force < 0 else 'rose'} by {wording.percent(abs(force))}."
    unproven = (fall for fall in falls if fall.shape == "line" and fall.size > LEAST_FALL)
    if fall := leading_fall(falls, LEAST_FALL) or next(unproven, None):
        yield (
            f"The median frequency of {fall.muscle} fell by {wording.percent(fall.size)} "
            f"({p_value(fall.p)})."
        )
    if is_undecided and force < -_NOTABLE_FORCE_CHANGE and leading_fall(falls):
        yield (
            "Force and frequency both fell: that is fatigue if the person kept trying as hard, "
            "but easing off looks the same."
        )
