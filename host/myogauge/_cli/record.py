"""myogauge record"""

import os
from pathlib import Path
from typing import Annotated, Any

from typer import Option
from typer.core import TyperCommand

from .._errors import InputError
from . import options

_FIND_THE_PORT = "auto"


class RecordCommand(TyperCommand):
    """Lets --serial stand without a port, which typer has no way to declare."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        completed = [
            f"--serial={_FIND_THE_PORT}" if word == "--serial" and after.startswith("-") else word
            for word, after in zip(args, [*args[1:], "-"], strict=False)
        ]
        return super().parse_args(ctx, completed)


def record(
    out: Annotated[Path, Option(metavar="LOG", help="The log to write, such as set.myolog.")],
    serial: Annotated[
        str | None,
        Option(metavar="[PORT]", help="Use the wearable on USB. Without PORT, look for it."),
    ] = None,
    sim: Annotated[
        Path | None, Option(metavar="FILE", help="Play FILE into the simulated wearable.")
    ] = None,
    duration: Annotated[
        float | None, Option(metavar="SECONDS", help="Stop after this long.")
    ] = None,
    no_raw: Annotated[
        bool, Option("--no-raw", help="Keep only the results, not the signal.")
    ] = False,
    force: options.Force = False,
    speed: options.Speed = None,
    task: options.Task = None,
    band: options.Band = None,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    as_json: options.Json = False,
) -> None:
    """Record from a wearable into a log.

    Ctrl-C ends the recording. To add a marker, type a note and press Enter.
    """
    from .._recording import Recording
    from .session import run_session

    if (serial is None) == (sim is None):
        raise InputError("Choose one source: --serial for a wearable, or --sim FILE.")
    settings = options.settings(task, band, mains)
    source: Recording | str | None
    if sim is None:
        _refuse_without_sim(speed=speed, emg=emg, fs=fs, unit=unit)
        source = None if serial == _FIND_THE_PORT else serial
        title = "Recording from the wearable"
    else:
        source = options.read_recording(sim, emg, fs, unit)
        title = f"Playing {sim.name} into the simulated wearable"
        if os.path.exists(out) and out.samefile(sim):
            raise InputError(f"--out would replace '{sim}', the file to play. Choose another name.")
    run_session(
        title,
        source,
        out,
        settings,
        as_json,
        duration_s=duration,
        speed=options.speed_factor(speed),
        raw=not no_raw,
        overwrite=force,
    )


def _refuse_without_sim(**given: object) -> None:
    for name, value in given.items():
        if value is not None:
            raise InputError(f"--{name} applies only to --sim FILE. Leave it out with --serial.")
