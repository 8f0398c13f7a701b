"""What each file has to report, and in which order."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording
from myogauge._core.results import Analysis
from myogauge._io.log import Log, is_log
from myogauge._io.log.samples import log_of
from myogauge._methods.analysis import Progress
from myogauge._methods.forecasting.files import has_profile, load_profile
from myogauge._methods.fsi.analysis import Fsi, fsi
from myogauge._methods.fsi.recipe import Task
from myogauge._methods.trunk.model import TrunkModel, load_trunk_model
from myogauge_shared.forecasts import Profile

from .analysis import analyze_recording, with_outlines
from .choices import Choices

Result = TypeVar("Result")

_HEAD_BYTES = 200


def fitted_in(file: Path) -> Profile | TrunkModel | None:
    """The profile or trunk model that a file holds, or the profile of the person so named."""
    head = _head(file)
    if b'"myogauge trunk model"' in head:
        return load_trunk_model(file)
    if b'"myogauge profile"' in head or (not file.exists() and has_profile(str(file))):
        return load_profile(file)
    return None


def result_of(
    recording: Recording,
    name: str,
    choices: Choices,
    output: str | None = None,
    glove_task: Task | None = None,
    progress: Progress | None = None,
) -> Analysis | Fsi:
    """A log that was recorded with FSI is a glove trial, unless the choices say otherwise."""
    is_exercise, log = choices.task or choices.model or choices.profile, log_of(recording)
    had_fsi = log and any(each.name == "fsi" for each in log.readings())
    if not (output or glove_task or (had_fsi and not is_exercise)):
        return with_outlines(analyze_recording(recording, choices, progress), recording)
    outputs = [each.name for each in recording.channels if each.kind in ("force", "travel")]
    if not output and len(outputs) != 1:
        raise InputError(f"'{name}' is a glove trial. Name its force or travel with --output.")
    mains_hz, output = choices.settings().mains_hz, output or outputs[0]
    return fsi(recording, output, glove_task, span_s=choices.span_s, mains_hz=mains_hz)


def by_date(files: Sequence[Path], results: Sequence[Result]) -> dict[str, Result]:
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


def by_condition(
    files: Sequence[Path], conditions: Sequence[str], results: Sequence[object]
) -> dict[str, dict[str, Fsi]]:
    grouped: dict[str, dict[str, Fsi]] = {}
    for label, k in by_date(files, range(len(files))).items():
        if not isinstance(trial := results[k], Fsi):
            raise InputError("--conditions is for glove trials. Name their sensor with --output.")
        grouped.setdefault(conditions[k], {})[label] = trial
    return grouped


def _started(file: Path) -> datetime | None:
    try:
        stamp = Log(file).header.started_utc if is_log(file) else ""
        return datetime.fromisoformat(stamp).astimezone()
    except ValueError:
        return None


def _head(file: Path) -> bytes:
    """Empty for a file that cannot be read: its reader says why."""
    try:
        if file.is_file():
            with file.open("rb") as opened:
                return opened.read(_HEAD_BYTES)
    except OSError:
        pass
    return b""
