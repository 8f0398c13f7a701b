"""Why a hold's forecast was withheld. The wearable sends none, so the host judges again."""

from dataclasses import replace

from myogauge._core.results import Analysis
from myogauge_shared.chain.hold_verdicts import HoldVerdicts
from myogauge_shared.chain.layout import Layout
from myogauge_shared.forecasts import holds
from myogauge_shared.settings import Input
from myogauge_shared.summaries import ARTEFACT, FORCE_RANGE, ChannelWindow

_REASONS = {
    holds.NOT_TIRING: "the muscle shows no sign of tiring, so the load is probably lighter than "
    "those that the forecast was made for",
    holds.OUTLIVED: "the hold has outlived the upper end of its first forecast",
    holds.TIRING_FAST: "the muscle tires far faster than in the holds that the forecast was made "
    "for, so the load is probably heavier",
    holds.LIGHT_FORCE: f"endurance cannot be told under {100 * holds.LEAST_FORCE:.0f} % of MVC",
    FORCE_RANGE: "the force is outside those that the profile was calibrated at",
}


def with_withheld_reasons(analysis: Analysis) -> Analysis:
    return replace(analysis, warnings=(*analysis.warnings, *_reasons(analysis)))


def _reasons(analysis: Analysis) -> list[str]:
    """One sentence for each reason, with the time at which it first applied."""
    settings = analysis.settings
    muscles = settings.profile.muscles.values() if settings.profile else ()
    if settings.task != "hold" or not (settings.model or any(m.hold_model for m in muscles)):
        return []
    layout = Layout(analysis.fs_hz, settings.band_hz)
    first_s: dict[int, float] = {}
    for name, windows in analysis.windows.items():
        verdicts = HoldVerdicts(settings, layout, Input(name, analysis.units[name]))
        for window in windows:
            is_judged = window.fatigue is not None
            # Which doubt it was does not matter, only that it kept the window from a verdict.
            flags = ARTEFACT if window.flags and not is_judged else 0
            verdicts.add_window(
                ChannelWindow(window.ea, window.mf_hz, flags), window.force, is_judged
            )
            reason = (
                FORCE_RANGE if "force_range" in window.flags else is_judged and verdicts.withheld
            )
            if reason and window.time_left is None:
                first_s[reason] = min(first_s.get(reason, window.t_s), window.t_s)
    return [
        f"The time left was withheld, first at {first_s[reason]:.0f} s: {_REASONS[reason]}."
        for reason in sorted(first_s, key=first_s.__getitem__)
    ]
