"""Finds signals, rates and names among the variables of a MAT, NumPy or HDF5 file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Floats, Kind, Recording

from . import drift, limits, names
from .options import Options

# A variable's name, after those of the structures that hold it.
Key = tuple[str, ...]

_RATE = r"(?:emg)?(?:fs|sr|srate|sfreq|fsamp(?:le)?|(?:samp(?:le|ling)?)?(?:rate|freq(?:uency)?))"
_RATE += r"(?:emg)?(?:hz)?"
_LABELS = r"(?:ch(?:an(?:nel)?)?)?(?:labels?|names)|channels|muscles|columns"
# Beside a signal this many times longer, an array is a list of settings or results.
_SHORTEST_SHARE = 0.05


@dataclass(frozen=True)
class _Column:
    key: Key
    name: str
    unit: str | None
    values: Floats


def recording(tree: Mapping[str, Any], format: str, options: Options) -> Recording:
    variables = dict(_flattened(tree, ()))
    columns = _columns(variables)
    times = {len(c.values): c for c in reversed(columns) if _is_time(c) and len(columns) > 1}
    columns = [c for c in columns if not (times and _is_time(c))]
    if not columns:
        raise InputError(
            "The file holds no array of samples. Save a numeric vector, or a matrix with one "
            "column for each channel; convert a MATLAB table with table2array first."
        )
    kinds = _kinds(columns)
    lead = columns[kinds.index("emg") if "emg" in kinds else 0]
    wanted = [names.folded(name) for name in options.emg or ()]
    channels, warnings = [], list[str]()
    for column, kind in zip(columns, kinds, strict=True):
        time, stated_hz = times.get(len(column.values)), _stated_rate_hz(variables, column.key)
        like_emg = len(column.values) == len(lead.values) or names.folded(column.name) in wanted
        if not (like_emg or kind == "emg"):
            # The rate of the EMG cannot be assumed for an array of another length.
            shared = stated_hz == _stated_rate_hz(variables, lead.key)
            if shared and time is None:
                warnings.append(f"{'.'.join(column.key)} has another length and was left out.")
                continue
            stated_hz = None if shared else stated_hz
        given_hz = options.fs_hz if like_emg or kind == "emg" else None
        fs_hz, samples = _timed(column.values, time, stated_hz or given_hz, warnings)
        channels.append(Channel(column.name, kind, column.unit, fs_hz, samples))
    # The first force is the default one, so "Force" goes before "force_volts".
    channels.sort(key=lambda c: (c.kind != "emg", names.folded(c.name) != "force"))
    return Recording(tuple(channels), format, warnings=tuple(warnings))


def _kinds(columns: list[_Column]) -> list[Kind]:
    """Beside a variable that is named EMG, a workspace holds copies and results of any name."""
    paths = [" ".join(column.key) for column in columns]
    said = any(map(names.is_emg, paths))
    kinds: list[Kind] = []
    for column, path in zip(columns, paths, strict=True):
        kind = names.kind_of(column.name, column.unit) or names.kind_of(path, column.unit)
        unnamed = said and not names.is_muscle(column.name)
        kinds.append(
            kind or ("other" if unnamed else names.presumed_kind(column.name, column.unit))
        )
    return kinds


def _flattened(value: Any, key: Key) -> Iterator[tuple[Key, Any]]:
    if isinstance(value, Mapping):
        for name, part in value.items():
            yield from _flattened(part, (*key, name))
    elif isinstance(value, np.ndarray) and value.dtype.names:
        yield from _flattened({name: value[name] for name in value.dtype.names}, key)
    elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        parts = value if isinstance(value, list) else list(value.ravel())
        if all(isinstance(part, str | bytes) for part in parts):
            yield key, np.array(parts).squeeze()
        else:
            yield from _flattened({str(k): part for k, part in enumerate(parts, 1)}, key)
    else:
        yield key, np.squeeze(value)


def _columns(variables: dict[Key, Any]) -> list[_Column]:
    numeric = {k: v for k, v in variables.items() if v.dtype.kind in "iuf" and v.ndim in (1, 2)}
    matrices = {
        key: np.atleast_2d(value.T if len(value) >= value.shape[-1] else value)
        for key, value in numeric.items()
        if value.size
    }
    longest = max((matrix.shape[1] for matrix in matrices.values()), default=0)
    matrices = {k: m for k, m in matrices.items() if m.shape[1] >= _SHORTEST_SHARE * longest}
    limits.check_channels(sum(map(len, matrices.values())))
    limits.check_values(sum(matrix.size for matrix in matrices.values()))
    columns = []
    for key, matrix in matrices.items():
        repeated = sum(other[-1] == key[-1] for other in matrices) > 1
        name, unit = names.split_label(".".join(key) if repeated or key[-1].isdigit() else key[-1])
        numbered = [f"{name} {k}".strip() for k in range(1, len(matrix) + 1)]
        labels = _texts(variables, key, _LABELS, len(matrix)) if len(matrix) > 1 else [name]
        units = _texts(variables, key, "units?", len(matrix))
        units = units or _texts(variables, key, "units?", 1) * len(matrix) or [""] * len(matrix)
        for label, stated, values in zip(labels or numbered, units, matrix, strict=True):
            label, own_unit = names.split_label(label)
            # A lone "unit" among several variables is that of the EMG.
            applies = names.kind_of(label, None) in (None, "emg") or len(set(units)) > 1
            found = own_unit or unit or (names.standard_unit(stated) if applies else None)
            columns.append(_Column(key, label, found, np.array(values, dtype=np.float64)))
    return columns


def _nearby(variables: dict[Key, Any], key: Key, pattern: str) -> list[Any]:
    """The variables with such a name, those in the nearest structure first."""

    def shared_depth(other: Key) -> int:
        return max(n for n in range(len(other)) if other[:n] == key[:n])

    found = [k for k in variables if re.fullmatch(pattern, re.sub(r"[\W_]", "", k[-1].lower()))]
    found.sort(key=lambda other: (-shared_depth(other), len(other)))
    return [variables[other] for other in found]


def _texts(variables: dict[Key, Any], key: Key, pattern: str, length: int) -> list[str]:
    for value in _nearby(variables, key, pattern):
        if value.dtype.kind in "US" and value.size == length:
            texts = value.ravel().tolist()
            return [t.decode(errors="replace") if isinstance(t, bytes) else t for t in texts]
    return []


def _stated_rate_hz(variables: dict[Key, Any], key: Key) -> float | None:
    rates = [v for v in _nearby(variables, key, _RATE) if v.size == 1 and v.dtype.kind in "iuf"]
    return float(rates[0]) if rates else None


def _is_time(column: _Column) -> bool:
    steps = np.diff(column.values)
    if not (np.all(steps >= 0) and steps.any()):
        return False
    usual = np.median(steps)
    even = len(steps) > 8 and bool(np.mean(np.abs(steps - usual) < 0.1 * usual) > 0.95)
    return names.is_time(column.name) or (even and not names.kind_of(column.name, column.unit))


def _timed(
    values: Floats, time: _Column | None, fs_hz: float | None, warnings: list[str]
) -> tuple[float, Floats]:
    """The rate, and the samples with a gap wherever even stamps skip."""
    if time is not None:
        stamps_s = time.values * names.SECONDS_PER.get(time.unit or "s", 1.0)
        steps_s = np.diff(stamps_s)
        usual_s = float(np.median(steps_s))
        if (usual_s < 0.2 or time.unit) and (drifting := drift.find(stamps_s)):
            warnings.append(drifting.note(time.name, followed=fs_hz is None))
            if fs_hz is None:
                return drifting.fs_hz, drifting.resampled(values)
        if usual_s > 0 and np.mean(np.abs(steps_s / usual_s - 1) < 0.4) > 0.95:
            usual_s = float(np.mean(steps_s[steps_s < 1.5 * usual_s]))
            places = np.concatenate([[0], np.cumsum(np.maximum(np.rint(steps_s / usual_s), 1))])
            limits.check_values(int(places[-1]))
            spread = np.full(int(places[-1]) + 1, np.nan)
            spread[places.astype(int)] = values
            values = spread
            if fs_hz is None and (usual_s < 0.2 or time.unit):
                fs_hz = float(places[-1] / steps_s.sum())
    if fs_hz is None:
        raise InputError(
            "The file does not give its sample rate. Give --fs in Hz, such as --fs 1000, "
            "or save a variable 'fs', or an even 'time' in seconds, beside the samples."
        )
    return fs_hz, values
