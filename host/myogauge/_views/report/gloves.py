"""A glove or grip trial: the figures of Madden, Djurdjanovic and Deshpande."""

from collections.abc import Iterator

from myogauge._core import wording
from myogauge._methods.fsi.analysis import Fsi
from myogauge._methods.fsi.sentences import finding

from .drawing import GREY, ORANGE, finish, floats, label, line, panels
from .parts import Figure, Section, Table, settings_table

_DOUBTS = {**wording.FLAGS, "effort": "effort outside the fresh range"}


def of_fsi(result: Fsi) -> Section:
    recipe, total = result.fresh.recipe, len(result.windows)
    flags = [flag for window in result.windows for flag in window.flags]
    doubts = [(_DOUBTS[flag], f"{flags.count(flag)} of {total}") for flag in dict.fromkeys(flags)]
    trust = [
        f"{sum(not window.flags for window in result.windows)} of {total} windows were sound and "
        "at the starting effort. Only those count.",
        "FSI shows a change from the fresh state, not how much strength is left.",
        *result.warnings,
    ]
    settings = {
        "Task": recipe.task,
        "Time on target": "{:.1f} to {:.1f} s".format(*result.span_s),
        "Model": f"{recipe.preset} preset, at {recipe.model_rate_hz:g} Hz",
        "Window": f"{recipe.window_s:g} s",
    }
    quality = Table("Signal quality", ("Doubt", "Windows"), doubts or [("none", "")])
    measures = {
        "FSI at the start": result.start_fsi,
        "FSI's rise a minute": 60 * result.trend.slope if result.trend else None,
    }
    closing = [quality, settings_table(settings)]
    return Section("Grip trial", finding(result), trust, list(parts(result)), closing, measures)


def _p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def parts(result: Fsi) -> Iterator[Figure | Table]:
    (axes,) = drawn = panels()
    t_s, index = floats([(w.t_s, w.fsi) for w in result.windows]).reshape(-1, 2).T
    sound = floats([not window.flags for window in result.windows]) > 0
    line(axes, t_s[sound], index[sound], "o", label="Sound window")
    if not sound.all():
        line(axes, t_s[~sound], index[~sound], "x", GREY, label="Left out")
    if trend := result.trend:
        fitted = trend.intercept + trend.slope * t_s[sound]
        line(axes, t_s[sound], fitted, "--", ORANGE, label="Trend")
    axes.set(xlabel="Time (s)", ylabel="FSI", ylim=(-0.03, 1.03))
    caption = (
        "The Freshness Similarity Index is 0 while EMG and output relate as they did when fresh, "
        "and 1 when they are wholly different."
    )
    yield finish(drawn, "fsi", "FSI with its trend", caption)
    if len(names := result.fresh.muscles) > 1:
        drawn = panels(len(names), columns=4, height_in=1.7)
        for axes, name in zip(drawn, names, strict=True):
            line(axes, t_s, [window.muscles.get(name) for window in result.windows], ".-")
            axes.set(title=label(name), xlabel="Time (s)", ylim=(-0.03, 1.03))
        yield finish(
            drawn, "muscles", "Each muscle's index", "FSI from each muscle alone, in every window."
        )
    rows = [
        (
            name,
            wording.number(muscle.fsi_rise, 2),
            f"{muscle.energy_change:+z.0%} ({_p(muscle.energy_p)})",
            f"{muscle.frequency_change:+z.0%} ({_p(muscle.frequency_p)})",
        )
        for name, muscle in result.muscles.items()
    ]
    if rows:
        yield Table("Change over the trial", ("Muscle", "FSI's rise", "Energy", "Frequency"), rows)
