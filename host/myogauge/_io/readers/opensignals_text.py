"""PLUX OpenSignals text, from biosignalsplux and BITalino devices."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Kind, Recording

from . import counted, encoding, header, names
from .options import Options
from .text import Column, TextTable

# Supply voltage over gain, from the data sheets of each device's EMG sensor.
_SPAN_UV = {
    "biosignalsplux": 3e6 / 1000,
    "channeller": 3e6 / 1000,
    "bioplux": 3e6 / 1000,
    "bioplux_exp": 3e6 / 1000,
    "bitalino": 3.3e6 / 1000,
    "bitalino_rev": 3.3e6 / 1009,
    "bitalino_riot": 3.3e6 / 1009,
}
_UNNAMED_SENSORS = ("RAW", "CUSTOM")


def recognises(head: bytes) -> bool:
    return "opensignals text file format" in encoding.preview(head).lower()


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    end = header.line_starting(table, "# EndOfHeader", "OpenSignals")
    try:
        described = json.loads(table.lines[header.line_starting(table, "# {", "OpenSignals")][1:])
        devices = sorted(described.values(), key=lambda device: device.get("position", 0))
        columns = table.parse(end + 1, sum(len(device["column"]) for device in devices))
        channels = []
        for number, device in enumerate(devices, 1):
            prefix = f"device {number} " if len(devices) > 1 else ""
            channels += _channels(table, device, columns, prefix)
            columns = columns[len(device["column"]) :]
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(
            "The OpenSignals header does not describe the columns. Save the recording again."
        ) from None
    return Recording(tuple(channels), "OpenSignals text", warnings=tuple(table.warnings))


def _channels(
    table: TextTable, device: dict[str, Any], columns: list[Column], prefix: str
) -> list[Channel]:
    """The analogue channels, which follow the counter and the digital ones."""
    sensors = [sensor.upper() for sensor in device["sensor"]]
    first, fs_hz = len(device["column"]) - len(sensors), float(device["sampling rate"])
    bits = device["resolution"]
    bits = bits[-len(sensors) :] if isinstance(bits, list) else [bits] * len(sensors)
    places = counted.slots(table, columns[0].values) if device["column"][0] == "nSeq" else None
    channels = []
    for k, sensor in enumerate(sensors):
        label = header.Label(
            prefix + device["label"][k], None, kind=kind_of_sensor(sensor, sensors)
        )
        for channel in counted.channels(columns, {first + k: label}, fs_hz, places):
            channels.append(in_microvolts(channel, device, sensor, 2.0 ** bits[k]))
    return channels


def kind_of_sensor(sensor: str, sensors: list[str]) -> Kind:
    if "EMG" in sensor:
        return "emg"
    if sensor.startswith(_UNNAMED_SENSORS):
        return "other" if any("EMG" in other for other in sensors) else "emg"
    return "motion" if sensor == "XYZ" else names.kind_of(sensor, None) or "other"


def in_microvolts(channel: Channel, device: dict[str, Any], sensor: str, codes: float) -> Channel:
    if device.get("convertedValues"):
        return replace(channel, unit="mV" if "EMG" in sensor else None)
    span_uv = _SPAN_UV.get("bitalino_rev" if sensor == "EMGBITREV" else device.get("device", ""))
    if "EMG" not in sensor or span_uv is None:
        return replace(channel, unit="counts", rails=(0, codes - 1))
    samples = (channel.samples / codes - 0.5) * span_uv
    return replace(
        channel, unit="uV", source=samples, rails=(-span_uv / 2, (0.5 - 1 / codes) * span_uv)
    )
