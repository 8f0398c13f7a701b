"""A recording from whatever a program has: a path, an array, a DataFrame, or its own channels."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, TypedDict, Unpack, get_args

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.labels import is_time, split_label
from myogauge._core.recording import Channel, Floats, Kind, Recording

from .readers import arrays, names, read
from .readers.finish import finish, with_force
from .readers.options import Options


class ReadOptions(TypedDict, total=False):
    """What the user says about a recording, as ``read`` takes it."""

    emg: Sequence[str] | None
    fs_hz: float | None
    unit: str | None
    force: str | None


def recording_of(source: Any, **reading: Unpack[ReadOptions]) -> Recording:
    """``source`` is never changed."""
    if isinstance(source, str | os.PathLike):
        return read(source, **reading)
    options = Options.checked(reading.get("emg"), reading.get("fs_hz"), reading.get("unit"))
    if isinstance(source, Recording):
        recording = replace(source, channels=tuple(map(_checked, source.channels)))
        if not any(reading.values()):
            return recording
        recording = replace(recording, channels=tuple(map(_copied, recording.channels)))
    else:
        columns = _columns(source) if hasattr(source, "iloc") else {"": _samples(source)}
        if options.fs_hz is None and not any(is_time(split_label(label)[0]) for label in columns):
            raise InputError(
                "The samples come with no rate. Give --fs in Hz, or a DataFrame with a 'time' "
                "column in seconds."
            )
        recording = arrays.recording(columns, "arrays", options)
    recording, force = finish(recording, options), reading.get("force")
    recording = recording if force is None else with_force(recording, force)
    return replace(recording, warnings=tuple(dict.fromkeys(recording.warnings)))


def _samples(values: Any, what: str = "The recording") -> Floats:
    """A masked sample is a missing one."""
    try:
        array = np.ma.asarray(values)
    except (ValueError, TypeError):
        array = np.ma.asarray(None)
    if array.dtype.kind not in "iuf" or not array.ndim:
        raise InputError(
            f"{what} is a {type(values).__name__}, and not an array of real numbers. "
            "Give a path, a Recording, a DataFrame or such an array."
        )
    if array.ndim > 2 or array.size < 2:
        raise InputError(
            f"{what} has the shape {array.shape}. Give the samples of one channel, "
            "or a column of them for each."
        )
    return np.asarray(np.ma.filled(array.astype(float), np.nan))


def _columns(table: Any) -> dict[str, Floats]:
    """The numbers and times of a pandas DataFrame or Series, by label."""
    frame = table.to_frame() if table.ndim == 1 else table
    units, index = frame.attrs.get("units", {}), frame.index
    labels = [c if isinstance(c, str) else str(k) for k, c in enumerate(frame.columns, 1)]
    series = [frame.iloc[:, k] for k in range(len(labels))]
    if not any(is_time(split_label(label)[0]) for label in labels):
        is_named = is_time(split_label(str(index.name))[0])
        if is_named or index.dtype.kind in "fmM":
            labels, series = (
                [index.name if is_named else "time", *labels],
                [index.to_series(), *series],
            )
    columns = {}
    for label, values in zip(names.unique(labels), series, strict=True):
        if values.dtype.kind in "mM":
            columns["time (s)"] = (values - values.min()).dt.total_seconds().to_numpy()
        elif values.dtype.kind in "iuf":
            with_unit = f"{label} ({units[label]})" if units.get(label) else label
            is_understood = split_label(with_unit)[0] == label
            columns[with_unit if is_understood else label] = values.to_numpy(float, na_value=np.nan)
    if len(frame) < 2 or all(is_time(split_label(label)[0]) for label in columns):
        raise InputError(
            "The DataFrame holds no samples. Give it a numeric column for each channel."
        )
    return columns


def _checked(channel: Channel) -> Channel:
    """A program may have built it from anything."""
    if not isinstance(channel, Channel):
        raise InputError(f"A channel is a {type(channel).__name__}. Make each a Channel.")
    what = f"The channel {channel.name!r}"
    if channel.kind not in get_args(Kind):
        raise InputError(
            f"{what} is of the kind {channel.kind!r}. Choose from: {', '.join(get_args(Kind))}."
        )
    if not (isinstance(channel.fs_hz, Real) and 0 < channel.fs_hz < math.inf):
        raise InputError(f"{what} has a rate of {channel.fs_hz!r}. Give a number of Hz above 0.")
    source: Any = channel.source
    is_array = type(source) is np.ndarray and source.dtype.kind == "f"
    if not is_array and (hasattr(source, "__array__") or isinstance(source, Sequence | None)):
        source = _samples(source, what)
    if getattr(source, "ndim", 1) != 1:
        raise InputError(f"{what} has the shape {source.shape}. Make a Channel of each column.")
    return replace(channel, source=source)


def _copied(channel: Channel) -> Channel:
    source = channel.source
    return replace(channel, source=source.copy()) if isinstance(source, np.ndarray) else channel
