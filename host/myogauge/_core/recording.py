"""Signals from any source, in the one shape that every analysis takes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from myogauge._core.corrections import Correction, within
from myogauge._core.errors import InputError, listed
from myogauge._core.inputs import made_from, origins_of
from myogauge._core.presenting import Presentable

Floats = NDArray[np.float64]
Point = tuple[float, float, float]
Kind = Literal["emg", "force", "travel", "moment", "motion", "other"]


class SampleSource(Protocol):
    """An array, or anything that slices like one, so that a long log can stay on disk."""

    def __len__(self) -> int: ...

    def __getitem__(self, span: slice, /) -> Floats: ...


@dataclass(frozen=True)
class Cropped:
    """A stretch of a source that stays on disk."""

    source: SampleSource
    start: int
    stop: int

    def __len__(self) -> int:
        return self.stop - self.start

    def __getitem__(self, span: slice, /) -> Floats:
        indices = range(self.start, self.stop)[span]
        low, high = sorted((indices[0], indices[-1])) if indices else (0, -1)
        return self.source[low : high + 1][:: indices.step]


@dataclass(frozen=True, eq=False)
class Channel:
    """One evenly sampled signal whose first sample is at time 0.

    Attributes:
        name: Unique within its recording.
        kind: What the signal measures.
        unit: "uV" for EMG of known gain; otherwise the file's own word, or None.
        fs_hz: This channel's own sample rate, in Hz.
        source: The values in ``unit``. A missing sample is NaN.
        rails: The lowest and highest value that the hardware can deliver, where known.

    Example:
        >>> channel = myogauge.read("set.csv").emg[0]
        >>> channel.name, channel.unit
        ('synthetic', 'uV')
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
    """A note tied to a moment of the recording.

    Attributes:
        t_s: Seconds from the first sample.
        text: The note.

    Example:
        >>> myogauge.Marker(12.5, "failure").t_s
        12.5
    """

    t_s: float
    text: str


@dataclass(frozen=True)
class Reading:
    """What an analysis on the host, such as "fsi", found at one moment of a live recording.

    Attributes:
        name: "fsi" or "trunk".
        t_s: Seconds from the first sample.
        values: By the keys of the JSON, with "flags".

    Example:
        >>> myogauge.Reading("fsi", 10.0, {"fsi": 0.03, "flags": []}).values["fsi"]
        0.03
    """

    name: str
    t_s: float
    values: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Recording(Presentable):
    """What a file holds.

    Its table is the samples, unless "channels" or "markers" is asked for. Its figure is "signals".

    Attributes:
        channels: Every signal, EMG or not.
        format: The name of the format it was read from.
        markers: Notes in order of time.
        warnings: What the reader assumed or mended, in sentences for the user.
        plate_centres_m: Where each force plate is, in metres, if the file says.
        stamps: Some instants of the recording, and the file's own time stamp of each, in seconds.
        points: Motion capture's markers by name, each as channels of x, y and z in metres.
        corrections: Those stored beside the file. Analyses apply them; the channels are whole.

    Example:
        >>> list(myogauge.read("hold.csv").to_frame())
        ['t_s', 'synthetic', 'force']
    """

    channels: tuple[Channel, ...]
    format: str = "arrays"
    markers: tuple[Marker, ...] = ()
    warnings: tuple[str, ...] = ()
    plate_centres_m: tuple[Point, ...] = ()
    stamps: tuple[Floats, Floats] | None = field(default=None, repr=False)
    points: Mapping[str, tuple[Channel, ...]] = field(default_factory=dict, repr=False)
    corrections: tuple[Correction, ...] = ()

    @property
    def emg(self) -> tuple[Channel, ...]:
        return tuple(channel for channel in self.channels if channel.kind == "emg")

    @property
    def duration_s(self) -> float:
        return max((channel.duration_s for channel in self.channels), default=0.0)

    def crop(self, start_s: float = 0.0, end_s: float | None = None) -> "Recording":
        """A part of the recording. Its times, and its markers', count from its own start.

        Args:
            start_s: Where the part begins, in seconds.
            end_s: Where it ends, in seconds. By default, and at most, the recording's end.

        Returns:
            A new recording, which shares its samples with this one.

        Raises:
            InputError: The part is empty, or starts outside the recording.

        Example:
            >>> myogauge.read("set.csv").crop(5, 15).duration_s
            10.0
        """
        end_s = math.inf if end_s is None else end_s
        is_time = all(isinstance(t_s, Real) for t_s in (start_s, end_s))
        if not (is_time and 0 <= start_s < min(end_s, self.duration_s)):
            raise InputError(
                f"The part from {start_s!r} to {end_s!r} s is not in the recording. "
                f"Give seconds from 0 to {self.duration_s:g}, the start before the end."
            )
        part = replace(
            self,
            channels=tuple(_cropped(channel, start_s, end_s) for channel in self.channels),
            markers=tuple(
                Marker(m.t_s - start_s, m.text) for m in self.markers if start_s <= m.t_s < end_s
            ),
            stamps=self.stamps and (self.stamps[0] - start_s, self.stamps[1]),
            points={
                name: tuple(_cropped(axis, start_s, end_s) for axis in axes)
                for name, axes in self.points.items()
            },
            corrections=tuple(within(self.corrections, start_s, end_s)),
        )
        return made_from(origins_of(self), part)

    def __repr__(self) -> str:
        return self._brief(
            duration_s=self.duration_s,
            emg=f"[{listed([channel.name for channel in self.emg])}]",
            channels=len(self.channels),
            markers=len(self.markers),
            warnings=len(self.warnings),
        )


def _cropped(channel: Channel, start_s: float, end_s: float) -> Channel:
    start, stop = (round(min(t_s * channel.fs_hz, len(channel))) for t_s in (start_s, end_s))
    source = channel.source
    part = source[start:stop] if isinstance(source, np.ndarray) else Cropped(source, start, stop)
    return replace(channel, source=part)
