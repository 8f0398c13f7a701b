"""XDF, in which LabRecorder saves the streams of Lab Streaming Layer."""

import logging
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Marker, Recording

from . import binary, isolated, limits, names
from .options import Options

_MAGIC = b"XDF:"
# Stamps that pause for longer mark lost samples; less is taken for jitter.
_LONGEST_JITTER_S = 0.2
_LONGEST_JITTER_SAMPLES = 5


def recognises(head: bytes) -> bool:
    return head.startswith(_MAGIC)


def load(path: Path, options: Options) -> Recording:
    binary.require_library("pyxdf", "XDF")
    return isolated.run(_parse, path, options, "XDF")


def _parse(path: Path, options: Options) -> Recording:
    streams = [stream for stream in _streams(path) if len(stream["time_stamps"])]
    signals = [stream for stream in streams if _is_signal(stream)]
    if not signals:
        raise InputError("No stream has numbers at a regular rate. Record the EMG stream too.")
    limits.check_channels(sum(stream["time_series"].shape[1] for stream in signals))
    start_s = min(stream["time_stamps"][0] for stream in signals)
    warnings: list[str] = []
    channels = [c for stream in signals for c in _channels(stream, start_s, warnings)]
    markers = tuple(
        Marker(float(stamp_s - start_s), str(values[0]))
        for stream in streams
        if not _is_signal(stream) and len(stream["time_series"][0]) == 1
        for stamp_s, values in zip(stream["time_stamps"], stream["time_series"], strict=True)
    )
    return Recording(tuple(channels), "XDF", markers, tuple(warnings))


def _streams(path: Path) -> list[Any]:
    """pyxdf skips what is damaged and only logs it, which would shift the samples unseen."""
    import pyxdf

    size = path.stat().st_size
    with path.open("rb") as file:
        file.seek(len(_MAGIC))
        while width := file.read(1):
            if width[0] not in (1, 4, 8):
                raise ValueError(f"no chunk starts at byte {file.tell() - 1:,}")
            end = file.tell() + width[0] + int.from_bytes(file.read(width[0]), "little")
            binary.require_bytes(end, size)
            file.seek(end)
        errors = BufferingHandler(capacity=size)
        errors.setLevel(logging.ERROR)
        logging.getLogger("pyxdf").addHandler(errors)
        file.seek(0)
        streams, _ = pyxdf.load_xdf(
            file,
            jitter_break_threshold_seconds=_LONGEST_JITTER_S,
            jitter_break_threshold_samples=_LONGEST_JITTER_SAMPLES,
        )
    if errors.buffer:
        raise ValueError("a chunk of samples cannot be read")
    return list(streams)


def _is_signal(stream: Any) -> bool:
    info = stream["info"]
    return float(_field(info, "nominal_srate")) > 0 and _field(info, "channel_format") != "string"


def _channels(stream: Any, start_s: float, warnings: list[str]) -> list[Channel]:
    info, stamps_s, values = stream["info"], stream["time_stamps"], stream["time_series"]
    name, nominal_hz = _field(info, "name"), float(_field(info, "nominal_srate"))
    fs_hz = float(info["effective_srate"]) or nominal_hz
    if abs(fs_hz / nominal_hz - 1) > 0.01:
        warnings.append(f"{name} declares {nominal_hz:g} Hz; its stamps' {fs_hz:g} Hz was used.")
    places, end = np.empty(len(values), dtype=np.int64), 0
    for first, last in info["segments"]:
        place = max(round((stamps_s[first] - start_s) * fs_hz), end)
        end = place + last + 1 - first
        limits.check_values(end * values.shape[1])
        places[first : last + 1] = np.arange(place, end)
    described = _child(_child(info, "desc"), "channels").get("channel", [])
    channels = []
    for k, column in enumerate(values.T):
        own = (described[k] if k < len(described) else None) or {}
        label = _field(own, "label") or f"{name} {k + 1}"
        unit = names.standard_unit(_field(own, "unit"))
        content = _field(own, "type") or _field(info, "type")
        kind = names.kind_of(label, unit) or names.kind_of(content, unit)
        is_voltage = unit in (None, *names.EMG_UNITS) and content.lower() in ("", "exg")
        samples = np.full(end, np.nan)
        samples[places] = column
        channels.append(
            Channel(label, kind or ("emg" if is_voltage else "other"), unit, fs_hz, samples)
        )
    return channels


def _child(element: Any, tag: str) -> Any:
    return (element.get(tag) or [None])[0] or {}


def _field(element: Any, tag: str) -> str:
    return str(_child(element, tag) or "")
