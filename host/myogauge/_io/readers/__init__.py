"""Opens a recording of any supported format, recognised by its content.

A reader is a module with ``recognises(head)``, which sees the file's first bytes, and
``load(path, options)``, which returns a Recording in the file's own names and units.
"""

import os
import stat
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from myogauge._core.corrections import OutdatedCorrectionsError, load_corrections
from myogauge._core.errors import InputError
from myogauge._core.inputs import note_inputs
from myogauge._core.recording import Recording

from . import (
    arduino,
    bids,
    biometrics,
    biopac,
    biopac_text,
    c3d,
    edf,
    emgworks,
    encoding,
    hdf5,
    labchart,
    log,
    lvm,
    mat,
    noraxon_text,
    npy,
    openbci,
    opensignals_text,
    opensim,
    table,
    trigno,
    vicon,
    wav,
    wfdb,
    xdf,
    xlsx,
)
from .finish import finish
from .options import Options, Progress

_HEAD_BYTES = 65536


class Reader(Protocol):
    def recognises(self, head: bytes, /) -> bool: ...

    def load(self, path: Path, options: Options, /) -> Recording: ...


# The first match wins, so the plain table, which takes any text, stays last.
_TEXT_READERS: tuple[Reader, ...] = (
    trigno,
    emgworks,
    vicon,
    opensignals_text,
    openbci,
    labchart,
    lvm,
    opensim,
    noraxon_text,
    biopac_text,
    biometrics,
    arduino,
    table,
)
_READERS: tuple[Reader, ...] = (
    log,
    edf,
    mat,
    hdf5,
    npy,
    xlsx,
    wav,
    xdf,
    c3d,
    biopac,
    wfdb,
    *_TEXT_READERS,
)


def read(
    path: str | os.PathLike[str],
    *,
    emg: Sequence[str] | None = None,
    fs_hz: float | None = None,
    unit: str | None = None,
    force: str | None = None,
    sheet: str | None = None,
    progress: Progress | None = None,
) -> Recording:
    """Read a recording, whatever its format.

    Args:
        path: The file, whose extension does not matter, or a BIDS folder with one recording.
        emg: The names of the EMG channels, in the order wanted. Default: every one found.
        fs_hz: The sample rate in Hz, where the file states none. It overrides time stamps.
        unit: "uV", "mV", "V" or "counts", for EMG whose unit the file does not state.
        force: The name of the force channel, if it is not the first one recognised as such.
        sheet: The name of a workbook's sheet. Default: the one that looks most like EMG.
        progress: Called with the fraction done while a text file is read.

    Returns:
        Every channel at its own rate, with EMG in microvolts where the unit is known. Its
        ``warnings`` say what was assumed, mended or not taken for EMG.

    Raises:
        InputError: The file is missing, damaged, past a limit or in no known format, or an
            argument does not fit it.

    Example:
        >>> myogauge.read("set.csv").emg[0].unit
        'uV'
    """
    options = replace(Options.checked(emg, fs_hz, unit, force, sheet), progress=progress)
    file = Path(path)
    try:
        file = main_file(file)
        note_inputs(file)
        recording = bids.with_sidecars(_reader_for(file).load(file, options), file)
        recording = finish(recording, options, as_given=recording.format == log.FORMAT)
        recording = _with_corrections(recording, file)
    except InputError as error:
        message = str(error)
        raise InputError(message if str(file) in message else f"{file}: {message}") from None
    except FileNotFoundError:
        raise InputError(f"{file} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{file} cannot be read: {error.strerror or error}. Check the path and its "
            "permissions, and close any program that has the file open."
        ) from None
    except MemoryError:
        raise InputError(f"{file} does not fit in memory. Export a shorter part.") from None
    return replace(recording, warnings=tuple(dict.fromkeys(recording.warnings)))


def main_file(path: Path) -> Path:
    """The file that stands for a recording, where it is several."""
    return wfdb.header_file(bids.data_file(path))


def _with_corrections(recording: Recording, file: Path) -> Recording:
    try:
        return replace(recording, corrections=load_corrections(file))
    except OutdatedCorrectionsError as error:
        return replace(recording, warnings=(*recording.warnings, str(error)))


def _reader_for(path: Path) -> Reader:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        os.listdir(path)  # That it cannot be read says more.
        raise InputError("This is a folder. Name one recording inside it.")
    if not stat.S_ISREG(status.st_mode):
        raise InputError("This is a pipe or a device. Save the recording to a file first.")
    if status.st_size == 0:
        raise InputError("The file is empty. Export or copy the recording again.")
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    for reader in _READERS:
        if reader.recognises(head):
            return reader
    if encoding.is_gzipped(head):
        head = encoding.first_bytes(path, _HEAD_BYTES)
        for reader in _TEXT_READERS:
            if reader.recognises(head):
                return reader
    raise InputError(
        "This is not a format that Myogauge reads. Export the recording as CSV, EDF or BDF."
    )
