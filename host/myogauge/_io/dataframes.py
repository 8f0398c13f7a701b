"""A pandas DataFrame or Series as a recording, labelled as a table in a file would be."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.labels import is_time, split_label
from myogauge._core.recording import Channel, Floats, Recording

from .readers import arrays, names
from .readers.options import Options

Column = tuple[str, Floats]


def from_pandas(table: Any, options: Options) -> Recording:
    """Each signal goes by the time column before it, or else by the first."""
    columns = list(_numeric_columns(table.to_frame() if table.ndim == 1 else table))
    time = next((column for column in columns if _is_time(column[0])), None)
    channels = []
    for column in columns:
        if _is_time(column[0]):
            time = column
        elif len(column[1]) > 1 and not names.is_index(column[0]):
            channels.append(_channel(column, time, options))
    if not channels:
        raise InputError("The DataFrame holds no samples. Give a numeric column for each channel.")
    return Recording(tuple(channels))


def _numeric_columns(frame: Any) -> Iterator[Column]:
    labels = [c if isinstance(c, str) else str(k) for k, c in enumerate(frame.columns, 1)]
    labelled = [(label, frame.iloc[:, k]) for k, label in enumerate(labels)]
    index, units = frame.index, frame.attrs.get("units", {})
    is_named = _is_time(str(index.name))
    if (is_named or index.dtype.kind in "fmM") and not any(map(_is_time, labels)):
        labelled.insert(0, (index.name if is_named else "time", index.to_series()))
    for label, values in labelled:
        if values.dtype.kind in "mM":
            yield "time (s)", (values - values.min()).dt.total_seconds().to_numpy()
        elif values.dtype.kind in "iuf":
            unit = units.get(label)
            stated = f"{label} ({unit})" if unit and names.is_unit(unit) else label
            yield stated, values.to_numpy(float, na_value=np.nan)


def _channel(signal: Column, time: Column | None, options: Options) -> Channel:
    label, values = signal
    variables = {"samples": values}
    if time:
        rows = _own_rows(values, time[1])
        variables = {"samples": values[rows], time[0]: time[1][rows]}
        is_slower = np.median(np.diff(np.flatnonzero(rows))) > 1 if rows.sum() > 1 else False
        options = replace(options, fs_hz=None) if is_slower else options
    try:
        (channel,) = arrays.recording(variables, "arrays", options).channels
    except (InputError, ValueError):
        raise InputError(
            f"The rate of '{label}' is not known. Give a 'time' column of even steps in seconds, "
            "or else --fs in Hz and no such column."
        ) from None
    name, unit = split_label(label)
    return replace(channel, name=name, unit=unit, kind=names.presumed_kind(name, unit))


def _own_rows(values: Floats, times: Floats) -> Any:
    """Beside a faster channel, a slower one is NaN between its samples. That is no gap."""
    timed = np.isfinite(times)
    known = timed & np.isfinite(values)
    known[np.argmax(timed)] = True
    steps = np.diff(times[known])
    is_even = len(steps) and np.mean(np.isclose(steps, np.median(steps), rtol=0.1, atol=0)) > 0.99
    return known if is_even else timed


def _is_time(label: str) -> bool:
    return is_time(split_label(label)[0])
