"""Raw signals as BDF+: 24 bits a sample, with markers as annotations."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from edfio import Bdf, BdfSignal, EdfAnnotation

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Recording
from myogauge._core.resampling import bridged

MAX_VALUES = 200_000_000
GAP_NOTE = "BAD_gap"  # MNE-Python leaves out spans whose annotation starts with BAD.

_LABEL_CHARACTERS, _UNIT_CHARACTERS = 16, 8
_LARGEST_VALUE = 9_999_999
_RECORD_CHOICES_S = np.arange(20, 10_001) / 1000
_EXACT_RATE = 1e-7
_MOST_GAP_NOTES = 200


def write(recording: Recording, path: Path) -> list[str]:
    channels = [channel for channel in recording.channels if len(channel)]
    if not 0 < sum(map(len, channels)) <= MAX_VALUES:
        raise InputError(f"BDF takes 1 to {MAX_VALUES:,} samples here. Export as CSV instead.")
    record_s, counts = record_layout(channels)
    records = max(math.ceil(len(c) / count) for c, count in zip(channels, counts, strict=True))
    notes = [
        EdfAnnotation(m.t_s, None, " ".join(_printable(m.text).split())) for m in recording.markers
    ]
    warnings, signals, gaps = [], [], set()
    for channel, label, count in zip(channels, labels_of(channels), counts, strict=True):
        samples = channel.samples
        gaps |= set(_gaps_s(samples, channel.fs_hz))
        filled = np.pad(bridged(samples), (0, records * count - len(samples)), "edge")
        if abs(filled).max() > _LARGEST_VALUE / 2:
            if channel.kind == "emg":
                raise InputError(f"'{channel.name}' is too large for BDF's header. Export as CSV.")
            warnings.append(f"'{channel.name}' is too large for BDF, so it starts from 0 there.")
            filled = (filled - filled[0]).clip(-_LARGEST_VALUE / 2, _LARGEST_VALUE / 2)
        if label != channel.name:
            warnings.append(f"'{channel.name}' became '{label}': BDF has 16 ASCII characters.")
        unit, span = _ascii(channel.unit or "")[:_UNIT_CHARACTERS], _range(channel, filled)
        signals.append(
            BdfSignal(
                filled, count / record_s, label=label, physical_dimension=unit, physical_range=span
            )
        )
    if gaps:
        warnings.append(f"BDF cannot leave samples out, so gaps are bridged and marked {GAP_NOTE}.")
        longest = sorted(gaps, key=lambda gap: -gap[1])[:_MOST_GAP_NOTES]
        notes += [EdfAnnotation(start_s, length_s, GAP_NOTE) for start_s, length_s in longest]
    if any(records * count != len(c) for c, count in zip(channels, counts, strict=True)):
        warnings.append(
            f"The last value is repeated up to {records * record_s:g} s, to fill a record."
        )
    Bdf(signals, data_record_duration=record_s, annotations=notes).write(path)
    return warnings


def record_layout(channels: Sequence[Channel]) -> tuple[float, list[int]]:
    """A record's length and each channel's samples in one: the truest rates, then least padding."""
    wanted = np.outer(_RECORD_CHOICES_S, [channel.fs_hz for channel in channels])
    counts = np.maximum(np.rint(wanted), 1)
    errors = np.maximum(abs(counts / wanted - 1).max(axis=1), _EXACT_RATE)
    records = np.ceil([len(channel) for channel in channels] / counts).max(axis=1)
    keys = (abs(_RECORD_CHOICES_S - 1), (records * _RECORD_CHOICES_S).round(6), errors.round(8))
    best = np.lexsort(keys)[0]
    return float(_RECORD_CHOICES_S[best]), counts[best].astype(int).tolist()


def labels_of(channels: Sequence[Channel]) -> list[str]:
    labels: list[str] = []
    for number, channel in enumerate(channels, 1):
        label = _ascii(channel.name)[:_LABEL_CHARACTERS].strip()
        if not label or label in labels or label.endswith("Annotations"):
            label = f"{label[:10]}~{number}"
        labels.append(label)
    return labels


def _range(channel: Channel, samples: np.ndarray) -> tuple[float, float]:
    """Wider than the signal, unless it really reached the hardware's rails."""
    low, high = float(samples.min()), float(samples.max())
    margin = max(0.02 * (high - low), 1e-3 * abs(high), 1e-4)
    at_low, at_high = (
        (low <= channel.rails[0], high >= channel.rails[1]) if channel.rails else (0, 0)
    )
    if low == high:
        return low - margin, high + margin
    return low - margin * (not at_low), high + margin * (not at_high)


def _gaps_s(samples: np.ndarray, fs_hz: float) -> Iterator[tuple[float, float]]:
    edges = np.flatnonzero(np.diff(np.isnan(samples), prepend=False, append=False))
    for start, stop in edges.reshape(-1, 2).tolist():
        yield round(start / fs_hz, 6), round((stop - start) / fs_hz, 6)


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", _printable(text)).encode("ascii", "ignore").decode()
