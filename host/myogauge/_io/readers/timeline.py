"""Lays the columns of a table out on even clocks, with NaN wherever a sample is missing."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats

from . import drift, limits
from .text import TextTable, without_trailing_gap
from .timing import Clock, StampError, fitted, recover

Mask = NDArray[np.bool_]

_MOST_KNOTS = 10_000
_SHORTEST_ROUND = 100


@dataclass(eq=False)
class Timeline:
    """A column of time stamps, and the signals that it times.

    Attributes:
        table: Where warnings go and line numbers come from.
        name: The column's name, for messages.
        stamps_s: One for each row, or NaN.
        signals: The columns that it times.
        lenient: Fall back on the order of the rows where the stamps fit no clock.
        places: Each row's sample index, where a counter gives it.
    """

    table: TextTable
    name: str
    stamps_s: Floats
    lenient: bool
    signals: list[Floats] = field(default_factory=list)
    places: Floats | None = None
    _clocks: dict[bytes, Clock | drift.Drift] = field(default_factory=dict)

    @property
    def start_s(self) -> float:
        return float(self.stamps_s[np.isnan(self.stamps_s).argmin()])

    def lay_out(self, origin_s: float) -> list[tuple[float, Floats]]:
        """The rate and the samples of each signal, with sample 0 at ``origin_s``."""
        masks = [~np.isnan(values) for values in self.signals]
        self._fill_missing_stamps(np.logical_or.reduce(masks))
        stamped = ~np.isnan(self.stamps_s)
        densest = max(masks, key=np.count_nonzero)
        alternating = any(_alternate(mask, densest) for mask in masks)
        return [
            self._place(values, mask if alternating or _is_slower(mask) else stamped, origin_s)
            for values, mask in zip(self.signals, masks, strict=True)
        ]

    def knots(self, origin_s: float, stretch: float) -> tuple[Floats, Floats]:
        """After ``lay_out``: instants on the fullest even clock, and their own stamps."""
        masks = {
            key: np.unpackbits(np.frombuffer(key, np.uint8), count=len(self.stamps_s)).astype(bool)
            for key in self._clocks
        }
        key = max(masks, key=lambda key: np.count_nonzero(masks[key]))
        stamps_s, clock = self.stamps_s[masks[key]], self._clocks[key]
        count = len(stamps_s)
        kept = np.r_[0 : count - 1 : max(count // _MOST_KNOTS, 1), count - 1]
        own_s = np.maximum.accumulate(stamps_s[kept])
        if isinstance(clock, drift.Drift):
            return (own_s - origin_s) * stretch, own_s
        return (stamps_s[0] - origin_s + clock.slots[kept] / clock.fs_hz) * stretch, own_s

    def _fill_missing_stamps(self, filled: Mask) -> None:
        unstamped = np.isnan(self.stamps_s)
        rows = np.flatnonzero(filled & unstamped)
        if len(rows):
            known = np.flatnonzero(~unstamped)
            times_s = self.stamps_s[known]
            step_s = (times_s[-1] - times_s[0]) / max(known[-1] - known[0], 1)
            beyond = rows - rows.clip(known[0], known[-1])
            self.stamps_s[rows] = np.interp(rows, known, times_s) + beyond * step_s

    def _place(self, values: Floats, rows: Mask, origin_s: float) -> tuple[float, Floats]:
        if np.count_nonzero(rows) < 2:
            rows = ~np.isnan(self.stamps_s)
        clock = self._clock(rows)
        lead = max(int((self.stamps_s[rows.argmax()] - origin_s) * clock.fs_hz + 1e-3), 0)
        if isinstance(clock, drift.Drift):
            limits.check_values((lead + len(clock.rows)) * len(self.signals))
            samples = np.r_[np.full(lead, np.nan), clock.resampled(values[rows])]
            return clock.fs_hz, without_trailing_gap(samples)
        length = lead + int(clock.slots[-1]) + 1
        if length == len(values) and rows.all():
            return clock.fs_hz, without_trailing_gap(values)
        limits.check_values(length * len(self.signals))
        samples = np.full(length, np.nan)
        samples[clock.slots + lead] = values[rows]
        return clock.fs_hz, without_trailing_gap(samples)

    def _clock(self, rows: Mask) -> Clock | drift.Drift:
        key = np.packbits(rows).tobytes()
        if key not in self._clocks:
            self._clocks[key] = self._recover(rows)
        return self._clocks[key]

    def _recover(self, rows: Mask) -> Clock | drift.Drift:
        stamps_s = self.stamps_s if rows.all() else self.stamps_s[rows]
        if drifting := drift.find(stamps_s):
            self.table.warnings.append(drifting.note(self.name, followed=not self.lenient))
            if not self.lenient:
                return drifting
        try:
            clock = self._counted(recover(stamps_s), stamps_s, rows)
        except StampError as error:
            line = self.table.line_of(int(np.flatnonzero(rows)[error.index]))
            problem = f"Column {self.name!r} {error} at line {line} ({stamps_s[error.index]:.10g})."
            if not self.lenient:
                raise InputError(
                    f"{problem} Correct it, or give --fs to take the rows as evenly spaced."
                ) from None
            self.table.warnings.append(f"{problem} The rows were taken as evenly spaced.")
            return Clock(len(stamps_s) / len(rows), np.arange(len(stamps_s)))
        jumps = np.flatnonzero(np.diff(clock.slots) > 1)
        if len(jumps):
            line = self.table.line_of(int(np.flatnonzero(rows)[jumps[0] + 1]))
            self.table.warnings.append(
                f"Column {self.name!r} skips {clock.slots[-1] + 1 - len(stamps_s):,} samples, "
                f"first at line {line}. They were kept as gaps."
            )
        if clock.scatter_s * clock.fs_hz > 4 and not self.lenient:
            self.table.warnings.append(
                f"The stamps in {self.name!r} are uneven by {clock.scatter_s * 1e3:.3g} ms, so the "
                f"rate of {clock.fs_hz:g} Hz is an estimate. Give --fs if you know it."
            )
        return clock

    def _counted(self, clock: Clock, stamps_s: Floats, rows: Mask) -> Clock:
        """Stamps that scatter hide a short loss. A counter shows it, but not its whole rounds."""
        if self.places is None or not rows.all() or clock.scatter_s * clock.fs_hz < 1:
            return clock
        counted, timed = np.diff(self.places), np.diff(clock.slots)
        if not np.all(counted >= 1) or not 0 < counted.sum() - len(counted) < len(counted):
            return clock
        steps = np.where(timed > counted + _SHORTEST_ROUND, timed, counted)
        return fitted(stamps_s, np.r_[0, np.cumsum(steps)].astype(np.int64))


def _is_slower(present: Mask) -> bool:
    """Whether most of a column's values stand apart, as when it is sampled every few rows."""
    return bool(2 * np.count_nonzero(present[1:] & present[:-1]) < np.count_nonzero(present) - 2)


def _alternate(one: Mask, other: Mask) -> bool:
    """Whether two columns take turns, each in rows of its own."""
    turns = np.count_nonzero(one[1:] & ~one[:-1] & other[:-1])
    return bool(turns >= 4 and 2 * np.count_nonzero(one & other) < np.count_nonzero(one))
