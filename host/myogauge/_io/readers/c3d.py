"""C3D: the analogue channels, the events, and each force plate's push in the laboratory's axes."""

import shutil
import struct
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from dataclasses import replace
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from myogauge._core.recording import Channel, Kind, Marker, Point, Recording

from . import binary, isolated, limits, names
from .options import Options

_BLOCK_BYTES = 512
_COPY = "copy.c3d"
_INTEL, _DEC, _MIPS = b"T", b"U", b"V"
_METRES_PER = {"mm": 1e-3, "cm": 1e-2, "m": 1.0}


def recognises(head: bytes) -> bool:
    binary_header = b"\0" in head[:_BLOCK_BYTES]
    marked = head[1:2] == b"\x50" and head[0] > 1
    return marked and binary_header and _processor(head) in (_INTEL, _DEC, _MIPS, b"")


def load(path: Path, options: Options) -> Recording:
    return isolated.run(_parse, path, options, "C3D")


def _processor(head: bytes) -> bytes:
    return head[_BLOCK_BYTES * (head[0] - 1) + 3 :][:1]


def _parse(path: Path, options: Options) -> Recording:
    import ezc3d

    _check_size(path)
    warnings = []
    with _plain_name(path) as name:
        try:
            file = ezc3d.c3d(name, extract_forceplat_data=True)
        except (OSError, ValueError, RuntimeError, IndexError) as error:
            file = ezc3d.c3d(name)
            warnings.append(f"The force plates were left as raw channels: {error}")
    plates = [] if warnings else file["data"]["platform"]
    if _mend_signs(file) and plates:
        plates = _plates_anew(file)
    fs_hz = float(file["header"]["analogs"]["frame_rate"])
    channels, centres_m = _analogs(file, fs_hz), []
    for number, plate in enumerate(plates, 1):
        own, centre_m = _plate(number, plate, fs_hz)
        channels += own
        centres_m.append(centre_m)
    if length := _long_length(file):
        if (present := file["data"]["analogs"].shape[2]) < length:
            warnings.append(f"Only the first {present:,} of {length:,} samples could be read.")
        channels = [replace(channel, source=channel.samples[:length]) for channel in channels]
    return Recording(
        tuple(channels),
        "C3D",
        _events(file),
        tuple(warnings),
        tuple(centres_m),
        points=_points(file),
    )


@contextmanager
def _plain_name(path: Path) -> Iterator[str]:
    """On Windows ezc3d opens no path with an accent, and a user's temporary folder may have one.

    So it gets a bare name in the working folder, which this process shares with nobody.
    """
    if path.name.isascii():
        with chdir(path.parent):
            yield path.name
    else:
        with tempfile.TemporaryDirectory() as folder:
            shutil.copyfile(path, Path(folder, _COPY))
            with chdir(folder):
                yield _COPY


def _check_size(path: Path) -> None:
    """ezc3d would make up the frames that a cut-off file lacks."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(256 * _BLOCK_BYTES)
    binary.require_bytes(_BLOCK_BYTES * head[0], size)
    order, sign_at = {_MIPS: (">", 12), _DEC: ("<", 13)}.get(_processor(head), ("<", 15))
    points, analogs, first, last, start = struct.unpack_from(f"{order}4H6xH", head, 2)
    values = max(last - first + 1, 0) * (4 * points + analogs)
    value_bytes = 4 if head[sign_at] & 0x80 else 2
    binary.require_bytes(_BLOCK_BYTES * (start - 1) + values * value_bytes, size)
    limits.check_values(values)


def _long_length(file: Any) -> int | None:
    """The samples in a trial with more frames than the header can count, where ezc3d guesses."""
    trial = file["parameters"].get("TRIAL", {})
    first, last = (
        sum(int(word) % 65536 << 16 * k for k, word in enumerate(_values(trial, key)))
        for key in ("ACTUAL_START_FIELD", "ACTUAL_END_FIELD")
    )
    per_frame = file["data"]["analogs"].shape[2] // max(file["data"]["points"].shape[2], 1)
    return (last - first + 1) * per_frame if last >= 65535 else None


def _mend_signs(file: Any) -> bool:
    """ezc3d drops an offset's sign and takes all integers as signed. Returns if that mattered."""
    analog, mended = file["parameters"]["ANALOG"], False
    unsigned = _texts(analog, "FORMAT", 1)[0].upper() == "UNSIGNED"
    integers = (_values(file["parameters"]["POINT"], "SCALE") or [-1])[0] > 0
    general = (_values(analog, "GEN_SCALE") or [1])[0]
    for samples, scale, offset in zip(
        file["data"]["analogs"][0],
        _values(analog, "SCALE"),
        _values(analog, "OFFSET"),
        strict=False,
    ):
        if (offset < 0 or (unsigned and integers)) and (step := scale * general):
            stored = samples / step + abs(offset)
            stored = np.rint(stored) % 65536 if unsigned and integers else stored
            samples[:] = (stored - (offset % 65536 if unsigned else offset)) * step
            mended = True
    return mended


def _plates_anew(file: Any) -> Any:
    """ezc3d works out plates only while it reads, so it is handed the mended samples as a file."""
    import ezc3d

    copy, analog = ezc3d.c3d(), file["data"]["analogs"]
    for group, keys in (("POINT", ("RATE", "UNITS")), ("ANALOG", ("RATE",))):
        for key in keys:
            copy["parameters"][group][key] = file["parameters"][group][key]
    copy["parameters"]["FORCE_PLATFORM"] = file["parameters"]["FORCE_PLATFORM"]
    copy["parameters"]["ANALOG"]["LABELS"]["value"] = [str(k) for k in range(analog.shape[1])]
    copy["data"]["points"], copy["data"]["analogs"] = file["data"]["points"][:, :0], analog
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        copy.write(_COPY)
        return ezc3d.c3d(_COPY, extract_forceplat_data=True)["data"]["platform"]


def _analogs(file: Any, fs_hz: float) -> list[Channel]:
    analog, signals = file["parameters"]["ANALOG"], file["data"]["analogs"][0]
    limits.check_channels(len(signals))
    labels, spellings = (_texts(analog, key, len(signals)) for key in ("LABELS", "UNITS"))
    units = [names.standard_unit(spelling) for spelling in spellings]
    wired = np.ravel(_values(file["parameters"].get("FORCE_PLATFORM", {}), "CHANNEL"))
    kinds: list[Kind] = [
        "other" if kind == "emg" and number in wired else kind
        for number, kind in enumerate(map(names.presumed_kind, labels, units), 1)
    ]
    return [
        Channel(label, kind, unit, fs_hz, np.array(samples, dtype=np.float64))
        for label, kind, unit, samples in zip(labels, kinds, units, signals, strict=True)
    ]


def _points(file: Any) -> dict[str, tuple[Channel, ...]]:
    point, positions = file["parameters"]["POINT"], file["data"]["points"][:3]
    metres = _METRES_PER.get(_texts(point, "UNITS", 1)[0].lower() or "mm")
    fs_hz = float(file["header"]["points"]["frame_rate"])
    if not (metres and fs_hz > 0):
        return {}
    # Some systems write a hidden marker as the origin.
    positions_m = np.where(positions.any(axis=0), metres * positions, np.nan)
    return {
        label: tuple(
            Channel(f"{label} {axis}", "motion", "m", fs_hz, samples)
            for axis, samples in zip("xyz", positions_m[:, k], strict=True)
        )
        for k, label in enumerate(_texts(point, "LABELS", positions.shape[1]))
    }


def _values(group: Any, key: str) -> list[Any]:
    """A parameter holds at most 255 entries; LABELS goes on in LABELS2, LABELS3 and so on."""
    keys = (f"{key}{part}" if part > 1 else key for part in count(1))
    return [value for k in takewhile(group.__contains__, keys) for value in group[k]["value"]]


def _texts(group: Any, key: str, length: int) -> list[str]:
    return [_decoded(text) for text in (_values(group, key) + [""] * length)[:length]]


def _decoded(text: str) -> str:
    raw = text.encode(errors="surrogateescape")
    try:
        return raw.decode().strip("\0 ")
    except UnicodeError:
        return raw.decode("cp1252", errors="replace").strip("\0 ")


def _events(file: Any) -> tuple[Marker, ...]:
    """Events count from the capture's first frame, which a cropped file no longer holds."""
    points, group = file["header"]["points"], file["parameters"].get("EVENT", {})
    start_s = points["first_frame"] / points["frame_rate"] if points["frame_rate"] else 0.0
    times = np.array(group.get("TIMES", {}).get("value", []), dtype=np.float64)
    if times.size and len(times) == 2:
        minutes, seconds = times.reshape(2, -1)
        times_s = (60 * minutes + seconds)[: int((_values(group, "USED") or [len(seconds)])[0])]
        parts = (_texts(group, key, len(times_s)) for key in ("CONTEXTS", "LABELS"))
        texts = [" ".join(pair).strip() for pair in zip(*parts, strict=True)]
    else:
        header = file["header"]["events"]
        times_s, texts = header["events_time"], [_decoded(t) for t in header["events_label"]]
    return tuple(
        Marker(float(t_s - start_s), text)
        for t_s, text in zip(times_s, texts, strict=False)
        if text and np.isfinite(t_s)
    )


def _plate(number: int, plate: Any, fs_hz: float) -> tuple[list[Channel], Point]:
    metres = _METRES_PER.get(plate["unit_position"], 1.0)
    channels = [
        Channel(f"plate {number} F{axis}", "force", "N", fs_hz, np.array(samples))
        for axis, samples in zip("xyz", plate["force"], strict=True)
    ] + [
        Channel(f"plate {number} M{axis}", "moment", "Nm", fs_hz, metres * samples)
        for axis, samples in zip("xyz", plate["moment"], strict=True)
    ]
    x, y, z = metres * plate["corners"].mean(axis=1)
    return channels, (float(x), float(y), float(z))
