"""myogauge analyze"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import options, output


def analyze(
    file: options.File,
    task: options.Task = None,
    model: options.Model = None,
    profile: options.Profile = None,
    load: options.Load = None,
    force_channel: options.ForceChannel = None,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    as_json: options.Json = False,
) -> None:
    """Find repetitions and fatigue in a file, without a wearable.

    For a Myogauge log, the settings default to those it was recorded with.
    """
    from .. import _analysis
    from .._log import Log, is_log
    from .._log.results import analyze_log
    from . import summary

    log = Log(file) if is_log(file) else None
    logged = log.header.settings if log else None
    settings = options.settings(task, band, mains, model, profile, load, logged=logged)
    with _progress_bar() as progress:
        recording = options.read_recording(file, emg, fs, unit, force_channel)
        if log:
            analysis = analyze_log(log, recording, settings, progress)
        else:
            analysis = _analysis.analyze(recording, settings, progress)
    summary.show(analysis, as_json)


@contextmanager
def _progress_bar() -> Iterator[Callable[[float], None] | None]:
    from rich.progress import Progress

    console = output.console(stderr=True)
    if not console.is_interactive:
        yield None
        return
    with Progress(console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Analysing", total=None)
        yield lambda done: bar.update(task, total=1, completed=done)
