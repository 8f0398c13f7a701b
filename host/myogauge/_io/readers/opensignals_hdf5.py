"""OpenSignals HDF5: a group for each device, with a dataset of counts for each channel."""

import re
from typing import Any

import numpy as np

from myogauge._core.recording import Channel, Recording

from . import limits
from .opensignals_text import in_microvolts, kind_of_sensor


def recording(file: Any) -> Recording | None:
    """None if the open HDF5 file is not from OpenSignals."""
    devices = [d for d in file.values() if "sampling rate" in d.attrs and "resolution" in d.attrs]
    channels = [
        channel
        for number, device in enumerate(devices, 1)
        for channel in _channels(device, f"device {number} " if len(devices) > 1 else "")
    ]
    return Recording(tuple(channels), "OpenSignals HDF5") if channels else None


def _channels(device: Any, prefix: str) -> list[Channel]:
    raw, model = device["raw"], _text(device.attrs.get("device", ""))
    numbers = sorted(int(name[8:]) for name in raw if re.fullmatch(r"channel_\d+", name))
    datasets = [raw[f"channel_{number}"] for number in numbers]
    sensors = [_text(dataset.attrs.get("sensor", "RAW")).upper() for dataset in datasets]
    # BITalino lists the resolutions of its counter and digital lines first.
    bits = np.broadcast_to(np.ravel(device.attrs["resolution"])[-len(numbers) :], len(numbers))
    places = _places(raw, 16 if model.startswith("bitalino") else 65536)
    fs_hz, channels = float(device.attrs["sampling rate"]), []
    for k, dataset in enumerate(datasets):
        samples = np.ravel(dataset[()]).astype(np.float64)
        if places is not None and len(places) == len(samples):
            counts, samples = samples, np.full(places[-1] + 1, np.nan)
            samples[places] = counts
        name = prefix + _text(dataset.attrs.get("label", f"CH{numbers[k]}"))
        channel = Channel(name, kind_of_sensor(sensors[k], sensors), None, fs_hz, samples)
        described = {"device": model, "convertedValues": bool(np.any(np.modf(samples)[0] > 0))}
        channels.append(in_microvolts(channel, described, sensors[k], 2.0 ** int(bits[k])))
    return channels


def _places(raw: Any, period: int) -> Any:
    """Where each sample belongs, if the wrapping counter shows that some were lost."""
    if "nSeq" not in raw:
        return None
    counter: Any = np.ravel(raw["nSeq"][()]).astype(np.int64)
    steps = (counter[1:] - counter[:-1]) % period
    if len(steps) == 0 or not 0.9 < np.mean(np.equal(steps, 1)) < 1:
        return None
    places = np.concatenate([[0], np.cumsum(np.maximum(steps, 1))])
    limits.check_values(int(places[-1]) * len(raw))
    return places


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
