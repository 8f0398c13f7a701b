"""myogauge analyze"""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from . import options, output

if TYPE_CHECKING:
    from myogauge._core.results import Analysis


@dataclass(frozen=True)
class Request:
    """The options, as they apply to each file."""

    task: str | None = None
    band: str | None = None
    mains: str | None = None
    model: str | None = None
    profile: str | None = None
    load: str | None = None
    emg: str | None = None
    fs: float | None = None
    unit: str | None = None
    force_channel: str | None = None

    def analyze(self, file: Path) -> "Analysis":
        from myogauge._io.log import Log, is_log
        from myogauge._io.log.results import analyze_log
        from myogauge._methods import analysis as _analysis

        log = Log(file) if is_log(file) else None
        chosen = (self.task, self.band, self.mains, self.model, self.profile, self.load)
        settings = options.settings(*chosen, logged=log.header.settings if log else None)
        recording = options.read_recording(file, self.emg, self.fs, self.unit, self.force_channel)
        with output.progress_bar("Analysing") as progress:
            if log:
                return analyze_log(log, recording, settings, progress)
            return _analysis.analyze(recording, settings, progress)


def analyze(
    files: Annotated[
        list[Path], Argument(metavar="FILE...", help="A recording, several, or a folder of them.")
    ],
    task: options.Task = None,
    model: options.Model = None,
    profile: options.Profile = None,
    load: options.Load = None,
    force_channel: options.ForceChannel = None,
    csv: options.Csv = None,
    table: Annotated[
        Literal["reps", "windows", "summary"] | None,
        Option(help="What a row of --csv is. For several files, by default a channel's summary."),
    ] = None,
    force: options.Force = False,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    as_json: options.Json = False,
) -> None:
    """Find repetitions and fatigue in files, without a wearable.

    For a Myogauge log, the settings default to those it was recorded with.
    """
    from . import study, summary

    request = Request(task, band, mains, model, profile, load, emg, fs, unit, force_channel)
    options.check_output(csv, force, [*files, model, profile])
    if len(files) > 1 or files[0].is_dir():
        study.analyze_all(files, request, csv, table or "summary", force, as_json)
        return
    analysis = request.analyze(files[0])
    summary.show(analysis, as_json)
    options.save_csv(analysis, csv, force, table)
