"""EDF, EDF+, BDF and BDF+ (Kemp and Olivan, "European data format 'plus' (EDF+)", 2003)."""

import math
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.recording import Channel, Floats, Marker, Recording, SampleSource

from . import limits, names
from .binary import REMEDY
from .options import Options

if TYPE_CHECKING:
    from edfio import BdfSignal, EdfSignal

_BDF_MAGIC = b"\xffBIOSEMI"
_BLOCK_BYTES = 256
# A larger file's samples are scaled only when sliced; an EDF's then stay on disk.
_MOST_BYTES_READ_AT_ONCE = 20_000_000


@dataclass(frozen=True)
class _Layout:
    """Where the data records lie, checked against the file's size before any is read."""

    format: str
    header_bytes: int
    records: int
    record_s: float
    record_bytes: int
    # Where each record states its own start, in a file that may pause between records.
    onset_offset: int | None
    # Whole records' worth of bytes that follow those which the header counts.
    surplus_records: int


@dataclass(frozen=True)
class _OnDemand:
    signal: "EdfSignal | BdfSignal"
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, span: slice, /) -> Floats:
        wanted, fs_hz = range(self.length)[span], self.signal.sampling_frequency
        if not wanted:
            return np.empty(0)
        first, last = sorted((wanted[0], wanted[-1]))
        samples = self.signal.get_data_slice(first / fs_hz, (last + 1) / fs_hz)
        return np.array(samples[:: wanted.step], dtype=np.float64)


def recognises(head: bytes) -> bool:
    dated = re.fullmatch(rb"(\d\d\D\d\d\D\d\d){2}", head[168:184].replace(b" ", b"0"))
    one_line = not re.search(rb"[\r\n]", head[:_BLOCK_BYTES])
    return head.startswith(_BDF_MAGIC) or (
        head.startswith(b"0       ") and (one_line or bool(dated and b"." in head[168:176]))
    )


def load(path: Path, options: Options) -> Recording:
    import edfio

    limits.check_file_size(path)
    notes = []
    try:
        layout = _layout(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # What edfio warns of is checked here.
            read = edfio.read_bdf if layout.format == "BDF" else edfio.read_edf
            file = read(_counted_part(path, layout), header_encoding="latin-1")
            onsets_s = _record_onsets_s(path, layout)
            signals = [signal for signal in file.signals if _has_range(signal)]
            blank = [repr(_text(s.label)) for s in file.signals if not _has_range(s)]
            if blank and not signals:
                raise ValueError(f"{blank[0]} has no range to scale its samples by")
            if blank:
                notes.append(f"Left out, for having no range to scale by: {listed(blank)}.")
            channels = tuple(_channel(signal, layout, onsets_s) for signal in signals)
            try:
                markers = tuple(Marker(note.onset, note.text) for note in file.annotations)
            except (ValueError, IndexError):
                markers = ()
                notes.append("The annotations are damaged and were left out.")
    except (ValueError, ArithmeticError, IndexError) as error:
        raise InputError(f"The EDF or BDF header is damaged ({error}). {REMEDY}") from None
    if layout.surplus_records:
        notes.append(
            f"The header counts {layout.records:,} data records. What follows them, as much as "
            f"{layout.surplus_records:,} more, was left out."
        )
    return Recording(channels, layout.format, markers, tuple(notes))


def _counted_part(path: Path, layout: _Layout) -> Path | bytes:
    """edfio would take whatever follows the last record for more of them."""
    if not layout.surplus_records:
        return path
    with path.open("rb") as file:
        return file.read(layout.header_bytes + layout.records * layout.record_bytes)


def _has_range(signal: "EdfSignal | BdfSignal") -> bool:
    try:
        span = abs(signal.physical_max - signal.physical_min)
        return 0 < span < math.inf and signal.digital_min != signal.digital_max
    except ValueError:
        return False


def _layout(path: Path) -> _Layout:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(_BLOCK_BYTES * (limits.MAX_CHANNELS + 1))
    count = int(header[252:256]) if size >= _BLOCK_BYTES else 1
    limits.check_channels(count)
    header_bytes = _BLOCK_BYTES * (count + 1)
    if size < header_bytes:
        raise InputError(f"The file is cut off inside its header. {REMEDY}")
    if count < 1 or int(header[184:192]) != header_bytes:
        raise ValueError(f"its length does not fit {count} signals")
    format, sample_bytes = ("BDF", 3) if header.startswith(_BDF_MAGIC) else ("EDF", 2)
    fields = header[_BLOCK_BYTES:]
    lengths = [int(fields[216 * count + 8 * i :][:8]) for i in range(count)]
    records, record_s = int(header[236:244]), float(header[244:252])
    if min(lengths) < 1 or not 0 < record_s < math.inf:
        raise ValueError(f"records of {record_s:g} s with {min(lengths)} samples")
    record_bytes = sample_bytes * sum(lengths)
    present = (size - header_bytes) // record_bytes
    if records > present:
        raise InputError(
            f"The file is cut off: its header promises {records:,} data records "
            f"and it holds {present:,}. {REMEDY}"
        )
    if present == 0:
        raise InputError(f"The file holds no samples. {REMEDY}")
    limits.check_values(present * sum(lengths))
    onset_offset = None
    if header[195:197] == b"+D":
        labels = [fields[16 * i :][:16].strip() for i in range(count)]
        onset_offset = sample_bytes * sum(lengths[: labels.index(f"{format} Annotations".encode())])
    # A recorder that was never stopped leaves -1 or 0 for the count.
    records = records if records > 0 else present
    return _Layout(
        format, header_bytes, records, record_s, record_bytes, onset_offset, present - records
    )


def _record_onsets_s(path: Path, layout: _Layout) -> Floats | None:
    if layout.onset_offset is None:
        return None
    onsets_s = np.empty(layout.records)
    with path.open("rb") as file:
        for record in range(layout.records):
            file.seek(layout.header_bytes + record * layout.record_bytes + layout.onset_offset)
            onsets_s[record] = float(file.read(40).split(b"\x14")[0])
    if not np.all(np.diff(onsets_s) > 0.999 * layout.record_s):
        raise ValueError("its data records overlap in time")
    onsets_s -= onsets_s[0]
    limits.check_values(int(onsets_s[-1] / layout.record_s * layout.record_bytes / 2))
    return onsets_s


def _channel(signal: "EdfSignal | BdfSignal", layout: _Layout, onsets_s: Floats | None) -> Channel:
    name, fs_hz = _text(signal.label), signal.sampling_frequency
    limits.check_rate(fs_hz, f"The header's rate for {name!r}")
    low, high = sorted((signal.physical_min, signal.physical_max))
    unit = names.standard_unit(_text(signal.physical_dimension))
    kind = names.presumed_kind(name, unit)
    return Channel(name, kind, unit, fs_hz, _samples(signal, layout, onsets_s), (low, high))


def _samples(
    signal: "EdfSignal | BdfSignal", layout: _Layout, onsets_s: Floats | None
) -> SampleSource:
    if onsets_s is None:
        if layout.records * layout.record_bytes > _MOST_BYTES_READ_AT_ONCE:
            return _OnDemand(signal, layout.records * signal.samples_per_data_record)
        return np.array(signal.data, dtype=np.float64)
    records = signal.data.reshape(layout.records, -1)
    starts = np.rint(onsets_s * signal.sampling_frequency).astype(int)
    samples = np.full(starts[-1] + records.shape[1], np.nan)
    for start, record in zip(starts, records, strict=True):
        samples[start : start + len(record)] = record
    return samples


def _text(field: str) -> str:
    """The standard asks for ASCII, but exporters write UTF-8 and Latin-1 too."""
    try:
        return field.encode("latin-1").decode().strip("\0 ")
    except UnicodeError:
        return field.strip("\0 ")
