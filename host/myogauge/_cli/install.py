"""myogauge install"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from myogauge._core import wording

from . import options, output


def install(
    board: Annotated[
        Literal["pico2w-analog", "pico2w-ads1299"], Option(help="What the Pico 2 W is wired to.")
    ],
    serial: options.Serial = None,
    config: Annotated[
        Path | None,
        Option(metavar="FILE", help="A board.json for it. By default, it keeps the one it has."),
    ] = None,
    force: Annotated[
        bool, Option("--force", help="Replace another program's main.py, keeping a copy.")
    ] = False,
) -> None:
    """Put the firmware on a board that is plugged in by USB.

    The wearable keeps its pairing, its stored sets and its settings. Take the electrodes off
    before you plug it in.
    """
    from rich.progress import Progress

    from myogauge._wearable import installer as _installer

    messages = output.console(stderr=True)
    with Progress(console=messages, transient=True, disable=not messages.is_terminal) as progress:
        task = progress.add_task("Installing", total=None)
        installed = _installer.install(
            board,
            None if serial == options.FIND_IT else serial,
            config,
            force,
            lambda copied, total: progress.update(task, completed=copied, total=total),
        )
    identity = installed.identity
    output.warn(installed.notes)
    output.show(
        output.plain(f"Installed firmware {identity.firmware_version} on {installed.port}."),
        output.plain(
            f"The wearable answers: {identity.board}, "
            f"{wording.count(len(identity.inputs), 'EMG channel')} at {identity.rate_hz:g} Hz."
        ),
        "To use it over Bluetooth, pair it once: myogauge pair",
    )
