"""An FSI's finding in plain words."""

from .analysis import Fsi

_VERDICTS = {
    "fatigue": "The muscles tired: they worked ever harder for the same output, and their "
    "frequency fell.",
    "changed": "The relation between EMG and output changed, but no muscle's frequency fell. A "
    "change of grip or of electrode contact is likelier than fatigue.",
    "none": "No fatigue was found.",
    "undecided": "No verdict: too little of the trial was sound and at the starting effort.",
}


def finding(result: Fsi) -> list[str]:
    sentences = [_VERDICTS[result.verdict]]
    if result.trend:
        low, high = (60 * bound for bound in result.trend.ci95)
        sentences.append(
            f"FSI began at {result.start_fsi:.2f} and changed by {60 * result.trend.slope:+z.2f} "
            f"a minute (95 % interval {low:+z.2f} to {high:+z.2f})."
        )
    if result.changing_muscle and len(result.muscles) > 1:
        sentences.append(f"{result.changing_muscle} changed most.")
    return sentences
