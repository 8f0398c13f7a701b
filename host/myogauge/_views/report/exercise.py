"""A set or a hold: its finding, its course and its signal quality."""

from collections.abc import Iterator

from myogauge._core import wording
from myogauge._core.findings import findings
from myogauge._core.results import Analysis, index_leads
from myogauge._core.sets import hardest
from myogauge._methods.forecasting import trust

from . import holds, sets
from .drawing import GREY, ORANGE, finish, label, line, markers, panels
from .parts import Figure, Section, Table, settings_table

_MOST_IN_FULL = 5  # Of more sets than this, only the leading muscle is listed.


def of_analysis(analysis: Analysis) -> Section:
    name = analysis.leading_channel
    body = list(_parts(analysis, name))
    figures = [part for part in body if isinstance(part, Figure)]
    tables = [part for part in body if isinstance(part, Table)]
    return Section(
        "Hold" if _is_held(analysis) else "Set",
        list(findings(analysis)),
        list(_trust(analysis)),
        [*_readings(analysis), *_course(analysis, name), *figures, *_tables(analysis), *tables],
        [_quality(analysis), _settings(analysis)],
        measures(analysis),
    )


def figures_of(analysis: Analysis, name: str) -> Iterator[Figure]:
    yield from _course(analysis, name)
    yield from (part for part in _parts(analysis, name) if isinstance(part, Figure))


def measures(analysis: Analysis) -> dict[str, float | None]:
    result = hardest(analysis.sets)
    found = {"Fatigue level": result.level if result else None}
    if index_leads(analysis.settings):
        end = analysis.final_fatigue(analysis.leading_channel)
        found = {"Final fatigue index": end[0] if end else None, **found}
    if _is_held(analysis):
        return {"Seconds held": sum(each.duration_s for each in analysis.sets) or None, **found}
    return {"Repetitions": float(len(analysis.reps)), **found}


def _is_held(analysis: Analysis) -> bool:
    return analysis.settings.task == "hold" or (bool(analysis.sets) and not analysis.reps)


def _parts(analysis: Analysis, name: str) -> Iterator[Figure | Table]:
    parts = sets.parts if analysis.settings.task == "reps" else holds.parts
    return parts(analysis, name)


def _readings(analysis: Analysis) -> Iterator[Table]:
    rows = [
        (
            str(result.number),
            wording.work([result]),
            f"{wording.clock(result.start_s)} to {wording.clock(result.end_s)}",
            name,
            *wording.verdict(result.channels[name]),
        )
        for result in analysis.sets
        for name in (
            result.channels if len(analysis.sets) <= _MOST_IN_FULL else [result.leading_channel]
        )
    ]
    if len(rows) > 1:
        headers = ("No.", "Work", "Time", "Muscle", "Verdict", "Level", "Fall of MF")
        yield Table("Fatigue in each set and hold", headers, rows)


def _trust(analysis: Analysis) -> Iterator[str]:
    windows = [window for each in analysis.windows.values() for window in each]
    if flagged := sum(bool(window.flags) for window in windows):
        yield f"{100 * flagged / len(windows):.3g} % of the signal is in doubt; see Signal quality."
    else:
        yield "No part of the signal is in doubt." if windows else "It is too short to judge."
    yield analysis.baseline
    if forecasts := trust.of_forecasts(analysis.settings):
        yield " ".join(forecasts)
    yield from analysis.warnings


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
        "signal, or a level that is still undecided."
    )
    if analysis.markers:
        caption += " Dotted lines are markers."
    yield finish(drawn, "course", f"EA, MF and fatigue: {name}", caption)


def _tables(analysis: Analysis) -> Iterator[Table]:
    if len(analysis.windows) > 1:
        ends = {name: analysis.final_fatigue(name) or (None, None) for name in analysis.windows}
        rows = [(n, wording.number(i, 2), wording.percent(drop)) for n, (i, drop) in ends.items()]
        yield Table("Each muscle's EA/MF index at the end", ("Muscle", "Index", "Fall of MF"), rows)
    if analysis.markers:
        marks = [(wording.clock(marker.t_s), marker.text) for marker in analysis.markers]
        yield Table("Markers", ("Time", "Marker"), marks)


def _quality(analysis: Analysis) -> Table:
    rows = []
    for name, windows in analysis.windows.items():
        doubts = [
            (name, f"{wording.FLAGS[flag]}: {share}", remedy)
            for flag, remedy in wording.REMEDIES.items()
            if (share := wording.flagged_share(flag, windows))
        ]
        rows += doubts or [(name, "none" if windows else "too short to judge", "")]
    return Table("Signal quality", ("Channel", "Doubt, and share of the time", "What to do"), rows)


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
