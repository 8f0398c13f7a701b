"""The checks that make a window doubtful: on the raw counts, and on the filtered signal."""

import math
from array import array

from ..arrays import Array, elements, greatest, least, np, total
from ..summaries import CLIPPED, FLAT, GAP, LEAD_OFF, SLIGHT_GAP
from .layout import WINDOW_FRAMES, Layout

# Clipping of 1 % of samples lowers EA by 1 % and leaves the median frequency alone.
_CLIPPED_SHARE = 0.01
# Some radio sensors drop samples in every second. Up to a tenth lowers EA by about 5 % at most.
_SLIGHT_GAP_SHARE = 0.1
_FLAT_FRAMES = 4
# Motion and heartbeats lie below this; even an exhausted muscle's median frequency lies above.
_SLOWEST_MUSCLE_HZ = 28.0


class Intake:
    """Makes one channel's counts fit to filter, and remembers what was wrong with them."""

    def __init__(self, layout: Layout, rails: tuple[float, float] | None) -> None:
        self._frame_inputs = layout.frame_inputs
        self._rails = rails or (-math.inf, math.inf)
        self._offset: float | None = None
        self._last_count = 0.0
        # One entry for each frame of the latest window, by frame number modulo its length.
        self._flags = bytearray(WINDOW_FRAMES)
        self._clipped_inputs = [0] * WINDOW_FRAMES
        self._missing_inputs = array("H", [0] * WINDOW_FRAMES)
        self._unusable = bytearray(WINDOW_FRAMES)

    def admit(self, counts: Array, first_slot: int, lead_off: bool) -> None:
        """Check whole frames, then fill their gaps and remove the offset, in place."""
        size = self._frame_inputs
        slots = range(first_slot, first_slot + len(counts) // size)
        for slot in slots:
            self._flags[slot] = LEAD_OFF if lead_off else 0
            self._unusable[slot] = lead_off
            self._missing_inputs[slot] = 0
        if not math.isfinite(total(counts)):
            if self._offset is None:
                self._start_from_first_present(counts)
            for k, slot in enumerate(slots):
                self._fill_gaps(counts[k * size : (k + 1) * size], slot)
        elif self._offset is None:
            self._offset = float(counts[0])
        self._last_count = elements(counts)[-1]

        frames = counts.reshape((len(slots), size))
        lows, highs = least(frames, axis=1).tolist(), greatest(frames, axis=1).tolist()
        low_rail, high_rail = self._rails
        for k, slot in enumerate(slots):
            self._clipped_inputs[slot] = 0
            if self._unusable[slot]:
                continue
            if lows[k] == highs[k]:
                self._flags[slot] |= FLAT
            if lows[k] <= low_rail or highs[k] >= high_rail:
                frame = frames[k]
                at_rails = np.sum(frame <= low_rail) + np.sum(frame >= high_rail)
                self._clipped_inputs[slot] = int(at_rails)
        # Starting from the first count, not from zero, keeps a large electrode offset from
        # striking the high-pass as a step.
        counts -= self._offset or 0.0

    def is_usable(self, slot: int) -> bool:
        return not self._unusable[slot]

    def is_silent(self) -> bool:
        """Whether the window holds nothing but constant or made-up counts."""
        return all(self._flags[k] & FLAT or self._unusable[k] for k in range(WINDOW_FRAMES))

    def window_flags(self) -> int:
        flags = flat_frames = 0
        for frame_flags in self._flags:
            flags |= frame_flags & ~FLAT
            flat_frames += bool(frame_flags & FLAT)
        if flat_frames >= _FLAT_FRAMES:
            flags |= FLAT
        inputs = WINDOW_FRAMES * self._frame_inputs
        if sum(self._clipped_inputs) > _CLIPPED_SHARE * inputs:
            flags |= CLIPPED
        if missing := sum(self._missing_inputs):
            flags |= GAP if missing > _SLIGHT_GAP_SHARE * inputs else SLIGHT_GAP
        return flags

    def _start_from_first_present(self, counts: Array) -> None:
        first = float(counts[int(np.argmax(np.isfinite(counts)))])
        if math.isfinite(first):
            self._offset = self._last_count = first

    def _fill_gaps(self, frame: Array, slot: int) -> None:
        """Hold the last count over missing ones, so that NaN never enters a filter's state."""
        present = np.isfinite(frame)
        missing = len(frame) - int(np.sum(present))
        self._missing_inputs[slot] = missing
        self._unusable[slot] |= 2 * missing > len(frame)
        if missing == len(frame):
            frame[:] = self._last_count
            return
        for k in range(len(frame) if missing else 0):
            if not present[k]:
                frame[k] = frame[k - 1] if k else self._last_count
        self._last_count = float(frame[-1])


def is_too_slow_for_muscle(mf_hz: float) -> bool:
    return mf_hz < _SLOWEST_MUSCLE_HZ


def has_artefact(window: Array, frame_energies: list[float]) -> bool:
    """Whether a spike, a knock or a heartbeat outweighs the muscle in a window."""
    return _has_spike(window, frame_energies) or _has_lone_burst(frame_energies)


def _has_spike(window: Array, frame_energies: list[float]) -> bool:
    # A contraction that starts at the window's edge also has a tall peak, but shares its frame
    # with many others.
    peak_energy = float(max(greatest(window), -least(window))) ** 2
    return peak_energy > 0.06 * sum(frame_energies) and peak_energy > 0.3 * max(frame_energies)


def _has_lone_burst(frame_energies: list[float]) -> bool:
    # Over within 0.2 s and holding most of the window's energy: no contraction is so brief.
    loudest = max(frame_energies)
    k = frame_energies.index(loudest)
    if not 2 <= k < len(frame_energies) - 2:
        return False
    brief = loudest > 10 * max(frame_energies[k - 2], frame_energies[k + 2])
    return brief and sum(frame_energies[k - 1 : k + 2]) > 0.6 * sum(frame_energies)
