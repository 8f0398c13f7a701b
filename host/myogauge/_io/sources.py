"""A recording from whatever a program has: a path, an array, a DataFrame, or its own channels."""

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, TypedDict, Unpack

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Floats, Recording

from .dataframes import from_pandas
from .readers import arrays, read
from .readers.finish import finish
from .readers.options import Options


class ReadOptions(TypedDict, total=False):
    """What the user says about a recording, as ``read`` takes it."""

    emg: Sequence[str] | None
    fs_hz: float | None
    unit: str | None
    force: str | None
    sheet: str | None


def recording_of(source: Any, **reading: Unpack[ReadOptions]) -> Recording:
    """``source`` is never changed."""
    if isinstance(source, str | os.PathLike):
        return read(source, **reading)
    options = Options.checked(**reading)
    if isinstance(source, Recording):
        if not (
            isinstance(source.channels, Sequence)
            and all(isinstance(c, Channel) for c in source.channels)
        ):
            raise InputError(
                "The recording holds something other than channels. Give it a tuple of Channels."
            )
        recording = replace(source, channels=tuple(map(_checked, source.channels)))
        if not any(reading.values()):
            return recording
        recording = replace(recording, channels=tuple(map(_copied, recording.channels)))
    elif hasattr(source, "iloc"):
        recording = from_pandas(source, options)
    else:
        samples = _samples(source)
        if options.fs_hz is None:
            raise InputError("An array does not say its sample rate. Give --fs in Hz.")
        recording = arrays.recording({"": samples}, "arrays", options)
    recording = finish(recording, options, as_given=isinstance(source, Recording))
    return replace(recording, warnings=tuple(dict.fromkeys(recording.warnings)))


def _samples(values: Any, what: str = "The recording") -> Floats:
    """A masked sample is a missing one."""
    try:
        array = np.ma.asarray(values)
    except (ValueError, TypeError):
        array = np.ma.asarray(None)
    if array.dtype.kind not in "iuf" or not array.ndim:
        raise InputError(
            f"{what} ({type(values).__name__}) is not an array of real numbers. "
            "Give a path, a Recording, a DataFrame or such an array."
        )
    if array.ndim > 2 or array.size < 2:
        raise InputError(
            f"{what} has the shape {array.shape}. Give the samples of one channel, "
            "or a column of them for each."
        )
    return np.asarray(np.ma.filled(array.astype(float), np.nan))


def _checked(channel: Channel) -> Channel:
    """A program may have built it from anything."""
    what = f"The channel {channel.name!r}"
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
