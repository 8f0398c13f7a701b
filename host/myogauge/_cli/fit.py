"""myogauge fit"""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._core.folders import recordings_in

from . import options, output

if TYPE_CHECKING:
    from myogauge._session.offline.choices import Choices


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
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Make a forecast model from your own recordings.

    A file's name starts with its person, as in anna_set3.csv, unless --labels says otherwise.
    """
    from myogauge._methods.forecasting import files as stored
    from myogauge._methods.forecasting import holds, reps, trials, trust
    from myogauge._session.offline.labels import labels_of

    files = recordings_in(files, labels=labels)
    options.check_output(out, force, [*files, labels])
    settings = options.choices(task, band, mains, adapt).settings()
    if adapt and settings.task == "hold":
        raise InputError("A person's holds go into a profile. Use: myogauge calibrate --exhaustion")
    known = labels_of(files, labels)
    fitted_to = []
    for path in files:
        person, total = known[path]
        recording = options.read_with_notes(path, emg, fs, unit, sheet)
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


def with_last_sets(
    choices: "Choices",
    files: list[Path] | None,
    emg: str | None,
    fs: float | None,
    unit: str | None,
    sheet: str | None,
) -> "Choices":
    """``--last-set`` is ``fit --adapt`` without a file in between."""
    if not files:
        return choices
    from myogauge._methods.forecasting import reps, trials
    from myogauge_shared.forecasts import RepsModel

    if not isinstance(choices.model, RepsModel):
        raise InputError("--last-set adapts a model of repetitions. Add --model biceps-curl.")
    last = [trials.Trial(options.read_with_notes(p, emg, fs, unit, sheet), p.name) for p in files]
    name = f"{choices.model.name}, adapted"
    return replace(choices, model=reps.fit_reps(last, name, choices.settings()))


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
