"""One figure at a time, from those of the reports."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties

from myogauge._core.errors import InputError, listed
from myogauge._core.recording import Channel, Recording
from myogauge._core.results import Analysis
from myogauge._core.study import Study
from myogauge._methods.forecasting.endurance import BandCheck
from myogauge._methods.forecasting.strength import Strength
from myogauge._methods.fsi.analysis import Fsi
from myogauge._methods.trunk.model import TrunkModel
from myogauge._methods.trunk.prediction import TrunkLoad
from myogauge_shared.forecasts import Profile

from .report import days, drawing, exercise, gloves, holds, trunk
from .report.parts import Figure, Table

_MOST_CHANNELS = 20
_LONGEST_TITLE = 80


def plot(result: object, name: str | None, channel: str | None) -> Canvas:
    with drawing.style():
        others = []
        for figure in (part for part in _parts(result, channel) if isinstance(part, Figure)):
            if name in (None, figure.name):
                return _titled(figure)
            others.append(figure.name)
    if not others:
        raise InputError(f"This {type(result).__name__} holds nothing to draw. See its warnings.")
    choices = ", ".join(dict.fromkeys(others))
    raise InputError(
        f"This {type(result).__name__} has no figure '{name}'. Choose from: {choices}."
    )


def _parts(result: object, channel: str | None) -> Iterable[Figure | Table]:
    match result:
        case Analysis():
            name = _chosen(list(result.windows), channel)[0] if channel else result.leading_channel
            return exercise.figures_of(result, name)
        case Recording():
            names = _chosen([each.name for each in result.channels], channel)
            return [_signals(result, [each for each in result.channels if each.name in names])]
        case Profile():
            return holds.fresh_curves(result, _chosen(list(result.muscles), channel))
        case _ if channel:
            raise InputError(f"A {type(result).__name__}'s figures take no channel. Leave it out.")
        case Study() if result.analyses:
            return days.of_days(
                [(n, exercise.measures(a)) for n, a in result.analyses.items()]
            ).body
    return _parts_of_method(result)


def _parts_of_method(result: object) -> Iterable[Figure | Table]:
    match result:
        case Fsi():
            return gloves.parts(result)
        case BandCheck():
            return [holds.endurance_band(result)]
        case Strength():
            return [_strength(result)]
        case TrunkModel():
            return [trunk.stress_figure(result)]
        case TrunkLoad():
            return trunk.load_figures(result)
    return ()


def _chosen(names: list[str], channel: str | None) -> list[str]:
    if channel is not None and channel not in names:
        raise InputError(f"There is no channel '{channel}'. Choose from: {listed(names, 64)}.")
    return [channel] if channel else names


def _signals(recording: Recording, channels: Sequence[Channel]) -> Figure:
    if not channels:
        raise InputError("The recording has no channel to draw. Give it one.")
    shown = channels[:_MOST_CHANNELS]
    drawn = drawing.panels(len(shown), columns=1, height_in=1.4)
    for axes, each in zip(drawn, shown, strict=True):
        drawing.line(axes, np.arange(len(each)) / each.fs_hz, each.samples, linewidth=0.5)
        unit = drawing.label(each.unit or "").replace("uV", "µV")
        axes.set(title=drawing.label(each.name), ylabel=unit, xlim=(0, recording.duration_s or 1))
        drawing.markers(axes, recording.markers)
    drawn[-1].set_xlabel("Time (s)")
    title = "" if len(shown) == len(channels) else f"{len(shown)} of {len(channels)} channels"
    return drawing.finish(drawn, "signals", title, "")


def _strength(found: Strength) -> Figure:
    [axes] = drawn = drawing.panels()
    span_s = (0, 1.2 * max(found.endurance_s))
    drawing.band(axes, span_s, [found.low] * 2, [found.high] * 2, "80 % range")
    drawing.line(axes, span_s, [found.mvc] * 2, label="Estimate")
    drawing.line(axes, found.endurance_s, found.by_trial, "o", drawing.ORANGE, label="Each hold")
    axes.set(xlabel="How long the load could be held (s)", ylabel="MVC", xlim=span_s, ylim=0)
    return drawing.finish(drawn, "holds", "Strength without a maximal effort", "")


def _titled(figure: Figure) -> Canvas:
    """A report puts the title in its page. A legend already stands where a title would."""
    canvas, title = figure.canvas, drawing.label(figure.title, _LONGEST_TITLE)
    if canvas.legends:
        canvas.legends[0].set_title(title, prop=FontProperties(size="large"))
    elif title:
        canvas.suptitle(title)
    return canvas
