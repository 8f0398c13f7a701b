"""BIOPAC AcqKnowledge and Student Lab files."""

import struct
from pathlib import Path

import numpy as np

from myogauge._core.recording import Channel, Marker, Recording

from . import binary, isolated, limits, names
from .options import Options


def recognises(head: bytes) -> bool:
    """There is no signature, but a revision, a header length and a sample interval come first."""
    if len(head) < 24:
        return False
    fields = (struct.unpack_from(f"{order}2xii6xd", head) for order in "<>")
    return any(
        30 <= revision < 400 and 24 <= length < 1_000_000 and 1e-6 < interval_ms < 1e7
        for revision, length, interval_ms in fields
    )


def load(path: Path, options: Options) -> Recording:
    binary.require_library("bioread", "BIOPAC")
    return isolated.run(_parse, path, options, "BIOPAC")


def _parse(path: Path, options: Options) -> Recording:
    from bioread.reader import Reader

    with path.open("rb") as stream:
        headers = Reader.read_headers(stream)
        if headers.datafile is None:
            raise ValueError("its header cannot be read")
        declared = headers.datafile.channels
        limits.check_channels(len(declared))
        limits.check_values(sum(channel.point_count for channel in declared))
        if not headers.is_compressed:
            data_bytes = sum(channel.data_length for channel in declared)
            binary.require_bytes(headers.data_start_offset + data_bytes, path.stat().st_size)
        stream.seek(0)
        file = Reader.read(stream).datafile
    labels = [channel.name for channel in file.channels]
    units = [names.standard_unit(channel.units) for channel in file.channels]
    channels = tuple(
        Channel(own.name, kind, unit, own.samples_per_second, np.array(own.data, dtype=np.float64))
        for own, kind, unit in zip(
            file.channels, map(names.presumed_kind, labels, units), units, strict=True
        )
    )
    events = file.event_markers or ()
    markers = tuple(Marker(e.sample_index / file.samples_per_second, e.text) for e in events)
    segments = sum(event.type_code == "apnd" for event in events)
    note = f"The file joins {segments} segments, and the pauses between them are not in it."
    return Recording(channels, "BIOPAC", markers, (note,) if segments > 1 else ())
