"""myogauge report"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from myogauge._core.errors import InputError
from myogauge._core.folders import recordings_in

from . import options, output
from .fsi import Conditions, with_conditions
from .trunk_inputs import Align, Map, Moments, name_map, read_trials

if TYPE_CHECKING:
    from myogauge._methods.fsi.recipe import Task
    from myogauge._views.report import Result

_GLOVE_TASKS: "dict[str | None, Task]" = {"isometric": "isometric", "repetitive": "repetitive"}


def report(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE...", help="Recordings, folders, people, profiles, trunk models."),
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The page to write, such as report.html.")],
    note: Annotated[str | None, Option(metavar="TEXT", help="Your own words on the page.")] = None,
    task: Annotated[
        Literal["reps", "hold", "isometric", "repetitive"] | None,
        Option(help="Repetitions or a hold; with --output, a steady grip or a movement."),
    ] = None,
    span: options.Span = None,
    model: options.Model = None,
    profile: options.Profile = None,
    load: options.Load = None,
    reference: options.Reference = None,
    sides: Annotated[
        str | None,
        Option(metavar="SIDE,SIDE...", help="Each file's side, as in left,right, to compare them."),
    ] = None,
    force_channel: options.ForceChannel = None,
    channel: Annotated[
        str | None,
        Option("--output", metavar="NAME", help="Report a glove trial: its force or travel."),
    ] = None,
    conditions: Conditions = None,
    trunk: Annotated[
        Path | None, Option(metavar="MODEL", help="Report a trunk task with this model.")
    ] = None,
    upper_mass: options.UpperMass = 0.0,
    mapping: Map = None,
    moments: Moments = None,
    align: Align = "stamps",
    force: options.Force = False,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Write one printable page. Several files show the days, or left against right."""
    from myogauge._methods.trunk.model import load_trunk_model
    from myogauge._methods.trunk.prediction import predict_trunk
    from myogauge._session.offline.reports import by_condition, by_date, fitted_in, result_of
    from myogauge._views import report as _report

    is_glove = channel or conditions or task in _GLOVE_TASKS
    is_exercise = task in ("reps", "hold") or model or profile or reference or sides
    if sum(map(bool, (is_glove, trunk, is_exercise))) > 1:
        raise InputError("These options ask for different reports. Keep those of one job.")
    if not trunk and (mapping or moments or upper_mass):
        raise InputError("--map, --moments and --upper-mass are for a trunk task. Add --trunk.")
    if trunk and span:
        raise InputError("A trunk task is reported whole. Leave out --span.")
    (files, labels), moments = with_conditions(files, conditions), recordings_in(moments)
    _report.check_count(len(files))
    side_list = options.names(sides and sides.lower())
    if side_list:
        _report.check_sides(side_list, len(files))
    used = [Path(each) for each in (trunk, model, profile, *(reference or ())) if each]
    options.check_output(out, force, [*files, *used, *moments])
    results: list[Result]
    if trunk:
        fitted, trials = (
            load_trunk_model(trunk),
            read_trials(files, moments, align, None, emg, fs, unit, sheet),
        )
        results = [
            (fitted, predict_trunk(fitted, t, name_map(mapping), upper_mass)) for t in trials
        ]
    else:
        exercise = None if task in _GLOVE_TASKS else task
        choices = options.choices(exercise, band, mains, model, profile, load, span)
        choices = options.with_reference(choices, reference, emg, fs, unit, sheet)

        def analysed(file: Path) -> "Result":
            recording = options.read_recording(file, emg, fs, unit, sheet, force_channel)
            with output.progress_bar("Analysing") as progress:
                glove_task = _GLOVE_TASKS.get(task)
                return result_of(recording, str(file), choices, channel, glove_task, progress)

        results = [fitted_in(file) or analysed(file) for file in files]
    named = by_condition(files, labels, results) if conditions else by_date(files, results)
    in_order = side_list and list(by_date(files, side_list).values())
    _report.report(named, out, note=note, overwrite=force, sides=in_order)
    if as_json:
        output.show_json({"out": str(out)})
    output.tell(f"Saved in {out}")
