"""myogauge export"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from myogauge._core.errors import InputError

from . import options, output


def export(
    file: options.File,
    format: Annotated[Literal["csv", "bdf", "bids"], Option(help="What to write.")],
    out: Annotated[
        Path, Option(metavar="PATH", help="The file, or for BIDS the dataset's folder.")
    ],
    span: options.Span = None,
    subject: Annotated[str, Option(metavar="LABEL", help="For BIDS: the person.")] = "01",
    bids_task: Annotated[str, Option(metavar="LABEL", help="For BIDS: the task.")] = "emg",
    force: options.Force = False,
    mains: options.Mains = None,
    emg: options.Emg = None,
    fs: options.Fs = None,
    unit: options.Unit = None,
    sheet: options.Sheet = None,
    as_json: options.Json = False,
) -> None:
    """Write a recording's raw signals and markers for other tools."""
    from myogauge._io import export as _export

    options.check_output(None if format == "bids" else out, force, [file])
    if format == "bids" and file.resolve().is_relative_to(out.resolve()):
        raise InputError(f"'{file}' is in that dataset already. Export it to another folder.")
    span_s = options.span_of(span)
    recording = options.read_recording(file, emg, fs, unit, sheet)
    notes = _export.export(
        recording,
        out,
        format,
        overwrite=force,
        subject=subject,
        task=bids_task,
        mains_hz=options.mains_hz(mains),
        span_s=span_s,
    )
    output.warn([*recording.warnings, *notes])
    if as_json:
        output.show_json({"out": str(out), "warnings": [*recording.warnings, *notes]})
    output.tell(f"Saved in {out}")
