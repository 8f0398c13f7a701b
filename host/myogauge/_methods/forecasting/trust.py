"""How far to trust a model, in sentences."""

from collections.abc import Mapping
from typing import Any

from myogauge_shared.settings import Settings


def of_forecasts(settings: Settings) -> list[str]:
    """Nothing if these settings give no forecast."""
    if model := settings.model:
        scope = [f"It was made for: {model.about['scope']}"] if "scope" in model.about else []
        return [f"The model is '{model.name}'.", *scope, *of_fit(model.about)]
    profile = settings.profile
    if not (profile and any(muscle.hold_model for muscle in profile.muscles.values())):
        return []
    about = next(iter(profile.about.get("muscles", {}).values()), None)
    if about is not None and "holds" not in about:
        return ["The time left is that of a published curve, not checked for this person."]
    return [f"The time left comes from the holds of '{profile.name}'.", *of_fit(about or {})]


def of_fit(about: Mapping[str, Any]) -> list[str]:
    check = about.get("validation")
    if not check:
        return ["Its error has not been measured."] if about else []
    if "error_reps" in check:
        error = f"{check['error_reps']:.1f} repetitions"
        rival = f"Counting alone erred by {check['baseline_error_reps']:.1f}."
    else:
        quarters = ", ".join(f"{100 * error:.0f}" for error in check["errors"])
        error = f"{quarters} % of the hold's length at its three quarter points"
        rival = f"The mean hold time erred by {100 * check['baseline_error']:.0f} %."
    sentences = [
        f"Leaving each {check['left_out']} out, it erred by {error}, and its range held the "
        f"truth {100 * check['coverage']:.0f} % of the time. {rival}"
    ]
    if not check["beats_baseline"]:
        sentences.append("So this model is no better than that simple baseline.")
    if check["left_out"] != "person":
        sentences.append("That says nothing about other people.")
    return sentences
