"""myogauge fit"""

import os
import re
from itertools import takewhile
from operator import eq
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any, Literal

from typer import Argument, Option

from myogauge._core import wording
from myogauge._core.errors import InputError

from . import options, output

_Label = tuple[str, int | None]


def fit(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="Sets to failure, or holds to exhaustion.")
    ],
    out: Annotated[Path, Option(metavar="MODEL", help="The model to write, such as curl.json.")],
    task: options.Task = None,
    predictor: Annotated[
        Literal["features", "paper"],
        Option(help="For repetitions: many features, or the paper's mean pole magnitude."),
    ] = "features",
    adapt: Annotated[
        str | None, Option(metavar="NAME|FILE", help="Adapt this model to one person's sets.")
    ] = None,
    labels: Annotated[
        Path | None,
        Option(metavar="CSV", help="A table with the columns file, person and reps_at_failure."),
    ] = None,
    force: options.Force = False,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    as_json: options.Json = False,
) -> None:
    """Make a forecast model from your own recordings.

    A file's name starts with its person, as in anna_set3.csv, unless --labels says otherwise.
    """
    from myogauge._methods.forecasting import files as stored
    from myogauge._methods.forecasting import holds, reps, trials, trust

    options.check_output(out, force, [*files, labels])
    settings = options.settings(task, band, mains, adapt)
    if adapt and settings.task == "hold":
        raise InputError("A person's holds go into a profile. Use: myogauge calibrate --exhaustion")
    known = _read_labels(labels, files) if labels else {}
    fitted_to = []
    for path in files:
        person, total = known.get(path) or (re.split(r"[-_ .]", path.name)[0], None)
        recording = options.read_with_notes(path, emg, fs, unit)
        fitted_to.append(trials.Trial(recording, path.name, "" if adapt else person, None, total))
    model: stored.Model
    if settings.task == "hold":
        model = holds.fit_hold(fitted_to, out.stem, settings)
    else:
        model = reps.fit_reps(fitted_to, out.stem, settings, predictor=predictor)
    stored.save_fitted(model, out, force)
    if as_json:
        output.show_json({**model.about, "parameters": model.to_dict()})
    else:
        people = ", ".join(dict.fromkeys(trial.person or "one person" for trial in fitted_to))
        output.show(
            output.plain(f"Fitted to {wording.count(len(files), 'recording')} by: {people}.")
        )
        if "candidates" in model.about:
            _show_paper(model.about, model.to_dict())
        output.show(*trust.of_fit(model.about))
    output.tell(f"Saved in {out}. Use it with: --model {out}")


def _show_paper(about: dict[str, Any], parameters: dict[str, Any]) -> None:
    table = output.table("Candidate predictor", "r", "p", numbers=(1, 2))
    for name, result in about["candidates"].items():
        table.add_row(
            name.replace("_", " "), wording.number(result["r"], 2), wording.number(result["p"], 3)
        )
    misfits = ", ".join(f"{order}: {db:.1f}" for order, db in about["order_misfit_db"].items())
    output.show(
        f"Rmax = {parameters['b0']:.1f} {parameters['b1']:+.1f} M, "
        f"r = {wording.number(about['r'], 2)}, p = {wording.number(about['p'], 3)}\n",
        table,
        f"\nAR spectrum against the FFT's, in dB, by order: {misfits}\n",
    )


def _read_labels(path: Path, files: list[Path]) -> dict[Path, _Label]:
    from myogauge._core.files import read_rows

    rows = {}
    for row in read_rows(path, ("file", "person")):
        total = row.get("reps_at_failure", "")
        if not re.fullmatch(r"([1-9]\d{0,2})?", total):
            raise InputError(f"'{path}' gives {row['file']} '{total}' repetitions. Give 1 to 999.")
        named = PureWindowsPath(row["file"]).parts  # It takes either kind of slash.
        rows[named] = (row["person"], int(total) if total else None)
    return {file: rows[_row_for(file, list(rows), path)] for file in files}


def _row_for(file: Path, rows: list[tuple[str, ...]], table: Path) -> tuple[str, ...]:
    """The row with the file's name. Of several, the one that shares most of its folders."""
    backwards = Path(os.path.abspath(file)).parts[::-1]
    shared = {row: len(list(takewhile(bool, map(eq, row[::-1], backwards)))) for row in rows}
    most = max(shared.values(), default=0)
    if not most:
        raise InputError(f"'{table}' has no row for {file.name}. Add one.")
    best, *others = (row for row in rows if shared[row] == most)
    if others:
        raise InputError(f"Several rows of '{table}' could mean {file}. Give each its folder.")
    return best
