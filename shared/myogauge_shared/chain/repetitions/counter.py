"""One series of repetitions from any number of channels."""

from .bursts import RHYTHMIC, BurstFinder
from .usual import Span

# A channel that swings this many times less than another does not lead the count.
_OUTCLASSED = 2.0


class RepetitionCounter:
    """Finds bursts in every channel, and counts those of the one that leads.

    Adding channels up would let a noisy one or an antagonist fill the valleys.

    Attributes:
        reach_frames: How long ago a repetition can have started when it is reported.
    """

    def __init__(self, frame_s: float, channel_count: int) -> None:
        self._finders = [BurstFinder(frame_s) for _ in range(channel_count)]
        self.reach_frames = self._finders[0].reach_frames
        self._leader: BurstFinder | None = None
        self._previous_starts = [0] * channel_count
        self._frame_count = self._last_end = 0

    def push(self, levels: list[float]) -> "Span | None":
        """Take one frame's levels, NaN where unusable. Returns a repetition that just ended."""
        span, channel = None, 0
        while channel < len(levels):  # A for loop would put this call's frame on the heap.
            burst = self._finders[channel].push(self._frame_count, levels[channel])
            if burst and not span and self._counts(channel, burst):
                span = burst
            channel += 1
        self._frame_count += 1
        return span

    def finish(self) -> "Span | None":
        """The repetition that the recording's end cut short, if any."""
        for channel, finder in enumerate(self._finders):
            burst = finder.finish(self._frame_count)
            if burst and self._counts(channel, burst):
                return burst
        return None

    def note_hum_removed(self, channel: int) -> None:
        """A fall in this channel just now is the notches' doing, not the end of a repetition."""
        self._finders[channel].hum_removed_frame = self._frame_count

    def _counts(self, channel: int, burst: Span) -> bool:
        leader_missed_one = self._previous_starts[channel] > self._last_end
        self._previous_starts[channel] = burst.start_frame
        if burst.peak_frame < self._last_end:
            return False
        if self._may_lead(self._finders[channel], leader_missed_one):
            self._leader = self._finders[channel]
        elif not leader_missed_one:
            return False
        burst.start_frame = max(burst.start_frame, self._last_end)
        burst.streak = max(finder.ripples.streak for finder in self._finders)
        self._last_end = burst.end_frame
        return True

    def _may_lead(self, finder: BurstFinder, leader_missed_one: bool) -> bool:
        """Keeping time outranks swinging far, which artefacts do too."""
        leader = self._leader
        if finder is leader:
            return True
        if leader and max(finder.streak(), leader.streak()) >= RHYTHMIC:
            if leader.streak() > finder.streak():
                return False
            if leader_missed_one and finder.streak() > leader.streak():
                return True
        least = max(other.height() for other in self._finders) / _OUTCLASSED
        return finder.height() >= least and (not leader or leader.height() < least)
