"""Signals from any source, in the one shape that every analysis takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Point = tuple[float, float, float]
Kind = Literal["emg", "force", "travel", "moment", "motion", "other"]


class SampleSource(Protocol):
    """An array, or anything that slices like one, so that a long log can stay on disk."""

    def __len__(self) -> int: ...

    def __getitem__(self, span: slice, /) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Channel:
    """One evenly sampled signal whose first sample is at time 0.

    Attributes:
        name: Unique within its recording.
        kind: What the signal measures.
        unit: "uV" for EMG of known gain; otherwise the file's own word, or None.
        fs_hz: This channel's own sample rate.
        source: The values in ``unit``. A missing sample is NaN.
        rails: The lowest and highest value that the hardware can deliver, where known.
    """

    name: str
    kind: Kind
    unit: str | None
    fs_hz: float
    source: SampleSource = field(repr=False)
    rails: tuple[float, float] | None = None

    def __len__(self) -> int:
        return len(self.source)

    @property
    def samples(self) -> Floats:
        """All values at once."""
        return self.source[:]

    @property
    def duration_s(self) -> float:
        return len(self) / self.fs_hz


@dataclass(frozen=True)
class Marker:
    """A note tied to a moment of the recording."""

    t_s: float
    text: str


@dataclass(frozen=True)
class Reading:
    """What an analysis on the host, such as "fsi", found at one moment of a live recording."""

    name: str
    t_s: float
    values: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Recording:
    """What a file holds.

    Attributes:
        channels: Every signal, EMG or not.
        format: The name of the format it was read from.
        markers: Notes in order of time.
        warnings: What the reader assumed or mended, in sentences for the user.
        plate_centres_m: Where each force plate is, if the file says.
        stamps: Some instants of the recording, and the file's own time stamp of each, in seconds.
    """

    channels: tuple[Channel, ...]
    format: str = "arrays"
    markers: tuple[Marker, ...] = ()
    warnings: tuple[str, ...] = ()
    plate_centres_m: tuple[Point, ...] = ()
    stamps: tuple[Floats, Floats] | None = field(default=None, repr=False)

    @property
    def emg(self) -> tuple[Channel, ...]:
        return tuple(channel for channel in self.channels if channel.kind == "emg")

    @property
    def duration_s(self) -> float:
        return max((channel.duration_s for channel in self.channels), default=0.0)
