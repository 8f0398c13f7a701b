"""A set or a hold: its finding, its course and its signal quality."""

from collections.abc import Iterator, Sequence

from myogauge._core import wording
from myogauge._core.findings import findings
from myogauge._core.results import Analysis, Window, index_leads
from myogauge._core.sets import SetResult, hardest
from myogauge._methods import muscle_tables
from myogauge._methods.amplitude import numbers_of
from myogauge._methods.forecasting import trust
from myogauge._views.doubts import EXPLANATIONS, doubts_of

from . import holds, sets, sides, signal
from .drawing import GREY, ORANGE, finish, label, line, markers, panels
from .parts import Figure, Section, Table, settings_table

_MOST_IN_FULL = 5  # Of more sets than this, only the leading muscle is listed.
_MOST_SIDE_BY_SIDE = 4


def of_analysis(analysis: Analysis) -> Section:
    name = analysis.leading_channel
    body = [
        *signal.signal(analysis, name),
        *signal.slopes(analysis, name),
        *_readings(analysis),
        *sides.of_channels(analysis),
        *_parts(analysis, name),
        *_markers(analysis),
    ]
    return Section(
        "Hold" if _is_held(analysis) else "Set",
        list(_finding(analysis)),
        list(_trust(analysis)),
        body,
        [_quality(analysis)],
        measures(analysis),
        [
            *_course(analysis, name),
            *_indices(analysis),
            *sets.methods(analysis, name),
            _settings(analysis),
        ],
    )


def figures_of(analysis: Analysis, name: str) -> Iterator[Figure]:
    for parts in (_course, signal.signal, signal.slopes, sets.methods, _parts):
        yield from (part for part in parts(analysis, name) if isinstance(part, Figure))


def measures(analysis: Analysis) -> dict[str, float | None]:
    result = hardest(analysis.sets)
    found = {"Fatigue level": result.level if result else None}
    if index_leads(analysis.settings):
        end = analysis.final_fatigue(analysis.leading_channel)
        found = {"Final fatigue index": end[0] if end else None, **found}
    if _is_held(analysis):
        return {"Seconds held": sum(each.duration_s for each in analysis.sets) or None, **found}
    return {"Repetitions": float(len(analysis.reps)), **found}


def _finding(analysis: Analysis) -> Iterator[str]:
    yield from findings(analysis)
    numbers = numbers_of(analysis, hardest(analysis.sets), analysis.leading_channel)
    if numbers.level is not None:
        yield "Median frequency, the middle of the signal's spectrum, falls as a muscle tires."
    yield from muscle_tables.share_in_words(numbers.ea_share)


def _is_held(analysis: Analysis) -> bool:
    return analysis.settings.task == "hold" or (bool(analysis.sets) and not analysis.reps)


def _parts(analysis: Analysis, name: str) -> Iterator[Figure | Table]:
    parts = sets.parts if analysis.settings.task == "reps" else holds.parts
    return parts(analysis, name)


def _readings(analysis: Analysis) -> Iterator[Table]:
    is_in_full = len(analysis.sets) <= _MOST_IN_FULL
    listed = [
        (result, name)
        for result in analysis.sets
        for name in (result.channels if is_in_full else [result.leading_channel])
    ]
    if not listed:
        return
    columns = {}
    if len(analysis.sets) > 1:
        columns["No."] = [str(result.number) for result, _ in listed]
        columns["Work"] = [_work(result) for result, _ in listed]
    columns["Muscle"] = [name for _, name in listed]
    columns |= muscle_tables.columns_of([vars(numbers_of(analysis, *each)) for each in listed])
    note = f"{wording.LEVEL} EA is the signal's amplitude, and MF its median frequency."
    title = "Fatigue in each set and hold" if len(analysis.sets) > 1 else "Fatigue in numbers"
    if len(listed) <= _MOST_SIDE_BY_SIDE:
        headers, *rows = ([key, *cells] for key, cells in columns.items())
        yield Table(title, headers, rows, note)
    else:
        yield Table(title, list(columns), list(zip(*columns.values(), strict=True)), note)


def _work(result: SetResult) -> str:
    work = wording.count(result.reps, "rep") if result.reps else f"{result.duration_s:.0f} s hold"
    return f"{work} to failure" if result.reached_failure else work


def _trust(analysis: Analysis) -> Iterator[str]:
    yield from _shares_in_doubt(analysis)
    if analysis.corrections:
        yield f"Corrected by hand: {' '.join(map(str, analysis.corrections))}"
    if index_leads(analysis.settings):
        yield analysis.baseline
    if forecasts := trust.of_forecasts(analysis.settings):
        yield " ".join(forecasts)
    yield from analysis.warnings


def _shares_in_doubt(analysis: Analysis) -> Iterator[str]:
    """Sound channels must not hide a doubt in the one that the finding rests on."""
    windows = [window for each in analysis.windows.values() for window in each]
    if not any(window.flags for window in windows):
        yield "No part of the signal is in doubt." if windows else "It is too short to judge."
        return
    yield f"{_share_in_doubt(windows)} of the signal is in doubt; see Signal quality."
    name = analysis.leading_channel
    if len(analysis.windows) > 1 and any(window.flags for window in analysis.windows[name]):
        yield f"The finding rests on {name}, where it is {_share_in_doubt(analysis.windows[name])}."


def _share_in_doubt(windows: Sequence[Window]) -> str:
    return f"{100 * sum(bool(window.flags) for window in windows) / len(windows):.3g} %"


def _course(analysis: Analysis, name: str) -> Iterator[Figure]:
    windows = analysis.windows[name]
    quantities = {
        sets.ea_label(analysis.units[name]): [w.ea for w in windows],
        "MF (Hz)": [w.mf_hz if w.active and not w.flags else None for w in windows],
        "EA/MF index": [w.fatigue for w in windows],
        "Force (% of max.)": [w.force and 100 * w.force for w in windows],
    }
    known = {key: ys for key, ys in quantities.items() if any(y is not None for y in ys)}
    if not known:
        return
    led = [
        each for each in analysis.sets if each.leading_channel == name and each.level is not None
    ]
    drawn = panels(len(known) + bool(led), columns=1, height_in=1.3)
    for axes, (quantity, values) in zip(drawn, known.items(), strict=False):
        line(axes, [window.t_s for window in windows], values, ".-", markersize=2.5)
        axes.set(ylabel=label(quantity))
    for each in led:
        t_s, levels = (
            zip(*each.course, strict=True) if each.course else ([each.end_s], [each.level])
        )
        line(drawn[-1], t_s, levels, ".-", ORANGE, markersize=4)
        drawn[-1].set(ylabel="Fatigue level", ylim=(-0.05, 2), yticks=(0, 1, 2))
    for axes in drawn:
        axes.set_xlim(analysis.start_s, analysis.start_s + analysis.duration_s)
        for each in analysis.sets:
            axes.axvspan(each.start_s, each.end_s, color=GREY, alpha=0.1, linewidth=0)
        markers(axes, analysis.markers)
    drawn[-1].set_xlabel("Time (s)")
    caption = (
        "EA is the signal's amplitude and MF its median frequency. At the same force, a tiring "
        "muscle's EA rises and its MF falls. Sets and holds are shaded. Gaps are rest, a doubtful "
        "signal, or a level that is still undecided. The EA/MF index "
        f"joins the two, and is 0 in a fresh muscle. {analysis.baseline}"
    )
    if analysis.markers:
        caption += " Dotted lines are markers."
    yield finish(drawn, "course", f"EA, MF and fatigue: {name}", caption)


def _indices(analysis: Analysis) -> Iterator[Table]:
    if len(analysis.windows) > 1 and any(map(analysis.final_fatigue, analysis.windows)):
        ends = {name: analysis.final_fatigue(name) or (None, None) for name in analysis.windows}
        rows = [(n, wording.number(i, 2), wording.percent(drop)) for n, (i, drop) in ends.items()]
        note = "These are of the last three seconds alone, so they differ from the whole trend's."
        headers = ("Muscle", "Index", "Fall of MF")
        yield Table("Each muscle's EA/MF index at the end", headers, rows, note)


def _markers(analysis: Analysis) -> Iterator[Table]:
    if analysis.markers:
        marks = [(wording.number(marker.t_s, 1), marker.text) for marker in analysis.markers]
        yield Table("Markers", ("Time (s)", "Marker"), marks)


def _quality(analysis: Analysis) -> Table:
    rows = [(doubt, ", ".join(shares), remedy) for doubt, shares, remedy in doubts_of(analysis)]
    note = " ".join(EXPLANATIONS[row[0]] for row in rows if row[0] in EXPLANATIONS)
    rows = rows or [("none" if any(analysis.windows.values()) else "too short to judge", "", "")]
    return Table("Signal quality", ("Doubt", "Share of the time", "What to do"), rows, note)


def _settings(analysis: Analysis) -> Table:
    hum = wording.hum_frequencies(analysis)
    return settings_table(
        {
            "Length": wording.clock(analysis.duration_s),
            "Sample rate": f"{analysis.fs_hz:g} Hz",
            "Lost samples": f"{analysis.lost_samples:,}",
            "Band": "{:g}-{:g} Hz".format(*analysis.settings.band_hz),
            "Mains hum": f"{hum} Hz, removed" if hum else "none found",
            "Computed by": analysis.runtime,
        }
    )
