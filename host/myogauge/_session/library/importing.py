"""Bringing a recording of any format into a session's folder."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

from myogauge._core.corrections import save_corrections
from myogauge._core.errors import InputError
from myogauge._core.recording import Recording
from myogauge._io.export import export
from myogauge._io.readers import main_file, read
from myogauge._io.sources import ReadOptions

from .formats import RECORDING_NAME


def copy_into(
    folder: Path, file: Path, recording: Recording, reading: ReadOptions
) -> tuple[Path, ReadOptions]:
    """The copy, and how to read it. What needs other files beside it, as WFDB does, becomes BDF."""
    file = main_file(file)
    name = "recording" + file.suffix.lower()
    copy = folder / (name if RECORDING_NAME.fullmatch(name) else "recording")
    shutil.copyfile(file, copy)
    if not _reads_as(copy, recording, reading):
        copy.unlink()
        copy, reading = folder / "recording.bdf", ReadOptions()
        export(replace(recording, corrections=()), copy, "bdf")
    save_corrections(copy, recording.corrections)
    return copy, reading


def _reads_as(copy: Path, original: Recording, reading: ReadOptions) -> bool:
    def shape(recording: Recording) -> Any:
        channels = [(c.name, c.kind, c.unit, c.fs_hz, len(c)) for c in recording.channels]
        return channels, recording.markers

    try:
        return bool(shape(read(copy, **reading)) == shape(original))
    except InputError:
        return False
