"""Raw signals as an EMG-BIDS dataset: a BDF file with its sidecars."""

import csv
import json
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from myogauge._core.errors import InputError, OutputError
from myogauge._core.files import PathLike, check_writable
from myogauge._core.recording import Recording
from myogauge_shared import VERSION

from . import bdf
from .spreadsheet import cell

BIDS_VERSION = "1.11.0"

_DESCRIPTION = "dataset_description.json"


def write(
    recording: Recording,
    path: PathLike,
    subject: str,
    task: str,
    mains_hz: int | None,
    overwrite: bool,
) -> list[str]:
    for label in (subject, task):
        if not re.fullmatch(r"[A-Za-z0-9]{1,60}", label):
            raise InputError(f"'{label}' cannot be a BIDS label. Use only letters and digits.")
    if not recording.emg:
        raise InputError("EMG-BIDS needs an EMG channel. Name one with --emg.")
    root, stem = Path(os.path.realpath(path)), f"sub-{subject}/emg/sub-{subject}_task-{task}"
    try:
        is_new = not (root / _DESCRIPTION).exists()
        if is_new and root.exists() and any(root.iterdir()):
            raise OutputError(f"'{path}' holds other files. Give a new folder or a BIDS dataset.")
        if not overwrite and any(root.glob(f"{stem}_*")):
            raise OutputError(
                f"'{path}' has this subject and task already. Give another --subject or "
                "--bids-task, or add --force to replace them."
            )
        for earlier in root.glob(f"{stem}_*"):
            check_writable(earlier, overwrite)
        nearby = root if root.exists() else root.parent
        with TemporaryDirectory(prefix=".myogauge-", dir=nearby) as scratch:
            draft = Path(scratch)
            warnings = _write_recording(recording, draft / stem, task, mains_hz)
            if is_new:
                _write_description(draft, root.name)
            (root / f"{stem}_events.tsv").unlink(missing_ok=True)
            _move_files(draft, root)
    except OSError as error:
        raise OutputError(
            f"'{path}' cannot be written: {error.strerror or error}. Choose another folder."
        ) from error
    return [*warnings, "Describe the electrodes and their reference in the file _emg.json."]


def _move_files(draft: Path, root: Path) -> None:
    """Not with copytree, which would give the dataset's folders the draft's permissions."""
    for file in sorted(each for each in draft.rglob("*") if each.is_file()):
        target = root / file.relative_to(draft)
        target.parent.mkdir(parents=True, exist_ok=True)
        file.replace(target)


def _write_recording(
    recording: Recording, stem: Path, task: str, mains_hz: int | None
) -> list[str]:
    stem.parent.mkdir(parents=True)
    # A name stays text in the table, which must spell it as the BDF file does.
    channels = [replace(c, name=cell(c.name)) for c in recording.channels if len(c)]
    warnings = bdf.write(replace(recording, channels=tuple(channels)), Path(f"{stem}_emg.bdf"))
    record_s, counts = bdf.record_layout(channels)
    rates_hz = [count / record_s for count in counts]
    is_emg = [channel.kind == "emg" for channel in channels]
    sidecar = {
        "TaskName": task,
        "SamplingFrequency": rates_hz[is_emg.index(True)],
        "PowerLineFrequency": mains_hz or "n/a",
        "RecordingType": "continuous",
        "RecordingDuration": recording.duration_s,
        "EMGChannelCount": sum(is_emg),
        "EMGPlacementScheme": "Other",
        "EMGPlacementSchemeDescription": "n/a",
        "EMGReference": "n/a",
        "SoftwareFilters": "n/a",
    }
    _write_json(Path(f"{stem}_emg.json"), sidecar)
    _write_tsv(
        Path(f"{stem}_channels.tsv"),
        ("name", "type", "units", "description", "sampling_frequency"),
        (
            (label, "EMG" if c.kind == "emg" else "MISC", c.unit, c.name, fs_hz)
            for c, label, fs_hz in zip(channels, bdf.labels_of(channels), rates_hz, strict=True)
        ),
    )
    if recording.markers:
        events = ((m.t_s, 0, " ".join(m.text.split())) for m in recording.markers)
        _write_tsv(Path(f"{stem}_events.tsv"), ("onset", "duration", "trial_type"), events)
    return warnings


def _write_description(root: Path, name: str) -> None:
    made_by = [{"Name": "Myogauge", "Version": VERSION}]
    fields = {
        "Name": name,
        "BIDSVersion": BIDS_VERSION,
        "DatasetType": "raw",
        "GeneratedBy": made_by,
    }
    _write_json(root / _DESCRIPTION, fields)
    (root / "README").write_text("Surface EMG, exported by Myogauge.\n", encoding="utf-8")


def _write_json(path: Path, fields: dict[str, Any]) -> None:
    path.write_text(json.dumps(fields, indent=2) + "\n", encoding="utf-8")


def _write_tsv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        table.writerow(columns)
        table.writerows(
            ["n/a" if value in (None, "") else cell(value) for value in row] for row in rows
        )
