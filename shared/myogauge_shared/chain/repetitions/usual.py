"""What one channel's repetitions have been like, and whether a burst is another. In steps."""

from .envelope import ratio, steps
from .rhythm import Beat

# Up to this many bursts may be only twitches, or the weight being handled.
MOST_STRAY = 2
# They are if the work beside them has this many times their energy.
DWARFED = steps(8.0)
# A burst under these shares of the usual is the lowering phase, or a fidget.
_LEAST_PEAK = steps(0.4)
_LEAST_ENERGY = steps(0.33)
_LEAST_ENERGY_IF_EARLY = steps(0.5)
# Less is asked of one that comes when a repetition is expected and lasts about as long.
_LEAST_PEAK_IF_EXPECTED = steps(0.25)
_LEAST_ENERGY_IF_EXPECTED = steps(0.18)
_ALIKE_PERCENT = 60
# Lowering follows lifting sooner than this, in percent of the usual duration.
_APART_PERCENT = 60
# Each refusal lowers the usual by this, so that a strong effort cannot hide the set after it.
_LOWERING = steps(0.85)
# No burst counts as more than this many times the usual.
_FURTHEST_RISE = steps(4.0)
# The usual values move by one part in this many towards the latest repetition's.
_LEARNING_PARTS = 3


class Span:
    """The frames of one burst or repetition. ``end_frame`` is exclusive.

    Attributes:
        depth: How far its peak stands above the higher of its two valleys.
        streak: How many of the latest ripples came in rhythm, in the channel where most did.
        set_number, number: From 1, once a ``BoutFinder`` has admitted it.
    """

    def __init__(self, start_frame: int, end_frame: int) -> None:
        self.start_frame = self.peak_frame = start_frame
        self.end_frame = end_frame
        self.peak = self.depth = self.energy = self.streak = self.set_number = self.number = 0


class Usual:
    """Running means over a set. They mean nothing while ``count`` is zero."""

    def __init__(self) -> None:
        self.beat = Beat()
        self.count = self.depth = self.last_end = 0
        self._peak = self._energy = self._frames = self._swing = 0

    def height(self) -> float:
        """From valley to peak, in the unit of the channel's levels."""
        return ratio(self._peak) - ratio(self._peak - self._swing)

    def is_high_enough(self, frame: int, value: int) -> bool:
        least = _LEAST_PEAK_IF_EXPECTED if self._expects(frame, frame) else _LEAST_PEAK
        return value - self._peak > least

    def accept(self, burst: Span, swing: int) -> bool:
        """Learn from a burst. Returns whether it is as much as a repetition."""
        if self.count <= MOST_STRAY and burst.energy - self._energy > DWARFED:
            self.count = 0
        if not self.count:
            self.beat.start(burst.peak_frame)
            self._peak, self._energy, self._swing = burst.peak, burst.energy, swing
            # One burst says little of the valleys to come: it may have been taking up the weight.
            self.depth = burst.depth * 2 // 3
            self._frames = burst.end_frame - burst.start_frame
        elif self._is_enough(burst):
            self._learn(burst, swing)
        else:
            if burst.peak - self._peak > _LEAST_PEAK or self._is_apart(burst.start_frame):
                self._energy += _LOWERING
                self._peak += _LOWERING
            return False
        self.count += 1
        self.last_end = burst.end_frame
        return True

    def _is_apart(self, start_frame: int) -> bool:
        return 100 * (start_frame - self.last_end) > _APART_PERCENT * self._frames

    def _expects(self, start_frame: int, peak_frame: int) -> bool:
        return self.beat.is_on_time(peak_frame) or self._is_apart(start_frame)

    def _is_enough(self, burst: Span) -> bool:
        frames, energy = burst.end_frame - burst.start_frame, burst.energy - self._energy
        is_alike = 100 * min(frames, self._frames) > _ALIKE_PERCENT * max(frames, self._frames)
        if is_alike and self._expects(burst.start_frame, burst.peak_frame):
            return energy >= _LEAST_ENERGY_IF_EXPECTED
        least = _LEAST_ENERGY_IF_EARLY if self.beat.is_early(burst.peak_frame) else _LEAST_ENERGY
        return energy >= least and burst.peak - self._peak >= _LEAST_PEAK

    def _learn(self, burst: Span, swing: int) -> None:
        self.beat.add(burst.peak_frame)
        self._peak += min(burst.peak - self._peak, _FURTHEST_RISE) // _LEARNING_PARTS
        self._energy += min(burst.energy - self._energy, 2 * _FURTHEST_RISE) // _LEARNING_PARTS
        self._frames += (burst.end_frame - burst.start_frame - self._frames) // _LEARNING_PARTS
        self._swing += (swing - self._swing) // _LEARNING_PARTS
        self.depth += (burst.depth - self.depth) // _LEARNING_PARTS
