"""Many files at once, on all cores, into one table."""

import os
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from typer import Exit

from myogauge._core import wording
from myogauge._core.corrections import notes_on
from myogauge._core.errors import InputError
from myogauge._core.folders import recordings_in
from myogauge._core.study import Study
from myogauge._io.export.spreadsheet import Row
from myogauge._io.export.tables import Table, table_of, write_table
from myogauge._io.sources import ReadOptions
from myogauge._session.offline.analysis import analyze_each
from myogauge._session.offline.choices import Choices

from . import options, output

_SOME_FAILED = 1


def analyze_all(
    paths: Sequence[Path],
    choices: Choices,
    reading: ReadOptions,
    csv: Path | None,
    table: str,
    force: bool,
    as_json: bool,
    labels: Path | None,
) -> None:
    """A file that fails is reported. Of each analysis, only what will be shown is kept."""
    files = recordings_in(paths, csv, labels)
    options.check_output(csv, force, [*files, labels])
    summary: list[Row] = []
    rows: list[Row] = []
    documents, warnings = [], []
    outcomes = analyze_each(files, choices, reading, os.cpu_count() or 1, labels)
    with output.progress_bar("Analysing") as progress, closing(outcomes):
        for done, outcome in enumerate(outcomes, 1):
            summary += table_of(Study((outcome,)), "summary").rows
            if csv:
                rows += table_of(Study((outcome,)), table).rows
            if as_json:
                documents.append(outcome.to_dict())
            if outcome.analysis:
                notes = (*outcome.analysis.warnings, *notes_on(outcome.analysis.corrections))
                warnings += [f"{outcome.file}: {text}" for text in notes]
            progress(done / len(files))
    output.warn(warnings)
    failures = [(row["file"], row["error"]) for row in summary if row["error"]]
    for file, error in failures:
        output.tell(f"Skipped: {error if file in error else f'{file}: {error}'}", "red")
    if len(failures) == len(files):
        raise InputError("No file could be analysed. Mend what is named above.")
    if csv:  # First, since the terminal may be a pipe that has closed.
        write_table(Table(table_of(Study(()), table).columns, rows), csv, force)
        output.tell(f"Saved in {csv}")
    if as_json:
        output.show_json({"files": documents})
    else:
        _show([row for row in summary if not row["error"]])
        output.show(
            f"\n{len(files) - len(failures)} of {wording.count(len(files), 'file')} analysed."
        )
    if failures:
        raise Exit(_SOME_FAILED)


def _show(summary: Sequence[Row]) -> None:
    has_holds = any(row["hold_s"] for row in summary)
    work = ("Reps", "Hold\ns") if has_holds else ("Reps",)
    headers = ("File", "Channel", "Verdict", *work, "Level", "MF\ndrop", "Windows\nin doubt")
    table = output.table(*headers, numbers=range(3, len(headers)))
    for row in summary:
        table.add_row(
            *map(output.plain, (Path(row["file"]).name, row["channel"])),
            wording.VERDICTS[row["verdict"]],
            *(str(row["reps"]), wording.number(row["hold_s"]))[: len(work)],
            wording.number(row["level"], 2),
            *map(wording.percent, (row["mf_drop"], row["flagged_share"])),
        )
    output.show(table)
