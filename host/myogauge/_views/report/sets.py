"""The repetitions of one muscle, with the figures of Byerly et al."""

from collections.abc import Iterator, Sequence

import numpy as np

from myogauge._core import wording
from myogauge._core.results import Analysis, Repetition, is_added
from myogauge._methods.amplitude import is_ea_inflated

from .drawing import BLUE, GREY, ORANGE, band, count_along, finish, floats, line, panels
from .parts import Figure, Table

_MOST_ROWS = 100


def parts(analysis: Analysis, name: str) -> Iterator[Figure | Table]:
    if any(rep.reps_left for rep in analysis.reps):
        yield _forecast(analysis.reps)
    if analysis.reps:
        yield _table(analysis, name)


def methods(analysis: Analysis, name: str) -> Iterator[Figure | Table]:
    if any(rep.channels[name].poles for rep in analysis.reps):
        yield _poles(analysis.reps, name)
        yield _spectra(analysis.reps, name)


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


def _table(analysis: Analysis, name: str) -> Table:
    reps, which = _listed(analysis.reps)
    channels = [rep.channels[name] for rep in reps]
    columns = _numbers(reps) | {
        "From (s)": [wording.number(rep.start_s, 1) for rep in reps],
        "Length (s)": [wording.number(rep.duration_s, 1) for rep in reps],
        ea_label(analysis.units[name]): [wording.amplitude(each.ea) for each in channels],
    }
    note = "EA is the signal's amplitude, and MF its median frequency."
    if reference := analysis.reference_ea.get(name):
        shares = (each.ea and 100 * each.ea / reference for each in channels)
        columns["EA (% of reference)"] = list(map(wording.number, shares))
    columns["MF (Hz)"] = [wording.number(each.mf_hz) for each in channels]
    if any(rep.reps_left for rep in reps):
        columns["Forecast left"] = [wording.forecast(rep.reps_left) for rep in reps]
        note += " The range in brackets should hold the true number left 4 times in 5."
    columns["Signal"] = [_signal(analysis, rep, name) for rep in reps]
    rows = list(zip(*columns.values(), strict=True))
    return Table(f"Repetitions: {name}{which}", list(columns), rows, note)


def _signal(analysis: Analysis, rep: Repetition, name: str) -> str:
    sound = "artefact in EA" if is_ea_inflated(analysis, rep, name) else "good"
    added = ", added by hand" if is_added(analysis, rep) else ""
    return (wording.flags(rep.channels[name].flags) or sound) + added


def _spectra(all_reps: Sequence[Repetition], name: str) -> Table:
    reps, which = _listed(all_reps)
    channels = [rep.channels[name] for rep in reps]
    columns = _numbers(reps) | {
        "Mean pole magnitude": [wording.number(each.mean_pole_magnitude, 3) for each in channels],
        "Dimitrov's index": [wording.number(each.dimitrov, 2) for each in channels],
    }
    note = (
        "Dimitrov's index weighs low frequencies against high ones. It is 1 in a set's first "
        "repetition, and rises as the muscle tires."
    )
    rows = list(zip(*columns.values(), strict=True))
    return Table(f"Each repetition's spectrum: {name}{which}", list(columns), rows, note)


def _listed(reps: Sequence[Repetition]) -> tuple[Sequence[Repetition], str]:
    if len(reps) <= _MOST_ROWS:
        return reps, ""
    half = _MOST_ROWS // 2
    return [*reps[:half], *reps[-half:]], f" (the first and last {half})"


def _numbers(reps: Sequence[Repetition]) -> dict[str, list[str]]:
    numbers = {"Rep": [str(rep.number) for rep in reps]}
    if reps[0].set_number == reps[-1].set_number == 1:
        return numbers
    return {"Set": [str(rep.set_number) for rep in reps]} | numbers


def ea_label(unit: str) -> str:
    return f"EA ({wording.unit(unit)})" if wording.unit(unit) else "EA"
