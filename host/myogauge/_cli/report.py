"""myogauge report"""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from myogauge._core.errors import InputError

from . import options, output
from .analyze import Request
from .trunk_inputs import Align, Map, Moments, name_map, read_trials

if TYPE_CHECKING:
    from myogauge._methods.fsi.recipe import Task
    from myogauge._views.report import Result

_HEAD_BYTES = 200
_GLOVE_TASKS: "dict[str | None, Task]" = {"isometric": "isometric", "repetitive": "repetitive"}


def report(
    files: Annotated[
        list[Path],
        Argument(metavar="FILE...", help="A recording, a profile or a trunk model, or several."),
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The page to write, such as report.html.")],
    note: Annotated[str | None, Option(metavar="TEXT", help="Your own words on the page.")] = None,
    task: Annotated[
        Literal["reps", "hold", "isometric", "repetitive"] | None,
        Option(help="Repetitions or a hold; with --output, a steady grip or a movement."),
    ] = None,
    model: options.Model = None,
    profile: options.Profile = None,
    load: options.Load = None,
    force_channel: options.ForceChannel = None,
    channel: Annotated[
        str | None,
        Option("--output", metavar="NAME", help="Report a glove trial: its force or travel."),
    ] = None,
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
    as_json: options.Json = False,
) -> None:
    """Write one printable page. Several files show the change from day to day."""
    from myogauge._methods.trunk.model import load_trunk_model
    from myogauge._methods.trunk.prediction import predict_trunk
    from myogauge._views import report as _report

    is_glove = channel or task in _GLOVE_TASKS
    if sum(map(bool, (is_glove, trunk, task in ("reps", "hold") or model or profile))) > 1:
        raise InputError("These options ask for different reports. Keep those of one job.")
    if not trunk and (mapping or moments or upper_mass):
        raise InputError("--map, --moments and --upper-mass are for a trunk task. Add --trunk.")
    _report.check_count(len(files))
    used = [Path(each) for each in (trunk, model, profile) if each]
    options.check_output(out, force, [*files, *used, *(moments or ())])
    results: list[Result]
    if trunk:
        fitted, trials = (
            load_trunk_model(trunk),
            read_trials(files, moments, align, None, emg, fs, unit),
        )
        results = [
            (fitted, predict_trunk(fitted, t, name_map(mapping), upper_mass)) for t in trials
        ]
    else:
        request = Request(task, band, mains, model, profile, load, emg, fs, unit, force_channel)
        results = [_result(file, request, channel) for file in files]
    _report.report(_labelled(files, results), out, note=note, overwrite=force)
    if as_json:
        output.show_json({"out": str(out)})
    output.tell(f"Saved in {out}")


def _result(file: Path, request: Request, channel: str | None) -> "Result":
    from myogauge._io.log import Log, is_log
    from myogauge._methods.forecasting.files import load_profile
    from myogauge._methods.fsi.analysis import fsi
    from myogauge._methods.trunk.model import load_trunk_model

    if b'"myogauge trunk model"' in (head := _head(file)):
        return load_trunk_model(file)
    if b'"myogauge profile"' in head:
        return load_profile(file)
    is_exercise = request.task or request.model or request.profile
    had_fsi = is_log(file) and any(each.name == "fsi" for each in Log(file).readings())
    glove_task = _GLOVE_TASKS.get(request.task)
    if channel or glove_task or (had_fsi and not is_exercise):
        recording = options.read_recording(file, request.emg, request.fs, request.unit)
        outputs = [each.name for each in recording.channels if each.kind in ("force", "travel")]
        if not channel and len(outputs) != 1:
            raise InputError(f"'{file}' is a glove trial. Name its force or travel with --output.")
        mains_hz = options.mains_hz(request.mains)
        return fsi(recording, channel or outputs[0], glove_task, mains_hz=mains_hz)
    return request.analyze(file)


def _head(file: Path) -> bytes:
    """Empty for a file that cannot be read: its reader says why."""
    try:
        if file.is_file():
            with file.open("rb") as opened:
                return opened.read(_HEAD_BYTES)
    except OSError:
        pass
    return b""


def _labelled(files: list[Path], results: "list[Result]") -> "dict[str, Result]":
    """In order of time if every file has a date, and otherwise as given."""
    starts = [_started(file) for file in files]
    order = list(range(len(files)))
    if all(starts):
        order.sort(key=lambda k: starts[k] or 0)
    labelled: dict[str, Result] = {}
    for place, k in enumerate(order, 1):
        start = starts[k]
        label = files[k].name + (f", {start.astimezone():%Y-%m-%d %H:%M %Z}" if start else "")
        labelled[f"{label} ({place})" if label in labelled else label] = results[k]
    return labelled


def _started(file: Path) -> datetime | None:
    from myogauge._io.log import Log, is_log

    try:
        stamp = Log(file).header.started_utc if is_log(file) else ""
        return datetime.fromisoformat(stamp).astimezone()
    except ValueError:
        return None
