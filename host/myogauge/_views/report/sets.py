"""The figures of Byerly et al. for the repetitions of one muscle."""

from collections.abc import Iterator, Sequence

import numpy as np

from myogauge._core import wording
from myogauge._core.results import Analysis, Repetition

from .drawing import BLUE, GREY, ORANGE, band, count_along, finish, floats, line, panels
from .parts import Figure, Table

_MOST_ROWS = 100


def parts(analysis: Analysis, name: str) -> Iterator[Figure | Table]:
    if any(rep.channels[name].poles for rep in analysis.reps):
        yield _poles(analysis.reps, name)
    if any(rep.reps_left for rep in analysis.reps):
        yield _forecast(analysis.reps)
    if analysis.reps:
        yield _table(analysis.reps, name, analysis.units[name])


def _axis(reps: Sequence[Repetition]) -> str:
    return "Repetition" if reps[0].set_number == reps[-1].set_number else "Repetition, of all sets"


def _poles(reps: Sequence[Repetition], name: str) -> Figure:
    circle, course = drawn = panels(2, height_in=3)
    channels = [rep.channels[name] for rep in reps]
    poles = floats([channel.poles for channel in channels if channel.poles])
    turn = np.linspace(0, 2 * np.pi, 120)
    circle.plot(np.cos(turn), np.sin(turn), ":", color=GREY, linewidth=0.8)
    circle.plot(*poles[:: len(poles) // _MOST_ROWS + 1].transpose(2, 0, 1), color=GREY, lw=0.5)
    circle.plot(*poles[0].T, "o", color=BLUE, mfc="white", ms=6, label="First repetition")
    circle.plot(*poles[-1].T, "^", color=ORANGE, ms=6, label="Last repetition")
    circle.set(aspect="equal", xlabel="Real part", ylabel="Imaginary part")
    numbers, sizes = np.arange(len(reps)) + 1, floats([c.mean_pole_magnitude for c in channels])
    doubtful = np.array([bool(channel.flags) for channel in channels])
    line(course, numbers, np.where(doubtful, np.nan, sizes), "s-")
    line(course, numbers[doubtful], sizes[doubtful], "x", GREY)
    course.set(xlabel=_axis(reps), ylabel="Mean pole magnitude")
    count_along(course)
    caption = (
        "Five poles sum up the signal's spectrum in each repetition. They shift as the muscle "
        "tires (left). Their mean distance from the centre (right) is noisy, so do not judge by it "
        "alone. "
        "A cross is a doubtful repetition."
    )
    return finish(drawn, "poles", f"Pole paths and mean magnitude: {name}", caption)


def _forecast(reps: Sequence[Repetition]) -> Figure:
    (axes,) = drawn = panels()
    numbers, totals = np.arange(len(reps)) + 1, {rep.set_number: rep.number for rep in reps}
    value, low, high = (
        [getattr(rep.reps_left, key, None) for rep in reps] for key in ("value", "low", "high")
    )
    band(axes, numbers, low, high, "80 % range")
    line(axes, numbers, value, "o-", label="Forecast")
    left = [totals[rep.set_number] - rep.number for rep in reps]
    line(axes, numbers, left, "--", ORANGE, label="Done afterwards")
    axes.set(xlabel=_axis(reps), ylabel="Repetitions left")
    count_along(axes)
    caption = "The forecast after each repetition. The two compare only if the set went to failure."
    return finish(drawn, "forecast", "Forecast against outcome", caption)


def _table(reps: Sequence[Repetition], name: str, unit: str) -> Table:
    title = f"Repetitions: {name}"
    if len(reps) > _MOST_ROWS:
        title += f" (the first and last {_MOST_ROWS // 2})"
        reps = [*reps[: _MOST_ROWS // 2], *reps[-_MOST_ROWS // 2 :]]
    left = ["Forecast left"] if any(rep.reps_left for rep in reps) else []
    rows = [
        [
            str(rep.set_number),
            str(rep.number),
            wording.number(rep.duration_s, 1),
            wording.amplitude((channel := rep.channels[name]).ea),
            wording.number(channel.mf_hz),
            wording.number(channel.mean_pole_magnitude, 3),
            *[wording.forecast(rep.reps_left)] * len(left),
            wording.flags(channel.flags) or "good",
        ]
        for rep in reps
    ]
    headers = ("Set", "Rep", "Length (s)", ea_label(unit), "MF (Hz)", "Mean pole", *left, "Signal")
    return Table(title, headers, rows)


def ea_label(unit: str) -> str:
    return "EA" if unit == "unknown" else f"EA ({unit.replace('uV', 'µV')})"
