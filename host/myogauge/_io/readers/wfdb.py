"""WFDB, PhysioNet's format: a header of text, and the samples in the files that it names."""

import re
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.inputs import note_inputs
from myogauge._core.recording import Channel, Recording

from . import binary, encoding, limits, names
from .options import Options

# The record's line, then that of a signal's file and format, or that of a segment.
_HEADER = re.compile(
    r"[-\w]+(?:[ \t]+\d+\b.*\n[-\w]+\.[a-z]{3}|/\d+[ \t]+\d+\b.*\n[-\w~]+)[ \t]+\d+", re.IGNORECASE
)


def header_file(path: Path) -> Path:
    """The header beside a file of samples. Any other path stands for itself."""
    if path.suffix == ".dat" and path.is_file() and (header := path.with_suffix(".hea")).is_file():
        return header
    return path


def recognises(head: bytes) -> bool:
    lines = (line.strip() for line in encoding.preview(head[:8192]).splitlines())
    first = [line for line in lines if line and not line.startswith("#")][:2]
    return bool(_HEADER.match("\n".join(first)))


def load(path: Path, options: Options) -> Recording:
    if path.suffix != ".hea":
        raise InputError("This is a WFDB header. End its name in .hea, beside its .dat file.")
    with binary.damage_explained("WFDB"):
        return _parse(path)


def _parse(path: Path) -> Recording:
    import wfdb

    # An absolute path, which the library cannot take for an address on the network.
    name = str(path.absolute().with_suffix(""))
    try:
        declared = wfdb.rdheader(name)
        limits.check_channels(declared.n_sig)
        limits.check_values((declared.sig_len or 0) * declared.n_sig)
        record = wfdb.rdrecord(name, smooth_frames=False)
    except FileNotFoundError as error:
        raise InputError(
            f"The WFDB header names {Path(error.filename or '').name}, which is missing. "
            "Put it in the same folder."
        ) from None
    note_inputs(*(path.parent / file for file in record.file_name or ()))
    channels = []
    for label, spelling, per_frame, samples in zip(
        record.sig_name, record.units, record.samps_per_frame, record.e_p_signal, strict=True
    ):
        unit, fs_hz = names.standard_unit(spelling), float(record.fs * per_frame)
        kind = names.presumed_kind(label or "", unit)
        channels.append(Channel(label or "", kind, unit, fs_hz, samples))
    return Recording(tuple(channels), "WFDB")
