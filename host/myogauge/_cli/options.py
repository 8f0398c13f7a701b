"""The options that several commands share, and their meaning."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option
from typer.core import TyperCommand

from myogauge_shared.settings import Settings

from .._errors import InputError

if TYPE_CHECKING:
    from .._recording import Recording

FIND_IT = "auto"

File = Annotated[Path, Argument(metavar="FILE", help="A Myogauge log or another recording.")]
Emg = Annotated[
    str | None,
    Option(
        metavar="NAME[,NAME...]", help="The EMG channels to use. By default, all that are found."
    ),
]
Fs = Annotated[
    float | None, Option(metavar="HZ", help="The sample rate, if the file does not say.")
]
Unit = Annotated[
    Literal["uV", "mV", "V", "counts"] | None,
    Option(help="The EMG's unit, if the file does not say."),
]
Task = Annotated[
    Literal["reps", "hold"] | None, Option(help="Repetitions (the default) or a steady hold.")
]
Mains = Annotated[
    Literal["50", "60", "auto"] | None,
    Option(help="The mains hum to remove, in Hz. By default, auto."),
]
Band = Annotated[str | None, Option(metavar="LOW-HIGH", help="The band in Hz. By default, 20-450.")]
# Every command that takes a recording accepts --mains, so that a script can pass it to all.
UnusedMains = Annotated[Literal["50", "60", "auto"] | None, Option(hidden=True)]
Serial = Annotated[
    str | None,
    Option(metavar="[PORT]", help="Use the wearable on USB. Without PORT, look for it."),
]
Ble = Annotated[
    str | None,
    Option(metavar="[NAME]", help="Use the paired wearable over Bluetooth, or the one named."),
]
Json = Annotated[bool, Option("--json", help="Print the results as one JSON document.")]
Force = Annotated[bool, Option("--force", help="Replace the log if it exists.")]
Speed = Annotated[
    str | None,
    Option(metavar="max|NUMBER", help="Simulate faster than real time: 2 is twice as fast."),
]


class WearableCommand(TyperCommand):
    """Lets --serial and --ble stand without a name, which typer has no way to declare."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        completed = [
            f"{word}={FIND_IT}" if word in ("--serial", "--ble") and after.startswith("-") else word
            for word, after in zip(args, [*args[1:], "-"], strict=False)
        ]
        return super().parse_args(ctx, completed)


def names(listed: str | None) -> list[str] | None:
    return None if listed is None else [name.strip() for name in listed.split(",")]


def read_recording(path: Path, emg: str | None, fs: float | None, unit: str | None) -> "Recording":
    from .._readers import read

    return read(path, emg=names(emg), fs_hz=fs, unit=unit)


def settings(
    task: str | None, band: str | None, mains: str | None, defaults: Settings | None = None
) -> Settings:
    """``defaults``, changed by the options that were given."""
    defaults = defaults or Settings()
    return Settings(
        task or defaults.task,
        defaults.band_hz if band is None else _band_hz(band),
        {None: defaults.mains_hz, "auto": None, "50": 50, "60": 60}[mains],
    )


def speed_factor(speed: str | None) -> float:
    """Times real time; infinity for 'max'."""
    try:
        factor = math.inf if speed == "max" else float(1 if speed is None else speed)
    except ValueError:
        factor = math.nan
    if not factor >= 1:
        raise InputError(f"--speed is '{speed}'. Give 'max', or a number from 1 up.")
    return factor


def _band_hz(band: str) -> tuple[float, float]:
    edges = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*[-–]\s*(\d+(?:\.\d+)?)\s*", band)
    if not edges:
        raise InputError(f"--band is '{band}'. Give two frequencies in Hz, such as 20-450.")
    return float(edges[1]), float(edges[2])
