"""EMG-BIDS: an EDF or BDF file whose sidecars name its channels and events."""

import csv
import json
import math
import re
from dataclasses import replace
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.files import read_bytes
from myogauge._core.inputs import note_inputs
from myogauge._core.recording import Channel, Kind, Marker, Recording
from myogauge._core.typed import decoded, key_of

from . import names

_DATA_NAME = re.compile(r"sub-.+_emg\.[eb]df")
_FOLDERS = ("", "emg/", "ses-*/emg/", "sub-*/emg/", "sub-*/ses-*/emg/")
_MAX_SIDECAR_BYTES = 50_000_000
_SAME_MOMENT_S = 1e-3


def data_file(path: Path) -> Path:
    """The one recording in a dataset's folder. Any other path stands for itself."""
    if not path.is_dir():
        return path
    found = sorted(file for f in _FOLDERS for file in path.glob(f"{f}sub-*_emg.[eb]df"))
    if len(found) > 1:
        raise InputError(f"This dataset holds {len(found)} recordings. Name one, as {found[0]}.")
    return found[0] if found else path


def with_sidecars(recording: Recording, path: Path) -> Recording:
    """A recording that is not part of a dataset comes back as it is."""
    if not _DATA_NAME.fullmatch(path.name):
        return recording
    sidecars = {end: _sidecar(path, end) for end in ("emg.json", "channels.tsv", "events.tsv")}
    for end, amend in (
        ("channels.tsv", _with_channels),
        ("events.tsv", _with_events),
        ("emg.json", _with_rate_compared),
    ):
        if sidecar := sidecars[end]:
            note_inputs(sidecar)
            try:
                amended = amend(recording, decoded(read_bytes(sidecar, _MAX_SIDECAR_BYTES)))
            except (ValueError, KeyError, TypeError, RecursionError, csv.Error) as error:
                cause = f"it lacks {error}" if isinstance(error, KeyError) else error
                raise InputError(
                    f"{sidecar.name} cannot be used ({cause}). Correct or remove it."
                ) from None
            recording = replace(amended, format="EMG-BIDS")
    return recording


def _sidecar(path: Path, ending: str) -> Path | None:
    """The nearest file whose entities are all the recording's own: BIDS's inheritance."""
    entities = set(path.name.split("_")[:-1])
    folders = list(path.absolute().parents)[:4]
    depth = next((k for k, f in enumerate(folders) if (f / "dataset_description.json").exists()), 0)
    for folder in folders[: depth + 1]:
        fitting = [f for f in folder.glob(f"*{ending}") if set(f.name.split("_")[:-1]) <= entities]
        if fitting := [file for file in fitting if file.name.split("_")[-1] == ending]:
            return max(fitting, key=lambda file: len(file.name))
    return None


def _rows(text: str) -> list[dict[str, str]]:
    rows = csv.DictReader(text.splitlines(keepends=True), delimiter="\t", restval="n/a")
    rows.fieldnames = [key_of(name) for name in rows.fieldnames or ()]
    return list(rows)


def _with_channels(recording: Recording, text: str) -> Recording:
    rows = _rows(text)
    by_name = {row["name"]: row for row in rows}
    # EDF cuts a label at 16 characters, so rows that do not match by name go by their order.
    if all(channel.name in by_name for channel in recording.channels):
        rows = [by_name[channel.name] for channel in recording.channels]
    elif len(rows) != len(recording.channels):
        raise ValueError(f"it lists {len(rows)} channels of {len(recording.channels)}")
    channels = tuple(map(_described, recording.channels, rows))
    bad = [row["name"] for row in rows if row.get("status") == "bad" and row["type"] == "EMG"]
    notes = [f"{name} is marked bad, and is analysed only if --emg names it." for name in bad]
    return replace(recording, channels=channels, warnings=(*recording.warnings, *notes))


def _described(channel: Channel, row: dict[str, str]) -> Channel:
    # The data file's unit comes first: it is the one that its samples were scaled to.
    unit = channel.unit or names.standard_unit(row.get("units"))
    kind: Kind = names.kind_of(row["name"], unit) or names.kind_of(row["type"], None) or "other"
    if row["type"].upper() == "EMG" and row.get("status") != "bad":
        kind = "emg"
    elif kind == "emg":
        kind = "other"
    return replace(channel, name=re.sub(r"^'(?=[-=+@])", "", row["name"]), kind=kind, unit=unit)


def _with_events(recording: Recording, text: str) -> Recording:
    events = []
    for row in _rows(text):
        if row["onset"] != "n/a" and math.isfinite(float(row["onset"])):
            labels = (row.get(column, "n/a") for column in ("trial_type", "value"))
            label = next((label for label in labels if label != "n/a"), "event")
            events.append(Marker(float(row["onset"]), label))
    # The data file often repeats the events as annotations.
    ticks = {round(event.t_s / _SAME_MOMENT_S) + near for event in events for near in (-1, 0, 1)}
    own = [m for m in recording.markers if round(m.t_s / _SAME_MOMENT_S) not in ticks]
    return replace(recording, markers=(*own, *events))


def _with_rate_compared(recording: Recording, text: str) -> Recording:
    stated_hz = float(dict(json.loads(text)).get("SamplingFrequency", math.nan))
    rates_hz = [channel.fs_hz for channel in recording.channels]
    if not rates_hz or not all(abs(stated_hz - fs_hz) > 1e-3 * fs_hz for fs_hz in rates_hz):
        return recording
    note = f"The sidecar gives {stated_hz:g} Hz; the data file's {rates_hz[0]:g} Hz was used."
    return replace(recording, warnings=(*recording.warnings, note))
