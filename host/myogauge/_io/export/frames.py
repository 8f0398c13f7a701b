"""Recordings and results as pandas DataFrames."""

from importlib import import_module
from typing import Any

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording

from .tables import table_of


def frame_of(result: object, name: str | None) -> Any:
    try:
        pandas = import_module("pandas")
    except ImportError as error:
        raise InputError("A DataFrame needs pandas. Install it with: pip install pandas") from error
    if isinstance(result, Recording) and name is None:
        return _samples(result, pandas)
    table = table_of(result, name)
    frame = pandas.DataFrame(list(table.rows), columns=table.columns)
    # A column of None alone would be one of objects, on which arithmetic fails.
    return frame.astype({column: float for column in frame if frame[column].isna().all()})


def _samples(recording: Recording, pandas: Any) -> Any:
    """A slower channel is NaN between its own samples."""
    columns = {
        c.name: pandas.Series(c.samples, np.arange(len(c)) / c.fs_hz) for c in recording.channels
    }
    frame = pandas.DataFrame(columns).rename_axis("t_s").reset_index()
    frame.attrs["units"] = {channel.name: channel.unit for channel in recording.channels}
    return frame
