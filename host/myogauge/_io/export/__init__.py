"""Signals and results in other tools' formats. A failed export leaves nothing behind."""

from typing import Literal

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike, new_file
from myogauge._core.recording import Recording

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
) -> list[str]:
    """Write the raw signals and markers. Returns what had to be changed to fit the format."""
    from . import bdf, bids, signals_csv

    if format == "bids":
        return bids.write(recording, path, subject, task, mains_hz, overwrite)
    if format not in ("csv", "bdf"):
        raise InputError(f"The format is '{format}'. Choose csv, bdf or bids.")
    write = bdf.write if format == "bdf" else signals_csv.write
    with new_file(path, overwrite) as draft:
        return write(recording, draft)
