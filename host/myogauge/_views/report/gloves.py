"""A glove or grip trial: the figures of Madden, Djurdjanovic and Deshpande."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle

from myogauge._core import wording
from myogauge._methods.fsi import sentences
from myogauge._methods.fsi.analysis import Fsi
from myogauge._methods.fsi.comparison import compare

from .drawing import BLUE, GREY, ORANGE, finish, floats, label, line, panels
from .parts import Figure, Section, Table, settings_table

Conditions = Mapping[str, Sequence[Fsi] | Mapping[str, Fsi]]

_MOST_UNNAMED_CONDITIONS = 3
_DOUBTS = {**wording.FLAGS, "effort": "effort outside the fresh range"}
_VALIDATION = (
    "Detection was checked on real EMG only in biceps holds, under an invented steady force. "
    "A tiring grip at a measured steady force, opening and closing the hand, naming the muscle "
    "that tires and comparing conditions were checked only in simulation."
)
_FSI_TERM = "FSI, the Freshness Similarity Index, runs from 0, as when fresh, to 1, wholly changed."
_CHANGES_NOTE = (
    "Energy is the signal's power. The second moment and the entropy say how widely its spectrum "
    "is spread. The smaller p is, the less chance alone would explain a change."
)
_CONDITION_STYLES = (("o-", BLUE), ("s--", ORANGE), ("^:", GREY))


def of_fsi(result: Fsi) -> Section:
    recipe, total = result.fresh.recipe, len(result.windows)
    flags = [flag for window in result.windows for flag in window.flags]
    doubts = [(_DOUBTS[flag], f"{flags.count(flag)} of {total}") for flag in dict.fromkeys(flags)]
    trust = [
        f"{sum(window.is_counted for window in result.windows)} of {total} windows were usable and "
        "at the starting effort. Only those count.",
        "FSI shows a change from the fresh state, not how much strength is left.",
        *result.warnings,
        _VALIDATION,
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
    kind = "Grip trial" if recipe.task == "isometric" else "Glove trial"
    finding, methods = (
        [*sentences.finding(result), _FSI_TERM],
        [*_changes(result), settings_table(settings)],
    )
    return Section(kind, finding, trust, list(parts(result)), [quality], measures, methods)


def conditions_in(named: Mapping[str, object]) -> dict[str, Mapping[str, Fsi]]:
    """Each condition's trials by their labels, if that is what ``named`` holds."""
    conditions: dict[str, Mapping[str, Fsi]] = {}
    for name, trials in named.items():
        if isinstance(trials, list | tuple):
            trials = {f"trial {k}": trial for k, trial in enumerate(trials, 1)}
        if not isinstance(trials, Mapping) or not all(isinstance(t, Fsi) for t in trials.values()):
            return {}
        conditions[name] = trials
    return conditions


def each_a_condition(named: Mapping[str, object]) -> dict[str, Mapping[str, Fsi]]:
    """A few glove trials are compared, too. More are taken for a series of days."""
    is_few = 1 < len(named) <= _MOST_UNNAMED_CONDITIONS
    return conditions_in({name: {name: trial} for name, trial in named.items()}) if is_few else {}


def of_conditions(conditions: Mapping[str, Mapping[str, Fsi]]) -> Section:
    """Each condition's trials by their labels. One that has no slope is listed, but not tested."""
    sloped = {name: [t for t in each.values() if t.trend] for name, each in conditions.items()}
    sloped = {name: trials for name, trials in sloped.items() if trials}
    differences = compare(sloped) if len(sloped) > 1 else []
    if clear := [each for each in differences if each.is_significant]:
        widest = max(clear, key=lambda each: abs(each.slope_per_s))
        slower, faster = (widest.first, widest.second)[:: 1 if widest.slope_per_s > 0 else -1]
        finding = [f"FSI rose faster in {faster} than in {slower}."]
    elif differences:
        finding = ["No clear difference was found in how fast FSI rose."]
    else:
        finding = ["Undecided: fewer than two conditions have a trial with a slope."]
    if differences:
        finding += ["In FSI a minute (95 % interval):", *map(sentences.difference, differences)]
    trust = [
        "This is Welch's test of the slopes, two-sided, and corrected for the number of pairs.",
        "FSI levels off near 1, so trials compare only if they are equally long. Fatigue that is "
        "left from an earlier trial counts against a later one, so alternate the order.",
        *([] if all(each.between_trials for each in differences) else [sentences.ONE_TRIAL_EACH]),
        _VALIDATION,
    ]
    rows = [
        (
            condition,
            name,
            trial.verdict,
            sentences.per_minute(trial.trend.slope, trial.trend.ci95) if trial.trend else "none",
        )
        for condition, trials in conditions.items()
        for name, trial in trials.items()
    ]
    headers = ("Condition", "Trial", "Verdict", "FSI a minute (95 % interval)")
    body = (_courses(sloped), Table("The trials", headers, rows))
    return Section("Conditions compared", finding, trust, list(body), [])


def _courses(conditions: Mapping[str, Sequence[Fsi]]) -> Figure:
    (axes,) = drawn = panels()
    for (name, trials), style in zip(conditions.items(), cycle(_CONDITION_STYLES)):
        for k, trial in enumerate(trials):
            t_s = [window.t_s - trial.span_s[0] for window in trial.windows]
            index = [window.fsi if window.is_counted else None for window in trial.windows]
            line(axes, t_s, index, *style, label=None if k else label(name))
    axes.set(xlabel="Time on target (s)", ylabel="FSI", ylim=(-0.03, 1.03))
    return finish(drawn, "conditions", "FSI under each condition", "Each line is one trial.")


def _unbroken(words: str) -> str:
    return words.replace(" ", "\N{NO-BREAK SPACE}")


def parts(result: Fsi) -> Iterator[Figure]:
    (axes,) = drawn = panels()
    t_s, index = floats([(w.t_s, w.fsi) for w in result.windows]).reshape(-1, 2).T
    sound = floats([window.is_counted for window in result.windows]) > 0
    line(axes, t_s[sound], index[sound], "o", label="Counted window")
    if not sound.all():
        line(axes, t_s[~sound], index[~sound], "x", GREY, label="Left out")
    if trend := result.trend:
        fitted = trend.intercept + trend.slope * t_s[sound]
        line(axes, t_s[sound], fitted, "--", ORANGE, label="Trend")
    axes.set(xlabel="Time (s)", ylabel="FSI", ylim=(-0.03, 1.03))
    caption = (
        "The Freshness Similarity Index is 0 while the EMG, and its relation to the output, are "
        "as when fresh, and 1 when they are wholly different."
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


def _changes(result: Fsi) -> Iterator[Table]:
    rows = [
        (
            name,
            wording.number(muscle.fsi_rise, 2),
            *(
                f"{size} ({_unbroken(sentences.p_value(p))})"
                for size, p in sentences.changes(muscle)
            ),
        )
        for name, muscle in result.muscles.items()
    ]
    if rows:
        headers = ("Muscle", "FSI's rise", *sentences.CHANGES)
        yield Table("Change at the starting effort", headers, rows, _CHANGES_NOTE)
