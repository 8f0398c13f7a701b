"""Signals and results in other tools' formats. A failed export leaves nothing behind."""

from typing import Literal

from myogauge._core.corrections import notes_on
from myogauge._core.errors import InputError
from myogauge._core.files import PathLike, new_file
from myogauge._core.recording import Recording
from myogauge._methods.corrections import as_exported

Format = Literal["csv", "bdf", "bids"]


def export(
    recording: Recording,
    path: PathLike,
    format: Format,
    *,
    overwrite: bool = False,
    subject: str = "01",
    task: str = "emg",
    mains_hz: int | None = None,
    span_s: tuple[float, float] | None = None,
) -> list[str]:
    """Write the raw signals and markers. Returns what was corrected, or changed to fit."""
    from . import bdf, bids, signals_csv

    notes, recording = notes_on(recording.corrections), as_exported(recording, span_s)
    if format == "bids":
        return notes + bids.write(recording, path, subject, task, mains_hz, overwrite)
    if format not in ("csv", "bdf"):
        raise InputError(f"The format is '{format}'. Choose csv, bdf or bids.")
    write = bdf.write if format == "bdf" else signals_csv.write
    with new_file(path, overwrite) as draft:
        return notes + write(recording, draft)
