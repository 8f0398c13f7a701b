"""What a person reads at the end: the finding, its course, and how far to trust the signal."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from statistics import median

from rich.console import RenderableType
from rich.text import Text

from myogauge._core import wording
from myogauge._core.findings import findings
from myogauge._core.results import Analysis, Repetition, Window, final_windows
from myogauge._core.sets import hardest
from myogauge._views.doubts import doubts_of

from . import muscles, output
from .output import plain

_MOST_REPETITION_ROWS = 100
_HOLD_ROWS = 10


def show(analysis: Analysis, as_json: bool) -> None:
    output.warn(analysis.warnings)
    if as_json:
        windows = ((n, [w.to_dict() for w in each]) for n, each in analysis.windows.items())
        output.show_long_json(replace(analysis, windows={}).to_dict(), "windows", windows)
        return
    parts = (
        _finding,
        _corrections,
        _course,
        muscles.slopes,
        muscles.sides,
        _fatigue,
        _forecast,
        _readings,
        _quality,
        _markers,
        _provenance,
    )
    for part in filter(None, (list(part(analysis)) for part in parts)):
        output.show("", *part)


def _finding(analysis: Analysis) -> Iterator[RenderableType]:
    headline, *rest = map(plain, findings(analysis))
    yield _heading(headline)
    yield from rest
    if not analysis.sets:
        return
    headers = ("No.", "Work", "From s", "To s", "Channel", "Verdict", "Level", "MF drop")
    table = output.table(*headers, numbers=(0, 2, 3, 6, 7))
    for result in analysis.sets:
        work = wording.count(result.reps, "rep") if result.reps else "hold"
        span = [str(result.number), work, f"{result.start_s:.1f}", f"{result.end_s:.1f}"]
        for name in result.channels if len(analysis.sets) == 1 else [result.leading_channel]:
            table.add_row(*span, plain(name), *wording.verdict(result.channels[name]))
            span = [""] * len(span)
    yield from ("", table)


def _corrections(analysis: Analysis) -> Iterator[RenderableType]:
    if analysis.corrections:
        yield _heading("Corrections")
    for number, correction in enumerate(analysis.corrections, 1):
        yield f"{number:3}  {plain(str(correction))}"


def _course(analysis: Analysis) -> Iterator[RenderableType]:
    name = analysis.leading_channel
    holds = [result for result in analysis.sets if result.kind == "hold"]
    within = f"in a recording of {analysis.duration_s:.1f} s"
    if not analysis.sets:
        return
    if analysis.reps:
        sets = [list(reps) for _, reps in groupby(analysis.reps, lambda rep: rep.set_number)]
        in_sets = f" in {len(sets)} sets," if len(sets) > 1 else ""
        yield _heading(f"{wording.count(len(analysis.reps), 'repetition')}{in_sets} {within}")
        if len(analysis.reps) > _MOST_REPETITION_ROWS:
            yield "Only the first and last of each set are listed; --json has them all."
            sets = [reps[:1] + reps[1:][-1:] for reps in sets]
        yield _repetition_table(sets, name, analysis.units[name])
    if hold := hardest(holds):
        held = [w for w in analysis.windows[name] if hold.start_s <= w.t_s <= hold.end_s]
        yield _heading(f"A hold from {hold.start_s:.0f} to {hold.end_s:.0f} s, {within}")
        yield _hold_table(held, analysis.units[name])
    yield Text("EA is the signal's amplitude and MF its median frequency.", "dim")
    if len(analysis.windows) > 1:
        yield Text(f"The table shows {plain(name)}; --json has every channel.", "dim")


def _repetition_table(sets: list[list[Repetition]], name: str, unit: str) -> RenderableType:
    headers = ("Rep", "Start\ns", "Length\ns", _ea(unit), "MF\nHz", "Mean\npole", "Dimitrov\nindex")
    left = ["Reps left"] if any(rep.reps_left for reps in sets for rep in reps) else []
    table = output.table(*headers, *left, "Doubts", numbers=range(len(headers) + len(left)))
    for reps in sets:
        for rep in reps:
            channel = rep.channels[name]
            table.add_row(
                f"set {rep.set_number}: {rep.number:2}" if len(sets) > 1 else str(rep.number),
                wording.number(rep.start_s, 1),
                wording.number(rep.duration_s, 1),
                wording.amplitude(channel.ea),
                wording.number(channel.mf_hz),
                wording.number(channel.mean_pole_magnitude, 3),
                wording.number(channel.dimitrov, 2),
                *[wording.forecast(rep.reps_left)] * len(left),
                wording.flags(channel.flags),
            )
        table.add_section()
    return table


def _hold_table(working: list[Window], unit: str) -> RenderableType:
    headers = ("From\ns", _ea(unit), "MF\nHz", "Fatigue\nindex", "MF\ndrop")
    left = ["Seconds left"] if any(window.time_left for window in working) else []
    table = output.table(*headers, "Trend", *left, "Doubts", numbers=range(len(headers)))
    per_row = -(-len(working) // _HOLD_ROWS) or 1
    for start in range(0, len(working), per_row):
        stretch = working[start : start + per_row]
        table.add_row(
            wording.number(stretch[0].t_s, 1),
            wording.amplitude(_median(window.ea for window in stretch)),
            wording.number(_median(window.mf_hz for window in stretch)),
            *_verdict(stretch),
            *[wording.forecast(next((w.time_left for w in stretch if w.time_left), None))]
            * len(left),
            wording.flags(dict.fromkeys(flag for window in stretch for flag in window.flags)),
        )
    return table


def _fatigue(analysis: Analysis) -> Iterator[RenderableType]:
    table = output.table("Channel", "At s", "Fatigue index", "Trend", numbers=(1, 2))
    for name in analysis.windows:
        if final := final_windows(analysis, name):
            index, _, trend = _verdict(final)
            table.add_row(plain(name), wording.number(final[-1].t_s), index, trend)
    if not table.row_count:
        return
    yield _heading("The EA/MF index at the end")
    yield table
    if table.row_count < len(analysis.windows):
        yield "No value on the other channels: there was too little work with a sound signal."
    yield analysis.baseline


def _forecast(analysis: Analysis) -> Iterator[RenderableType]:
    from myogauge._methods.forecasting import hold_findings, trust

    if sentences := trust.of_forecasts(analysis.settings):
        yield _heading("The forecast")
        yield "In brackets is the range that should hold the truth 4 times in 5."
        yield from map(plain, sentences)
    yield from hold_findings.of_hold(analysis, analysis.leading_channel)


def _readings(analysis: Analysis) -> Iterator[RenderableType]:
    if indices := [reading for reading in analysis.readings if reading.name == "fsi"]:
        yield _heading("Freshness Similarity Index")
        for reading in (indices[0], indices[-1]):
            yield f"At {wording.clock(reading.t_s)}, {wording.reading(reading)}"
        yield "For its trend and a verdict, run 'myogauge fsi' on the log."
    if loads := [reading for reading in analysis.readings if reading.name == "trunk"]:
        from myogauge._methods.trunk.sentences import of_readings

        peak = max(loads, key=lambda reading: reading.values["compression_n"])
        yield _heading("Load on the spine")
        yield plain(f"At its peak, at {wording.clock(peak.t_s)}. {wording.reading(peak)}")
        yield from map(plain, of_readings(loads))
        yield "For moments and muscle forces, run 'myogauge trunk predict' on the log."


def _verdict(windows: Sequence[Window]) -> tuple[str, str, str]:
    trends = Counter(
        wording.QUADRANTS[window.quadrant] if window.quadrant else wording.STEADY
        for window in windows
        if window.fatigue is not None
    )
    return (
        wording.number(_median(window.fatigue for window in windows), 2),
        wording.percent(_median(window.mf_drop for window in windows)),
        trends.most_common(1)[0][0] if trends else wording.UNKNOWN,
    )


def _quality(analysis: Analysis) -> Iterator[RenderableType]:
    table = output.table("Doubt", "Share of windows", "What to do")
    for doubt, shares, remedy in doubts_of(analysis):
        table.add_row(doubt, "\n".join(map(plain, shares)), remedy)
    yield _heading("Signal quality")
    if table.row_count:
        yield table
        slight = ", unless only a few samples are missing" if analysis.settings.profile else ""
        yield f"A doubtful window gets no index{slight}."
    elif any(analysis.windows.values()):
        yield "No window is in doubt."
    else:
        yield "The recording is too short to judge."
    yield f"Lost samples: {analysis.lost_samples:,}."


def _markers(analysis: Analysis) -> Iterator[RenderableType]:
    if analysis.markers:
        yield _heading("Markers")
    for marker in analysis.markers:
        yield f"{marker.t_s:7.1f} s  {plain(marker.text)}"


def _provenance(analysis: Analysis) -> Iterator[RenderableType]:
    low_hz, high_hz = analysis.settings.band_hz
    hum = wording.hum_frequencies(analysis)
    mains = f"{hum} Hz mains removed" if hum else "no mains hum found"
    yield Text(
        f"Sampled at {analysis.fs_hz:g} Hz, band {low_hz:g}-{high_hz:g} Hz, {mains}.\n"
        f"Computed by {plain(analysis.runtime)}.",
        "dim",
    )


def _heading(text: str) -> Text:
    return Text(text, "bold")


def _ea(unit: str) -> str:
    return "EA" if unit == "unknown" else f"EA\n{plain(unit)}"


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return median(known) if known else None
