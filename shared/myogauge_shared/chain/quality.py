"""The checks that make a window doubtful: on the raw counts, and on the filtered signal."""

import math
from array import array

from ..arrays import Array, Items, elements, np, packed, shortcuts, zeros
from ..summaries import CLIPPED, FLAT, GAP, LEAD_OFF, SLIGHT_GAP
from .layout import WINDOW_FRAMES, Layout

# Clipping of 1 % of samples lowers EA by 1 % and leaves the median frequency alone.
_CLIPPED_SHARE = 0.01
# Some radio sensors drop samples in every second. Up to a tenth lowers EA by about 5 % at most.
_SLIGHT_GAP_SHARE = 0.1
_FLAT_FRAMES = 4
# Motion and heartbeats lie below this; even an exhausted muscle's median frequency lies above.
_SLOWEST_MUSCLE_HZ = 28.0

# What is counted in each hop. The earlier hop's tallies follow the latest's.
_LEAD_OFF_FRAMES, _CONSTANT_FRAMES, _SILENT_FRAMES, _CLIPPED_INPUTS, _MISSING_INPUTS = range(5)
_TALLIES = 5


@packed
class _Counts:
    low_rail = -math.inf
    high_rail = math.inf
    last = 0.0


class InputCheck:
    """Makes one channel's counts fit to filter, and tallies what was wrong with them."""

    def __init__(self, layout: Layout, rails: tuple[float, float] | None) -> None:
        self._frame_inputs = layout.frame_inputs
        self._counts = _Counts()
        if rails:
            self._counts.low_rail, self._counts.high_rail = rails
        self._offset = zeros(1)
        self._has_offset = False
        self._tallies = array("H", [0] * 2 * _TALLIES)

    def start_hop(self) -> None:
        tallies = self._tallies
        for k in range(_TALLIES):
            tallies[_TALLIES + k], tallies[k] = tallies[k], 0

    def admit(self, counts: Array, lead_off: bool) -> int:
        """Check whole frames, then fill their gaps and remove the offset, in place.

        Returns a bit for each frame that is unusable.
        """
        items = elements(counts)
        unusable = 0
        if lead_off or not self._is_within_rails(counts) or self._may_be_flat(items):
            unusable = self._inspect(counts, lead_off)
        self._counts.last = items[-1]
        # Starting from the first count, not from zero, keeps a large electrode offset from
        # striking the high-pass as a step.
        counts -= self._offset
        return unusable

    def is_silent(self) -> bool:
        """Whether the window holds nothing but constant or made-up counts."""
        return self._in_window(_SILENT_FRAMES) == WINDOW_FRAMES

    def window_flags(self) -> int:
        if not any(self._tallies):
            return 0
        flags = LEAD_OFF if self._in_window(_LEAD_OFF_FRAMES) else 0
        if self._in_window(_CONSTANT_FRAMES) >= _FLAT_FRAMES:
            flags |= FLAT
        inputs = WINDOW_FRAMES * self._frame_inputs
        if self._in_window(_CLIPPED_INPUTS) > _CLIPPED_SHARE * inputs:
            flags |= CLIPPED
        if missing := self._in_window(_MISSING_INPUTS):
            flags |= GAP if missing > _SLIGHT_GAP_SHARE * inputs else SLIGHT_GAP
        return flags

    def _in_window(self, tally: int) -> int:
        return self._tallies[tally] + self._tallies[_TALLIES + tally]

    def _is_within_rails(self, counts: Array) -> bool:
        """Also false if a count is missing, and for the first counts of all."""
        low, high = shortcuts.bounds(counts)
        return self._has_offset and self._counts.low_rail < low and high < self._counts.high_rail

    def _may_be_flat(self, items: Items) -> bool:
        size = self._frame_inputs
        for start in range(0, len(items), size):
            if items[start] == items[start + size // 2] == items[start + size - 1]:
                return True
        return False

    def _inspect(self, counts: Array, lead_off: bool) -> int:
        """The costly checks, frame by frame."""
        if not self._has_offset:
            first = float(counts[int(np.argmax(np.isfinite(counts)))])
            if math.isfinite(first):
                self._offset[0] = self._counts.last = first
                self._has_offset = True
        frames = counts.reshape((len(counts) // self._frame_inputs, self._frame_inputs))
        unusable = 0
        if not math.isfinite(shortcuts.total(counts)):
            for k in range(len(frames)):
                unusable |= (2 * self._fill_gaps(frames[k]) > self._frame_inputs) << k
        if lead_off:
            self._tallies[_LEAD_OFF_FRAMES] += len(frames)
            unusable = (1 << len(frames)) - 1
        self._tally_extremes(frames, unusable)
        return unusable

    def _fill_gaps(self, frame: Array) -> int:
        """Hold the last count over missing ones, so that NaN never enters a filter's state."""
        present = np.isfinite(frame)
        missing = len(frame) - int(np.sum(present))
        self._tallies[_MISSING_INPUTS] += missing
        items = elements(frame)
        if missing == len(frame):
            frame[:] = self._counts.last
        elif missing:
            for k, is_present in enumerate(elements(present)):
                if not is_present:
                    items[k] = items[k - 1] if k else self._counts.last
        self._counts.last = items[-1]
        return missing

    def _tally_extremes(self, frames: Array, unusable: int) -> None:
        lows = shortcuts.least(frames, axis=1).tolist()
        highs = shortcuts.greatest(frames, axis=1).tolist()
        low_rail, high_rail = self._counts.low_rail, self._counts.high_rail
        tallies = self._tallies
        for k in range(len(lows)):
            if unusable >> k & 1:
                tallies[_SILENT_FRAMES] += 1
                continue
            if lows[k] == highs[k]:
                tallies[_CONSTANT_FRAMES] += 1
                tallies[_SILENT_FRAMES] += 1
            if lows[k] <= low_rail or highs[k] >= high_rail:
                frame = frames[k]
                at_rails = np.sum(frame <= low_rail) + np.sum(frame >= high_rail)
                tallies[_CLIPPED_INPUTS] += int(at_rails)


def is_too_slow_for_muscle(mf_hz: float) -> bool:
    return mf_hz < _SLOWEST_MUSCLE_HZ


def has_artefact(window: Array, frame_energies: list[float]) -> bool:
    """Whether a spike, a knock or a heartbeat outweighs the muscle in a window."""
    return _has_spike(window, frame_energies) or _has_lone_burst(frame_energies)


def _has_spike(window: Array, frame_energies: list[float]) -> bool:
    # A contraction that starts at the window's edge also has a tall peak, but shares its frame
    # with many others.
    peak_energy = float(max(shortcuts.greatest(window), -shortcuts.least(window))) ** 2
    return peak_energy > 0.3 * max(frame_energies) and peak_energy > 0.06 * sum(frame_energies)


def _has_lone_burst(frame_energies: list[float]) -> bool:
    # Over within 0.2 s and holding most of the window's energy: no contraction is so brief.
    loudest = max(frame_energies)
    k = frame_energies.index(loudest)
    if not 2 <= k < len(frame_energies) - 2:
        return False
    brief = loudest > 10 * max(frame_energies[k - 2], frame_energies[k + 2])
    return brief and sum(frame_energies[k - 1 : k + 2]) > 0.6 * sum(frame_energies)
