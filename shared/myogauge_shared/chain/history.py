"""The last few seconds of one channel, as features, from which a repetition is summarised.

A repetition's bounds are known only after it ends. Keeping its samples until then would take
80 kB a channel; keeping what each frame and window measured takes 3 kB.
"""

import math

from ..arrays import Array, singles
from ..summaries import GAP, SLIGHT_GAP, ChannelRepetition
from .layout import HOP_FRAMES, Layout
from .poles import ORDER, fit_poles
from .spectrum import Spectrum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    Record: TypeAlias = "memoryview[float]"

_KEPT_WINDOWS = 36  # The longest repetition, and the wait until it is confirmed.
_KEPT_FRAMES = _KEPT_WINDOWS * HOP_FRAMES

# A window's record. The autocorrelation fills the rest.
_FLAGS, _POWER, _MF_HZ, _LOW_MOMENT, _HIGH_MOMENT, _FIRST_LAG = range(6)
_RECORD_SIZE = _FIRST_LAG + ORDER + 1


class History:
    """Rings of frame energies and window records. Window ``n`` is centred on hop ``n + 1``."""

    def __init__(self, layout: Layout) -> None:
        self._frame_samples = layout.frame_samples
        self._energies = singles(_KEPT_FRAMES)
        self._records = singles(_KEPT_WINDOWS * _RECORD_SIZE)
        self._frame_count = 0
        self._window_count = 0
        self._first_dimitrov: float | None = None

    def add_frame(self, energy: float) -> None:
        self._energies[self._frame_count % _KEPT_FRAMES] = energy
        self._frame_count += 1

    def energies(self, start_frame: int, end_frame: int) -> list[float]:
        first, stop = start_frame % _KEPT_FRAMES, (end_frame - 1) % _KEPT_FRAMES + 1
        ring = self._energies
        return list(ring[first:stop]) if first < stop else list(ring[first:]) + list(ring[:stop])

    def add_window(self, flags: int, power: float, spectrum: Spectrum, lags: Array) -> None:
        record = self._next_record()
        measures = [flags, power, spectrum.mf_hz, spectrum.low_moment, spectrum.high_moment]
        for field, value in enumerate(measures + lags.tolist()):
            record[field] = value

    def add_silent_window(self, flags: int) -> None:
        record = self._next_record()
        record[_FLAGS], record[_POWER] = flags, 0

    def summarise(self, start_frame: int, end_frame: int, starts_set: bool) -> ChannelRepetition:
        """EA over the span; MF and Dimitrov's index from its windows, weighted by their power;
        and the poles of the most active window."""
        if starts_set:
            self._first_dimitrov = None
        start_frame = max(start_frame, self._frame_count - _KEPT_FRAMES + HOP_FRAMES)
        energies = self.energies(start_frame, end_frame)
        ea = math.sqrt(sum(energies) / (len(energies) * self._frame_samples))

        records, flags = self._trusted_records(start_frame, end_frame)
        power = sum(record[_POWER] for record in records)
        if not power > 0:
            return ChannelRepetition(
                None, None if flags & (GAP | SLIGHT_GAP) else ea, None, None, flags
            )

        def weighted_mean(field: int) -> float:
            return float(sum(r[_POWER] * r[field] for r in records) / power)

        dimitrov = weighted_mean(_LOW_MOMENT) / weighted_mean(_HIGH_MOMENT)
        if self._first_dimitrov is None and not flags:
            self._first_dimitrov = dimitrov
        most_active = max(records, key=lambda record: record[_POWER])
        return ChannelRepetition(
            fit_poles(list(most_active[_FIRST_LAG:])),
            ea,
            weighted_mean(_MF_HZ),
            None if self._first_dimitrov is None else dimitrov / self._first_dimitrov,
            flags,
        )

    def _trusted_records(self, start_frame: int, end_frame: int) -> "tuple[list[Record], int]":
        """The span's unflagged windows if they are at least half; else all, with their flags."""
        last = min(max(end_frame // HOP_FRAMES - 1, 0), self._window_count - 1)
        first = max(min((start_frame - 1) // HOP_FRAMES, last), 0)
        records = [self._record(number) for number in range(first, last + 1)]
        clean = [record for record in records if not record[_FLAGS]]
        if 2 * len(clean) >= len(records):
            return clean, 0
        flags = 0
        for record in records:
            flags |= int(record[_FLAGS])
        return records, flags

    def _next_record(self) -> "Record":
        self._window_count += 1
        return self._record(self._window_count - 1)

    def _record(self, window_number: int) -> "Record":
        start = window_number % _KEPT_WINDOWS * _RECORD_SIZE
        return self._records[start : start + _RECORD_SIZE]
