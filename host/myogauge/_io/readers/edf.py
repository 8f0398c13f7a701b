"""EDF, EDF+, BDF and BDF+ (Kemp and Olivan, "European data format 'plus' (EDF+)", 2003)."""

import math
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from myogauge._core.errors import InputError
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
    try:
        layout = _layout(path)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # What edfio warns of is checked here.
            read = edfio.read_bdf if layout.format == "BDF" else edfio.read_edf
            file = read(path, header_encoding="latin-1")
            onsets_s = _record_onsets_s(path, layout)
            channels = tuple(_channel(signal, layout, onsets_s) for signal in file.signals)
            try:
                markers = tuple(Marker(note.onset, note.text) for note in file.annotations)
            except (ValueError, IndexError):
                note = "The annotations are damaged and were left out."
                return Recording(channels, layout.format, warnings=(note,))
    except (ValueError, ArithmeticError, IndexError) as error:
        raise InputError(f"The EDF or BDF header is damaged ({error}). {REMEDY}") from None
    return Recording(channels, layout.format, markers)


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
    return _Layout(format, header_bytes, present, record_s, record_bytes, onset_offset)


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
    if not 0 < high - low < math.inf or signal.digital_min == signal.digital_max:
        raise ValueError(f"{name!r} has no range to scale its samples by")
    unit = names.standard_unit(_text(signal.physical_dimension))
    kind = names.kind_of(name, unit) or ("emg" if unit in (None, *names.EMG_UNITS) else "other")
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
