"""Recordings in and out."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from numpy.typing import ArrayLike

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._core.folders import recordings_in
from myogauge._core.recording import Recording
from myogauge._io import export as exporting
from myogauge._io import readers
from myogauge._io.export import Format
from myogauge._io.sources import ReadOptions, recording_of

from .checks import public
from .messages import for_programs

RecordingLike = Recording | PathLike | ArrayLike

read = public(readers.read)


@public
def as_recording(
    source: RecordingLike,
    *,
    emg: Sequence[str] | None = None,
    fs_hz: float | None = None,
    unit: str | None = None,
    force: str | None = None,
    sheet: str | None = None,
) -> Recording:
    """Make a recording as every function does that takes one.

    Args:
        source: A path; a ``Recording``; a pandas DataFrame or Series, labelled as a table's
            header would be; or an array. In an array of two dimensions time runs along the longer,
            and the channels are named "1", "2" and so on. NaN is a missing sample.
        emg: The names of the EMG channels, in the order wanted. By default, every one found.
        fs_hz: The sample rate in Hz, unless a file states it or a time column gives it.
        unit: "uV", "mV", "V" or "counts", for EMG whose unit is not stated.
        force: The name of the force channel, if it is not the first one recognised as such.
        sheet: The name of a workbook's sheet. By default, the one that looks most like EMG.

    Returns:
        Every channel, with EMG in microvolts where the unit is known. ``source`` is not changed.

    Raises:
        InputError: The source holds no samples or gives no rate, or an option does not suit it.

    Example:
        >>> import numpy
        >>> myogauge.as_recording(numpy.zeros((3000, 2)), fs_hz=1000, unit="mV")
        <Recording duration_s=3 emg=[1, 2] channels=2 markers=0 warnings=0>
    """
    recording = recording_of(source, emg=emg, fs_hz=fs_hz, unit=unit, force=force, sheet=sheet)
    if isinstance(source, Recording) or is_path(source):
        return recording
    notes = (for_programs(note).replace("he file", "he data") for note in recording.warnings)
    return replace(recording, warnings=tuple(notes))


@public
def export(
    recording: RecordingLike,
    path: PathLike,
    format: Format,
    *,
    overwrite: bool = False,
    subject: str = "01",
    task: str = "emg",
    mains_hz: int | None = None,
    **reading: Unpack[ReadOptions],
) -> list[str]:
    """Write the raw signals and markers for other tools.

    The recording's trim and left-out channels apply, and its other corrections become markers.

    Args:
        recording: Anything that ``as_recording`` takes.
        path: The file; for "bids", a new folder or a dataset to add to.
        format: "csv", "bdf" or "bids".
        overwrite: Whether to replace what is there.
        subject: For "bids", the person's label.
        task: For "bids", the task's label.
        mains_hz: For "bids", the mains frequency in Hz, if it is known.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        Sentences on what was corrected, or had to be changed to fit the format.

    Raises:
        InputError: The recording or the format cannot be used.
        OutputError: The path is taken, or cannot be written.

    Example:
        >>> notes = myogauge.export("set.csv", "set.bdf", "bdf")
    """
    signals = as_recording(recording, **reading)
    return exporting.export(
        signals, path, format, overwrite=overwrite, subject=subject, task=task, mains_hz=mains_hz
    )


def is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def each_of(given: Any) -> list[Any]:
    """One recording or several, as a list in which a folder has become its files."""
    is_one = is_path(given) or hasattr(given, "__array__") or not isinstance(given, Iterable)
    return [
        each
        for source in ([given] if is_one else given)
        for each in (recordings_in([Path(source)]) if is_path(source) else [source])
    ]


def files_of(given: PathLike | Iterable[PathLike]) -> list[Path]:
    if not (files := each_of(given)):
        raise InputError("There are no files. Give a folder, or at least one recording.")
    return files
