"""myogauge analyze"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from . import options, output
from .fit import with_last_sets


def analyze(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="A recording, several, or a folder of them.")
    ],
    task: options.Task = None,
    span: options.Span = None,
    model: options.Model = None,
    last_sets: options.LastSets = None,
    profile: options.Profile = None,
    load: options.Load = None,
    reference: options.Reference = None,
    force_channel: options.ForceChannel = None,
    labels: Annotated[
        Path | None,
        Option(metavar="CSV", help="For several files: a table with the columns file and person."),
    ] = None,
    csv: options.Csv = None,
    table: Annotated[
        Literal["reps", "windows", "sets", "summary"] | None,
        Option(help="What a row of --csv is. For several files, by default a channel's summary."),
    ] = None,
    force: options.Force = False,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Find sets, holds and fatigue in files, without a wearable.

    For a Myogauge log, the settings default to those it was recorded with.
    """
    from myogauge._io.sources import ReadOptions
    from myogauge._session.offline.analysis import analyze_recording

    from . import study, summary

    options.check_output(
        csv, force, [*files, model, profile, *(last_sets or ()), *(reference or ())]
    )
    choices = options.choices(task, band, mains, model, profile, load, span)
    choices = with_last_sets(choices, last_sets, emg, fs, unit, sheet)
    choices = options.with_reference(choices, reference, emg, fs, unit, sheet)
    if len(files) > 1 or files[0].is_dir() or labels:
        reading = ReadOptions(
            emg=options.names(emg), fs_hz=fs, unit=unit, force=force_channel, sheet=sheet
        )
        study.analyze_all(files, choices, reading, csv, table or "summary", force, as_json, labels)
        return
    recording = options.read_recording(files[0], emg, fs, unit, sheet, force_channel)
    with output.progress_bar("Analysing") as progress:
        analysis = analyze_recording(recording, choices, progress)
    summary.show(analysis, as_json)
    options.save_csv(analysis, csv, force, table)
