"""The options that several commands share, and their meaning."""

import math
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from myogauge._core.corrections import notes_on
from myogauge._core.errors import InputError
from myogauge._core.inputs import note_inputs

from . import output

if TYPE_CHECKING:
    from myogauge._core.recording import Recording
    from myogauge._session.offline.choices import Choices
    from myogauge._session.offline.choices import Load as GivenLoad

FIND_IT = "auto"

File = Annotated[Path, Argument(metavar="FILE", help="A Myogauge log or another recording.")]
Emg = Annotated[
    str | None,
    Option(
        metavar="NAME[,NAME...]", help="The EMG channels to use. By default, all that are found."
    ),
]
Fs = Annotated[
    float | None, Option(metavar="HZ", help="The sample rate, if the source does not say.")
]
Unit = Annotated[
    Literal["uV", "mV", "V", "counts"] | None,
    Option(help="The EMG's unit, if the source does not say."),
]
Sheet = Annotated[
    str | None,
    Option(metavar="NAME", help="The sheet of a workbook. By default, the one with the EMG."),
]
Task = Annotated[
    Literal["reps", "hold"] | None,
    Option(help="By default, sets and holds are told apart. hold: only holds."),
]
Mains = Annotated[
    Literal["50", "60", "auto"] | None,
    Option(help="The mains hum to remove, in Hz. By default, auto."),
]
Span = Annotated[
    str | None, Option(metavar="FROM-TO", help="Use only these seconds, such as 5-65.")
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
Amplifier = Annotated[
    str | None,
    Option(
        metavar="ADDRESS", help="Use your own amplifier: text:PORT, lsl:NAME or brainflow:BOARD."
    ),
]
Markers = Annotated[
    str | None, Option(metavar="NAME", help="With lsl:NAME, the LSL stream that holds markers.")
]
Model = Annotated[
    str | None,
    Option(metavar="NAME|FILE", help="Forecast with biceps-curl, biceps-hold or a fitted model."),
]
LastSets = Annotated[
    list[Path] | None,
    Option(
        "--last-set",
        metavar="FILE",
        help="Adapt --model to this person's last set to failure, at the same load. Repeatable.",
    ),
]
Profile = Annotated[
    str | None, Option(metavar="PERSON|FILE", help="Judge a hold by a person's calibration.")
]
Load = Annotated[
    str | None,
    Option(
        metavar="FORCE|PERCENT%",
        help="For --profile, where no sensor measures the force: 40%, or a force in its unit.",
    ),
]
ForceChannel = Annotated[
    str | None, Option(metavar="NAME", help="The force channel, if it is not the first one found.")
]
Reference = Annotated[
    list[Path] | None,
    Option(
        metavar="FILE",
        help="A maximal or standard effort, to give amplitude as a share of it. Repeatable.",
    ),
]
Fresh = Annotated[
    Path | None, Option(metavar="FILE", help="Judge FSI against an earlier trial's fresh model.")
]
UpperMass = Annotated[
    float, Option(metavar="KG", help="The upper body and its load, to add to the compression.")
]
Csv = Annotated[Path | None, Option(metavar="FILE", help="Also write the results as a table.")]
Web = Annotated[bool, Option("--web", help="Run it from a page in your browser.")]
Port = Annotated[int, Option(metavar="NUMBER", help="The page's port. By default, any free one.")]
Json = Annotated[bool, Option("--json", help="Print the results as one JSON document.")]
Force = Annotated[bool, Option("--force", help="Replace the output if it exists.")]
Speed = Annotated[
    str | None,
    Option(metavar="max|NUMBER", help="Simulate faster than real time: 2 is twice as fast."),
]


def names(listed: str | None) -> list[str] | None:
    return None if listed is None else [name.strip() for name in listed.split(",")]


def only_with(purpose: str, **given: object) -> None:
    """Refuse the options that were given, since what they are for was not."""
    for name, value in given.items():
        if value is not None:
            flag = name.replace("_", "-")
            raise InputError(f"--{flag} applies only to {purpose}. Leave it out.")


def read_recording(
    path: Path,
    emg: str | None,
    fs: float | None,
    unit: str | None,
    sheet: str | None,
    force: str | None = None,
) -> "Recording":
    from myogauge._io.readers import read

    with output.progress_bar("Reading") as progress:
        return read(
            path, emg=names(emg), fs_hz=fs, unit=unit, force=force, sheet=sheet, progress=progress
        )


def read_with_notes(
    path: Path,
    emg: str | None,
    fs: float | None,
    unit: str | None,
    sheet: str | None,
    force: str | None = None,
) -> "Recording":
    """For a command whose result does not carry its recordings' warnings."""
    recording = read_recording(path, emg, fs, unit, sheet, force)
    notes = (*recording.warnings, *notes_on(recording.corrections))
    output.warn(f"{path.name}: {note}" for note in notes)
    return recording


def choices(
    task: str | None,
    band: str | None,
    mains: str | None,
    model: str | None = None,
    profile: str | None = None,
    load: str | None = None,
    span: str | None = None,
) -> "Choices":
    from myogauge._methods.forecasting.files import load_model, load_profile
    from myogauge._session.offline.choices import Choices

    chosen = Choices(
        task,
        None if band is None else two_numbers(band, "--band", "Hz, such as 20-450"),
        "auto" if mains == "auto" else mains_hz(mains),
        load_model(model) if model else None,
        load_profile(profile) if profile else None,
        None if load is None else load_of(load),
        span_of(span),
    )
    chosen.check()
    return chosen


def with_reference(
    chosen: "Choices",
    files: Sequence[Path] | None,
    emg: str | None,
    fs: float | None,
    unit: str | None,
    sheet: str | None,
) -> "Choices":
    from myogauge._session.offline.analysis import reference_from

    if not files:
        return chosen
    efforts = (read_with_notes(file, emg, fs, unit, sheet) for file in files)
    return replace(chosen, reference=reference_from(efforts, chosen))


def check_output(path: Path | None, force: bool, inputs: Sequence[Path | str | None]) -> None:
    """Refuse before the work is done. An input that is not named here is found when it is read."""
    from myogauge._core.files import check_writable

    note_inputs(*inputs)
    if path is not None:
        check_writable(path, force)


def check_apart(first: Path | None, second: Path | None) -> None:
    if first and second and os.path.realpath(first) == os.path.realpath(second):
        raise InputError(f"Two results would both be saved in '{first}'. Give each its own name.")


def save_csv(result: object, path: Path | None, force: bool, table: str | None = None) -> None:
    if path:
        from myogauge._io.export.tables import table_of, write_table

        write_table(table_of(result, table), path, force)
        output.tell(f"Saved in {path}")


def mains_hz(mains: str | None) -> int | None:
    return None if mains in (None, "auto") else int(mains or 0)


def span_of(span: str | None) -> tuple[float, float] | None:
    if span is None:
        return None
    start_s, end_s = two_numbers(span, "--span", "seconds, such as 5-65")
    if start_s >= end_s:
        raise InputError(f"--span is '{span}'. Give the start before the end, such as 5-65.")
    return start_s, end_s


def load_of(load: str) -> "GivenLoad":
    from myogauge._session.offline.choices import Load as GivenLoad

    try:
        amount = float(load.removesuffix("%"))
    except ValueError:
        amount = math.nan
    if not 0 < amount < math.inf:
        raise InputError(f"--load is '{load}'. Give a share such as 40%, or a force above 0.")
    is_share = load.endswith("%")
    return GivenLoad(amount / 100 if is_share else amount, is_share)


def speed_factor(speed: str | None) -> float:
    """Times real time; infinity for 'max'."""
    try:
        factor = math.inf if speed == "max" else float(1 if speed is None else speed)
    except ValueError:
        factor = math.nan
    if not factor >= 1:
        raise InputError(f"--speed is '{speed}'. Give 'max', or a number from 1 up.")
    return factor


def two_numbers(text: str, option: str, example: str) -> tuple[float, float]:
    edges = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*[-–]\s*(\d+(?:\.\d+)?)\s*", text)
    if not edges:
        raise InputError(f"{option} is '{text}'. Give two numbers in {example}.")
    return float(edges[1]), float(edges[2])
