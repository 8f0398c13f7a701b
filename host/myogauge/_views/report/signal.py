"""The signal with its repetitions, and amplitude and median frequency with their slopes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Patch

from myogauge._core import wording
from myogauge._core.results import Analysis, Repetition
from myogauge._core.sets import SetResult, hardest
from myogauge._methods import muscle_tables
from myogauge._methods.amplitude import Series, series_of
from myogauge._views.doubts import doubtful_spans

from .drawing import BAND, BLUE, ORANGE, finish, floats, label, line, markers, panels
from .parts import Figure
from .sets import ea_label

_MOST_CHANNELS = 8
_MOST_DIGITS = 32  # Across a phone's figure.
_PLATE = {"facecolor": "white", "edgecolor": "none", "pad": 1}
# As a fraction. On a narrower axis, a steady MF would look as steep as a falling one.
_LEAST_MF_RANGE = 0.3
# Any more would be thinner than a line.
_MOST_SHADED_REPETITIONS = 150
# One artefact must not flatten the rest of the signal.
_SHOWN_PERCENT, _HEADROOM = 99, 1.6


def signal(analysis: Analysis, name: str) -> Iterator[Figure]:
    """``name`` is on top."""
    names = [each for each in dict.fromkeys([name, *analysis.windows]) if analysis.windows[each]]
    if not (shown := names[:_MOST_CHANNELS]):
        return
    drawn = panels(len(shown), columns=1, height_in=1.9 if len(shown) == 1 else 1.15)
    has_samples = all(
        each in analysis.outlines and np.isfinite(analysis.outlines[each].high).any()
        for each in shown
    )
    for axes, each in zip(drawn, shown, strict=True):
        (_draw_samples if has_samples else _draw_amplitude)(axes, analysis, each)
        if len(shown) > 1:
            axes.text(0.01, 0.98, label(each), transform=axes.transAxes, va="top", bbox=_PLATE)
        axes.set_xlim(analysis.start_s, analysis.start_s + analysis.duration_s)
        _mark_spans(axes, _work_spans(analysis), (0, 1), BAND)
        _mark_spans(
            axes, [span[:2] for span in doubtful_spans(analysis.windows[each])], (0, 0.05), ORANGE
        )
        markers(axes, analysis.markers)
        axes.tick_params(labelbottom=axes is drawn[-1])
    drawn[-1].set_xlabel("Time (s)")
    _number_work(drawn[0], analysis)
    title = "The signal and its repetitions" if analysis.reps else "The signal"
    title += f": {name}" if len(shown) == 1 else ""
    figure = finish(drawn, "signal", title, _caption(analysis, has_samples, len(names)))
    keys = [Patch(color=BAND, label=_work_label(analysis))] if analysis.sets else []
    if any(window.flags for each in shown for window in analysis.windows[each]):
        keys.append(Patch(color=ORANGE, label="Signal in doubt"))
    if keys:
        figure.canvas.legend(handles=keys, loc="outside upper center", ncols=2)
    yield figure


def slopes(analysis: Analysis, name: str) -> Iterator[Figure]:
    series = {each.number: series_of(analysis, each, name) for each in analysis.sets}
    if not (result := hardest(analysis.sets)) or not any(ea.values for ea, _ in series.values()):
        return
    reference = analysis.reference_ea.get(name)
    quantities = [
        ("EA (% of ref.)", 100 / reference) if reference else (ea_label(analysis.units[name]), 1)
    ]
    if any(mf.values for _, mf in series.values()):
        quantities.append(("MF (Hz)", 1))
    drawn = panels(len(quantities), columns=1, height_in=1.6)
    for k, (axes, (quantity, scale)) in enumerate(zip(drawn, quantities, strict=True)):
        for each in analysis.sets:
            own, size = series[each.number][k], 4 if each.reps else 2
            line(axes, own.t_s, scale * floats(own.values), "o", markersize=size)
            if own.line:
                line(
                    axes,
                    [own.t_s[0], own.t_s[-1]],
                    scale * floats(own.line),
                    "-",
                    ORANGE,
                    linewidth=2,
                )
        slope = _slope_in_words(series[result.number][k], is_mf=k == 1)
        which = f"Number {result.number}: " if len(series) > 1 else ""
        axes.set_title(which + slope, loc="left")
        axes.set(
            ylabel=label(quantity), xlim=(analysis.start_s, analysis.start_s + analysis.duration_s)
        )
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, (1 - _LEAST_MF_RANGE) * high) if k else 0, high * (1 if k else 1.05))
    drawn[-1].set_xlabel("Time (s)")
    caption = (
        f"{muscle_tables.TERMS} At the same force, a tiring muscle's MF falls and its EA usually "
        "rises. A point is a repetition, or a second of a hold. Spoiled ones are left out, "
        "unless they only clipped or lack a few samples."
    )
    if reference:
        caption += f" {muscle_tables.REFERENCE}"
    title = "Amplitude and median frequency" if len(drawn) > 1 else "Amplitude"
    yield finish(drawn, "slopes", f"{title}: {name}", caption)


def _slope_in_words(series: Series, is_mf: bool) -> str:
    name = "MF" if is_mf else "EA"
    if series.relative_slope_per_s is None:
        return (
            f"{name} starts too low for a slope in %"
            if series.line
            else f"Too few points for a slope of {name}"
        )
    in_hz = f" ({series.slope_per_s:+z.2f} Hz/s)" if is_mf else ""
    return f"{name} slope {100 * series.relative_slope_per_s:+z.2f} %/s{in_hz}"


def _draw_samples(axes: Any, analysis: Analysis, name: str) -> None:
    outline = analysis.outlines[name]
    axes.fill_between(outline.t_s, outline.low, outline.high, color=BLUE, linewidth=0.3, zorder=2)
    peaks = np.fmax(outline.high, -outline.low)
    top = min(1.25 * np.nanmax(peaks), _HEADROOM * np.nanpercentile(peaks, _SHOWN_PERCENT)) or 1
    unit = wording.unit(analysis.units[name])
    axes.set(ylim=(-top, 1.15 * top), ylabel=label(f"EMG ({unit})" if unit else "EMG"))


def _draw_amplitude(axes: Any, analysis: Analysis, name: str) -> None:
    windows = analysis.windows[name]
    line(axes, [window.t_s for window in windows], [window.ea for window in windows])
    axes.set(ylim=(0, 1.2 * axes.get_ylim()[1]), ylabel=label(ea_label(analysis.units[name])))


def _work_spans(analysis: Analysis) -> list[tuple[float, float]]:
    """A repetition is drawn a little short, so that two that touch can be told apart."""
    if len(analysis.reps) > _MOST_SHADED_REPETITIONS:
        return [(each.start_s, each.end_s) for each in analysis.sets]
    gap_s = analysis.duration_s / 800
    holds = [(each.start_s, each.end_s) for each in analysis.sets if not each.reps]
    return holds + [(rep.start_s + gap_s, rep.end_s - gap_s) for rep in analysis.reps]


def _work_label(analysis: Analysis) -> str:
    if not analysis.reps:
        return "Hold"
    kind = "Set" if len(analysis.reps) > _MOST_SHADED_REPETITIONS else "Repetition"
    return kind if all(each.reps for each in analysis.sets) else f"{kind} or hold"


def _mark_spans(
    axes: Any, spans_s: Sequence[tuple[float, float]], height: tuple[float, float], color: str
) -> None:
    bars = [(start_s, end_s - start_s) for start_s, end_s in spans_s]
    place = axes.get_xaxis_transform()
    limits = axes.get_ylim()
    axes.broken_barh(bars, height, transform=place, color=color, linewidth=0, zorder=1)
    axes.set_ylim(limits)


def _number_work(axes: Any, analysis: Analysis) -> None:
    """One set's repetitions, or else the sets and holds. Those that would collide are left out."""
    numbered: list[Repetition | SetResult]
    numbered = [*analysis.reps] if len(analysis.sets) == 1 else [*analysis.sets]
    gap_s = analysis.duration_s * len(str(len(numbered))) / _MOST_DIGITS
    places: dict[float, str] = {}
    for each in numbered[::-1]:
        middle_s = (each.start_s + each.end_s) / 2
        if min(places, default=np.inf) - middle_s > gap_s:
            places[middle_s] = str(each.number)
    for middle_s, number in places.items():
        axes.text(middle_s, 1.02, number, transform=axes.get_xaxis_transform(), ha="center")


def _caption(analysis: Analysis, has_samples: bool, channels: int) -> str:
    sentences = [
        "EMG is the muscle's electrical signal, as it was recorded."
        if has_samples
        else "EA (electrical activity) is the amplitude of the muscle's electrical signal."
    ]
    if len(analysis.sets) > 1:
        sentences.append("The numbers on top are those of the sets and holds.")
    elif analysis.reps:
        sentences.append("Check that each burst has its shaded repetition, numbered on top.")
    if analysis.markers:
        sentences.append("Dotted lines are markers.")
    if channels > _MOST_CHANNELS:
        sentences.append(f"These are {_MOST_CHANNELS} of {channels} channels.")
    return " ".join(sentences)
