"""The figures of Seibt and Schneider: a hold, and the profile that judges it."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.polynomial.polynomial import polyval

from myogauge._core import wording
from myogauge._core.results import Analysis, Window
from myogauge._methods.forecasting import endurance, hold_findings, trust
from myogauge._methods.forecasting.cycles import Cycle, cycles
from myogauge_shared.forecasts import Profile
from myogauge_shared.settings import Settings

from .drawing import GREY, ORANGE, band, finish, floats, label, line, panels
from .parts import Figure, Section, Table, settings_table
from .sets import ea_label


def parts(analysis: Analysis, name: str) -> Iterator[Figure | Table]:
    windows, profile = analysis.windows[name], analysis.settings.profile
    if any(window.time_left for window in windows):
        yield _forecast(windows)
    found = cycles(windows)
    if len(found) > 1 and (profile or any(cycle.max_relative_heart_rate for cycle in found)):
        yield _cycles(found)
    elif check := endurance.band_check_of(analysis, name):
        yield endurance_band(check, name)
    if profile:
        yield from fresh_curves(profile, list(analysis.windows))


def of_profile(profile: Profile) -> Section:
    muscles, drawn = list(profile.muscles), list(fresh_curves(profile, list(profile.muscles)))
    finding = [f"{profile.name} is calibrated for {', '.join(muscles)}."]
    mvc = abs(profile.mvc) if profile.mvc else None
    unit = "" if profile.force_unit in (None, "unknown") else f" {profile.force_unit}"
    if mvc:
        finding.append(f"A force of {wording.amplitude(mvc)}{unit} counts as 100 %.")
    doubts = [
        *profile.about.get("warnings", ()),
        *trust.of_forecasts(Settings("hold", profile=profile)),
        "A profile holds only while the electrodes stay where they were.",
    ]
    settings = settings_table({"Band": "{:g}-{:g} Hz".format(*profile.band_hz)})
    return Section("Calibration", finding, doubts, drawn, [settings], {f"Full force{unit}": mvc})


def _forecast(windows: Sequence[Window]) -> Figure:
    (axes,) = drawn = panels()
    t_s = floats([window.t_s for window in windows])
    value, low, high = (
        floats([getattr(w.time_left, key, None) for w in windows])
        for key in ("value", "low", "high")
    )
    end_s = max(window.t_s for window in windows if window.active or window.time_left)
    band(axes, t_s, low, high, "80 % range")
    line(axes, t_s, value, label="Forecast")
    left_s = np.where(np.isfinite(value), end_s - t_s, np.nan)
    line(axes, t_s, left_s, "--", ORANGE, label="Until the work ended")
    axes.set(xlabel="Time (s)", ylabel="Seconds left")
    caption = "The forecast at each moment. The two compare only for one hold to exhaustion."
    return finish(drawn, "forecast", "Forecast against outcome", caption)


def _cycles(found: Sequence[Cycle]) -> Figure:
    series = {"Fatigue index": floats([cycle.max_fatigue for cycle in found])}
    if any(rates := [cycle.max_relative_heart_rate for cycle in found]):
        series["Relative heart rate"] = floats(rates)
    drawn, t_s = panels(len(series)), floats([cycle.end_s for cycle in found])
    for axes, (quantity, peaks) in zip(drawn, series.items(), strict=True):
        line(axes, t_s, peaks, "o-")
        axes.set(xlabel="End of the cycle (s)", ylabel=quantity)
    caption = "The greatest value in each stretch of work and the rest that follows it."
    return finish(drawn, "cycles", "Cycle by cycle", caption)


def endurance_band(check: endurance.BandCheck, name: str | None = None) -> Figure:
    (axes,) = drawn = panels()
    band(axes, check.t_s, check.usual_low.clip(0), check.usual_high, "4 real holds in 5")
    line(axes, check.t_s, check.low, "--", GREY, label="The paper's band")
    line(axes, check.t_s, check.high, "--", GREY)
    line(axes, check.t_s, check.trend, label="Fatigue index, smoothed")
    axes.set(xlabel="Time (s)", ylabel="Fatigue index")
    caption = " ".join(hold_findings.of_band(check))
    title = "Fatigue against the endurance band" + (f": {name}" if name else "")
    return finish(drawn, "endurance", title, caption)


def fresh_curves(profile: Profile, names: Sequence[str]) -> Iterator[Figure]:
    for name in names:
        muscle = profile.muscles.get(name)
        if not (muscle and muscle.ea_curve and muscle.mf_curve and muscle.force_range):
            continue
        about = profile.about.get("muscles", {}).get(name, {})
        plateaus = floats(about.get("plateaus", ())).reshape(-1, 3)
        force, drawn = np.linspace(muscle.force_range[0], muscle.force_range[1]), panels(2)
        curves = ((muscle.ea_curve, ea_label(muscle.unit)), (muscle.mf_curve, "MF (Hz)"))
        for k, (axes, (curve, quantity)) in enumerate(zip(drawn, curves, strict=True), 1):
            line(axes, 100 * force, polyval(force, curve), label="Fitted curve")
            line(axes, 100 * plateaus[:, 0], plateaus[:, k], "o", GREY, label="Calibration hold")
            axes.set(xlabel="Force (% of maximum)", ylabel=label(quantity))
        caption = "The fresh muscle's amplitude (EA) and median frequency (MF) at each force."
        if "ea" in about:
            caption += f" EA scatters by {wording.percent(about['ea']['scatter'])} about its curve."
        yield finish(drawn, "curves", f"Zero-fatigue curves: {name}", caption)
