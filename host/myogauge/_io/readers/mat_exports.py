"""The variables that LabChart, AcqKnowledge, Spike2, MegaWin and OT Bioelettronica export."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Floats, Kind, Marker, Recording

from . import blocks, limits, names, statements

Tree = Mapping[str, Any]


def recording(tree: Tree) -> Recording | None:
    """None if the variables are no exporter's."""
    for keys, read in (
        ({"data", "datastart", "dataend", "samplerate", "titles"}, _labchart),
        ({"data", "isi", "isi_units", "labels"}, _acqknowledge),
        ({"datablock1", "sampfreq", "sources"}, _megawin),
        ({"Data", "Description", "SamplingFrequency"}, _ot_bioelettronica),
    ):
        if tree.keys() >= keys:
            return read(tree)
    return _spike2(tree)


def _labchart(tree: Tree) -> Recording:
    """All channels and blocks lie end to end in one vector. An empty one starts at -1."""
    titles, spellings = _texts(tree["titles"]), _texts(tree.get("unittext", ""))
    starts, ends, rates_hz = (
        np.reshape(tree[key], (len(titles), -1)) for key in ("datastart", "dataend", "samplerate")
    )
    unit_numbers, scales, offsets = (
        np.reshape(tree.get(key, np.full(starts.shape, default)), starts.shape)
        for key, default in (("unittextmap", -1), ("scaleunits", 1), ("scaleoffset", 0))
    )
    data, filled = np.ravel(tree["data"]), starts > 0
    if ends.max() > len(data):
        raise ValueError("its channels end beyond its samples")
    durations_s = np.where(filled, (ends - starts + 1) / np.where(filled, rates_hz, 1), 0)
    onsets_s = np.r_[0, np.cumsum(durations_s.max(axis=0))]
    channels = []
    for k in np.flatnonzero(filled.any(axis=1)):
        if np.ptp(rates_hz[k, filled[k]]):
            raise InputError(f"The rate of {titles[k]!r} changes between blocks. Export one block.")
        fs_hz = float(rates_hz[k, filled[k]][0])
        limits.check_values(int(onsets_s[-1] * fs_hz) * len(titles))
        samples = np.full(round(onsets_s[-1] * fs_hz), np.nan)
        units = [
            names.standard_unit(spellings[int(n) - 1]) if n > 0 else None for n in unit_numbers[k]
        ]
        unit = units[filled[k].argmax()]
        for block in np.flatnonzero(filled[k]):
            at = (k, block)
            values = data[int(starts[at]) - 1 : int(ends[at])].astype(np.float64)
            values = (values + offsets[at]) * scales[at] * blocks.factor(units[block], unit)
            place = samples[round(onsets_s[block] * fs_hz) :][: len(values)]
            place[:] = values[: len(place)]
        channels.append(_channel(titles[k], unit, fs_hz, samples))
    markers, warnings = blocks.joined(onsets_s[:-1].tolist())
    markers += _labchart_comments(tree, onsets_s)
    return Recording(tuple(channels), "LabChart MAT", markers, warnings)


def _labchart_comments(tree: Tree, onsets_s: Floats) -> tuple[Marker, ...]:
    texts, ticks_hz = _texts(tree.get("comtext", "")), np.ravel(tree.get("tickrate", ()))
    return tuple(
        Marker(float(onsets_s[block - 1] + tick / ticks_hz[block - 1]), texts[text - 1])
        for _, block, tick, _, text in np.reshape(tree.get("com", ()), (-1, 5)).astype(int)
    )


def _acqknowledge(tree: Tree) -> Recording:
    unit = names.standard_unit(_texts(tree["isi_units"])[0]) or "ms"
    fs_hz = statements.rate_of_interval_hz(float(tree["isi"]), unit)
    channels = _channels(tree["data"], _texts(tree["labels"]), _texts(tree.get("units", "")), fs_hz)
    return Recording(channels, "AcqKnowledge MAT")


def _megawin(tree: Tree) -> Recording:
    labels, sides = _texts(tree["sources"]), _texts(tree.get("sideinfo", ""))
    if len(set(labels)) < len(labels) == len(sides):
        labels = [f"{label} {side}" for label, side in zip(labels, sides, strict=True)]
    numbers = sorted(int(key[9:]) for key in tree if re.fullmatch(r"datablock\d+", key))
    parts = [_columns(tree[f"datablock{number}"]["data"], len(labels)) for number in numbers]
    fs_hz, units = float(tree["sampfreq"]), _texts(tree.get("units", ""))
    onsets_s = np.cumsum([0, *map(len, parts[:-1])]) / fs_hz
    channels = _channels(np.concatenate(parts), labels, units, fs_hz)
    return Recording(channels, "MegaWin MAT", *blocks.joined(onsets_s.tolist()))


def _ot_bioelettronica(tree: Tree) -> Recording:
    """Each description ends in its unit, as in "GR08MM1305 (1)[uV]" or "force[ %(MVC)]"."""
    parts = [text.removesuffix("]").rsplit("[", 1) for text in _texts(tree["Description"])]
    labels, units = [part[0] for part in parts], ["".join(part[1:]) for part in parts]
    channels = _channels(tree["Data"], labels, units, float(tree["SamplingFrequency"]))
    # Beside the electrodes' voltages lie the force and the motor units' pulse trains.
    return Recording(
        tuple(
            c if c.unit in (None, *names.EMG_UNITS) else replace(c, kind=_auxiliary_kind(c))
            for c in channels
        ),
        "OT Bioelettronica MAT",
    )


def _auxiliary_kind(channel: Channel) -> Kind:
    if "MVC" in str(channel.unit) and "acquired data" in channel.name:
        return "force"
    return "other" if channel.kind == "emg" else channel.kind


def _spike2(tree: Tree) -> Recording | None:
    """A structure for each channel: a waveform with its interval, or events with their times."""
    parts = {k: v for k, v in tree.items() if isinstance(v, Mapping) and "title" in v}
    waves = {k: v for k, v in parts.items() if {"interval", "values"} <= v.keys()}
    waves = {k: v for k, v in waves.items() if "codes" not in v and np.size(v["values"]) > 1}
    if not waves:
        return None
    start_s = min(float(wave.get("start", 0)) for wave in waves.values())
    channels = []
    for key, wave in waves.items():
        fs_hz = statements.rate_of_interval_hz(float(wave["interval"]), "s")
        values = np.ravel(wave["values"])
        if values.dtype == np.int16:
            values = values * float(wave.get("scale", 1)) + float(wave.get("offset", 0))
        times_s = np.ravel(wave.get("times", ()))
        if len(times_s) != len(values):
            times_s = float(wave.get("start", 0)) + np.arange(len(values)) / fs_hz
        # A pause in the sampling shows only in the times.
        first = max(round((times_s[0] - start_s) * fs_hz - 0.49), 0)
        places = first + np.rint((times_s - times_s[0]) * fs_hz).astype(int)
        limits.check_values(int(places[-1]) * len(waves))
        samples = np.full(places[-1] + 1, np.nan)
        samples[places] = values
        name, unit = _texts(wave["title"])[0] or key, _texts(wave.get("units", ""))[0]
        channels.append(_channel(name, names.standard_unit(unit), fs_hz, samples))
    markers = tuple(
        Marker(float(t_s - start_s), text)
        for part in parts.values()
        if "text" in part and "times" in part
        for t_s, text in zip(np.ravel(part["times"]), _texts(part["text"]), strict=False)
    )
    return Recording(tuple(channels), "Spike2 MAT", markers)


def _channels(data: Any, labels: list[str], units: list[str], fs_hz: float) -> tuple[Channel, ...]:
    if len(units) != len(labels):
        units = (units if len(units) == 1 else [""]) * len(labels)
    return tuple(
        _channel(label, names.standard_unit(unit), fs_hz, np.array(values, dtype=np.float64))
        for label, unit, values in zip(labels, units, _columns(data, len(labels)).T, strict=True)
    )


def _columns(data: Any, count: int) -> Any:
    """A matrix with a column for each of so many channels."""
    limits.check_channels(count)
    matrix = np.atleast_2d(np.squeeze(data))
    if count not in matrix.shape:
        raise ValueError(f"it names {count} channels for samples of the shape {matrix.shape}")
    return matrix if matrix.shape[1] == count else matrix.T


def _channel(name: str, unit: str | None, fs_hz: float, samples: Floats) -> Channel:
    return Channel(name, names.presumed_kind(name, unit), unit, fs_hz, samples)


def _texts(value: Any) -> list[str]:
    """A text, or a matrix or cell array of them. MATLAB's empty text arrives as an empty array."""
    parts = value if isinstance(value, list) else np.ravel(value).tolist()
    return [part.strip("\0 ") if isinstance(part, str) else "" for part in parts] or [""]
