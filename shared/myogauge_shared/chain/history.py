"""The last few seconds of one channel, as features, from which a repetition is summarised.

A repetition's bounds are known only after it ends. Keeping its samples until then would take
80 kB a channel; keeping what each frame and window measured takes 2.4 kB.
"""

import math

from ..arrays import Items, packed, single_items
from ..summaries import GAP, SLIGHT_GAP, ChannelRepetition
from .layout import HOP_FRAMES, WINDOW_FRAMES, Layout
from .poles import ORDER, fit_poles
from .spectrum import Spectrometer

# A window's record. The autocorrelation fills the rest.
_FLAGS, _POWER, _MF_HZ, _LOW_MOMENT, _HIGH_MOMENT, _FIRST_LAG = range(6)
_RECORD_SIZE = _FIRST_LAG + ORDER + 1


@packed
class _First:
    """The set's first unflagged repetition. Zero until there is one."""

    dimitrov = 0.0


class History:
    """Rings of frame energies and window records. Window ``n`` is centred on hop ``n + 1``.

    ``reach_frames`` is how long ago a repetition can have started when it is reported.
    Without repetitions, ``WINDOW_FRAMES`` is enough.
    """

    def __init__(self, layout: Layout, reach_frames: int) -> None:
        self._frame_samples = layout.frame_samples
        # Up to a hop more is filtered before the counter sees any of it.
        kept_hops = (reach_frames + 2 * HOP_FRAMES - 2) // HOP_FRAMES
        self._energies = single_items(kept_hops * HOP_FRAMES)
        self._records = single_items((kept_hops - 1) * _RECORD_SIZE)
        self.frame_count = 0
        self._window_count = 0
        self._first = _First()

    def add_frames(self, root_energies: Items) -> None:
        """Take frames that end no later than the hop."""
        slot = self.frame_count % len(self._energies)
        for root in root_energies:
            self._energies[slot] = root * root
            slot += 1
        self.frame_count += len(root_energies)

    def window_energies(self) -> list[float]:
        """Of the latest window's frames."""
        earlier, later = self._span(self.frame_count - WINDOW_FRAMES, self.frame_count)
        return list(earlier) + list(later) if later else list(earlier)

    def add_window(self, flags: int, power: float, spectrum: Spectrometer, lags: Items) -> None:
        record = self._next_record()
        record[_FLAGS], record[_POWER], record[_MF_HZ] = flags, power, spectrum.mf_hz
        record[_LOW_MOMENT], record[_HIGH_MOMENT] = spectrum.moments()
        for k in range(ORDER + 1):
            record[_FIRST_LAG + k] = lags[k]

    def add_silent_window(self, flags: int) -> None:
        record = self._next_record()
        record[_FLAGS], record[_POWER] = flags, 0

    def summarise(self, start_frame: int, end_frame: int, starts_set: bool) -> ChannelRepetition:
        """EA over the span; MF and Dimitrov's index from its windows, weighted by their power;
        and the poles of the most active window."""
        if starts_set:
            self._first.dimitrov = 0.0
        energy = sum(sum(part) for part in self._span(start_frame, end_frame))
        ea = math.sqrt(energy / ((end_frame - start_frame) * self._frame_samples))

        records, flags = self._trusted_records(start_frame, end_frame)
        power = sum(record[_POWER] for record in records)
        if not power > 0:
            return ChannelRepetition(
                None, None if flags & (GAP | SLIGHT_GAP) else ea, None, None, flags
            )

        def weighted_mean(field: int) -> float:
            return float(sum(r[_POWER] * r[field] for r in records) / power)

        dimitrov = weighted_mean(_LOW_MOMENT) / weighted_mean(_HIGH_MOMENT)
        if not (self._first.dimitrov or flags):
            self._first.dimitrov = dimitrov
        most_active = max(records, key=lambda record: record[_POWER])
        return ChannelRepetition(
            fit_poles(list(most_active[_FIRST_LAG:])),
            ea,
            weighted_mean(_MF_HZ),
            dimitrov / self._first.dimitrov if self._first.dimitrov else None,
            flags,
        )

    def _span(self, start_frame: int, end_frame: int) -> tuple[Items, Items]:
        """The frames' energies up to the ring's end, and any from its start."""
        ring = self._energies
        first = start_frame % len(ring)
        stop = first + end_frame - start_frame
        return ring[first:stop], ring[: max(stop - len(ring), 0)]

    def _trusted_records(self, start_frame: int, end_frame: int) -> tuple[list[Items], int]:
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

    def _next_record(self) -> Items:
        self._window_count += 1
        return self._record(self._window_count - 1)

    def _record(self, window_number: int) -> Items:
        start = window_number * _RECORD_SIZE % len(self._records)
        return self._records[start : start + _RECORD_SIZE]
