"""Many files at once, on all cores, into one table."""

import multiprocessing
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from typer import Exit

from myogauge._core import wording
from myogauge._core.errors import InputError, MyogaugeError
from myogauge._io.export import tables
from myogauge._io.export.spreadsheet import Row, write_rows

from . import options, output

if TYPE_CHECKING:
    from .analyze import Request

MAX_FILES = 10_000

# What lies beside recordings in a folder, but is none.
_OTHER_ENDINGS = (
    ".json",
    ".md",
    ".html",
    ".pdf",
    ".png",
    ".jpg",
    "-journal",
    "_channels.tsv",
    "_events.tsv",
)
_OTHER_NAMES = ("readme", "license", "changes", "participants")
_SOME_FAILED = 1


@dataclass(frozen=True)
class _Outcome:
    file: str
    error: str | None = None
    summary: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    results: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def analyze_all(
    paths: Sequence[Path],
    request: "Request",
    csv: Path | None,
    table: tables.TableName,
    force: bool,
    as_json: bool,
) -> None:
    """A file that fails is reported, and the others are still analysed."""
    options.settings(None, request.band, request.mains, request.model, request.profile)
    files = [file for file in _files_in(paths) if not (csv and file.resolve() == csv.resolve())]
    if not 0 < len(files) <= MAX_FILES:
        raise InputError(f"There are {len(files):,} files. Give 1 to {MAX_FILES:,} recordings.")
    outcomes = []
    with output.progress_bar("Analysing") as progress:
        for outcome in _outcomes(files, request, table if csv else "summary", as_json):
            outcomes.append(outcome)
            progress(len(outcomes) / len(files))
    failures = [outcome for outcome in outcomes if outcome.error]
    for outcome in outcomes:
        output.warn(f"{outcome.file}: {warning}" for warning in outcome.warnings)
    for outcome in failures:
        named = outcome.file in (outcome.error or "")
        output.tell(f"Skipped: {'' if named else outcome.file + ': '}{outcome.error}", "red")
    if len(failures) == len(files):
        raise InputError("No file could be analysed. Mend what is named above.")
    if as_json:
        listed = [{"file": o.file, "error": o.error, **o.results} for o in outcomes]
        output.show_json({"files": listed})
    else:
        _show(outcomes)
    if csv:
        rows = ({"file": o.file, "error": o.error, **r} for o in outcomes for r in _rows_of(o))
        write_rows(rows, ["file", *tables.COLUMNS[table].split(), "error"], csv, force)
        output.tell(f"Saved in {csv}")
    if failures:
        raise Exit(_SOME_FAILED)


def _rows_of(outcome: _Outcome) -> list[Row]:
    return [{}] if outcome.error else outcome.rows


def _files_in(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
        for folder, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            for name in sorted(names):
                lower = name.lower()
                if not (lower.endswith(_OTHER_ENDINGS) or lower.startswith((".", *_OTHER_NAMES))):
                    yield Path(folder, name)


def _outcomes(
    files: Sequence[Path], request: "Request", table: tables.TableName, as_json: bool
) -> Iterator[_Outcome]:
    done, workers = 0, min(len(files), os.cpu_count() or 1)
    while done < len(files):
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
        try:
            for future in [pool.submit(_analyze, f, request, table, as_json) for f in files[done:]]:
                yield future.result()
                done += 1
        except BrokenExecutor:
            # Only with one worker is it certain which file brought the process down.
            if workers == 1:
                yield _Outcome(str(files[done]), "Reading it crashed. Export it again.")
                done += 1
            workers = 1
        finally:
            pool.shutdown(cancel_futures=True)


def _analyze(file: Path, request: "Request", table: tables.TableName, as_json: bool) -> _Outcome:
    try:
        analysis = request.analyze(file)
    except MyogaugeError as error:
        return _Outcome(str(file), str(error))
    summary, rows = (list(tables.of_analysis(analysis, name).rows) for name in ("summary", table))
    results = analysis.to_dict() if as_json else {}
    return _Outcome(str(file), None, summary, rows, results, analysis.warnings)


def _show(outcomes: Sequence[_Outcome]) -> None:
    headers = ("File", "Channel", "Reps", "Fatigue\nindex", "MF\ndrop", "Windows\nin doubt")
    table = output.table(*headers, numbers=(2, 3, 4, 5))
    for outcome in outcomes:
        for row in outcome.summary:
            table.add_row(
                *map(output.plain, (Path(outcome.file).name, row["channel"])),
                str(row["reps"]),
                wording.number(row["final_fatigue"], 2),
                *map(wording.percent, (row["final_mf_drop"], row["flagged_share"])),
            )
    analysed = sum(not outcome.error for outcome in outcomes)
    output.show(table, f"\n{analysed} of {wording.count(len(outcomes), 'file')} analysed.")
