"""A set or a hold: its finding, its course and its signal quality."""

from collections.abc import Iterator

from myogauge._core import wording
from myogauge._core.results import Analysis, is_scaled, working_s
from myogauge._methods.forecasting import trust

from . import holds, sets
from .drawing import finish, label, line, markers, panels
from .parts import Figure, Section, Table, settings_table


def of_analysis(analysis: Analysis) -> Section:
    name = analysis.leading_channel
    end = analysis.final_fatigue(name)
    is_set = analysis.settings.task == "reps"
    length_s = working_s(analysis)
    if is_set:
        work = wording.count(len(analysis.reps), "repetition")
        work = work if analysis.reps else "No repetitions were found"
    else:
        work = "No contraction was found" if length_s is None else f"A hold of {length_s:.0f} s"
    body = list((sets if is_set else holds).parts(analysis, name))
    figures = [part for part in body if isinstance(part, Figure)]
    tables = [part for part in body if isinstance(part, Table)]
    return Section(
        "Set" if is_set else "Hold",
        _finding(analysis, work, name, end),
        list(_trust(analysis)),
        [*figures, *_course(analysis, name), *_tables(analysis), *tables],
        [_quality(analysis), _settings(analysis)],
        measures(analysis),
    )


def figures_of(analysis: Analysis, name: str) -> Iterator[Figure]:
    yield from _course(analysis, name)
    parts = (sets if analysis.settings.task == "reps" else holds).parts(analysis, name)
    yield from (part for part in parts if isinstance(part, Figure))


def measures(analysis: Analysis) -> dict[str, float | None]:
    end = analysis.final_fatigue(analysis.leading_channel)
    index = {"Final fatigue index": end[0] if end else None}
    if analysis.settings.task == "reps":
        return {"Repetitions": float(len(analysis.reps)), **index}
    return {"Seconds held": working_s(analysis), **index}


def _finding(
    analysis: Analysis, work: str, name: str, end: tuple[float, float] | None
) -> list[str]:
    if not end:
        return [f"{work}; there was too little work with a sound signal to judge fatigue."]
    index, drop = end
    most = f"the most tired muscle, {name}," if len(analysis.windows) > 1 else name
    shift = f"{'fallen' if drop >= 0 else 'risen'} by {wording.percent(abs(drop))}"
    if is_scaled(analysis.settings):
        return [
            f"{work}; by the end, {most} had a fatigue index of {index:z.2f}.",
            f"The index is 0 when fresh and 1 at exhaustion. The median frequency had {shift}.",
        ]
    return [
        f"{work}; by the end, the median frequency of {most} had {shift}.",
        f"A fall is the usual sign of fatigue. The fatigue index was {index:z.2f}: it is 0 when "
        "fresh, and without a calibration no value of it means exhaustion.",
    ]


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
        "Fatigue index": [w.fatigue for w in windows],
        "Force (% of max.)": [w.force and 100 * w.force for w in windows],
    }
    known = {key: ys for key, ys in quantities.items() if any(y is not None for y in ys)}
    if not known:
        return
    drawn = panels(len(known), columns=1, height_in=1.3)
    for axes, (quantity, values) in zip(drawn, known.items(), strict=True):
        line(axes, [window.t_s for window in windows], values, ".-", markersize=2.5)
        axes.set(ylabel=label(quantity), xlim=(0, analysis.duration_s))
        markers(axes, analysis.markers)
    drawn[-1].set_xlabel("Time (s)")
    caption = (
        "EA is the signal's amplitude and MF its median frequency. At the same force, a tiring "
        "muscle's EA rises and its MF falls. Gaps are rest or a doubtful signal."
    )
    if analysis.markers:
        caption += " Dotted lines are markers."
    yield finish(drawn, "course", f"EA, MF and fatigue: {name}", caption)


def _tables(analysis: Analysis) -> Iterator[Table]:
    if len(analysis.windows) > 1:
        ends = {name: analysis.final_fatigue(name) or (None, None) for name in analysis.windows}
        rows = [(n, wording.number(i, 2), wording.percent(drop)) for n, (i, drop) in ends.items()]
        yield Table("Each muscle at the end", ("Muscle", "Fatigue index", "Fall of MF"), rows)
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
