"""One count of repetitions and sets from any number of channels."""

from .bursts import LONGEST_S, Burst, BurstFinder

# A channel that swings this many times less than another does not lead the count.
_OUTCLASSED = 2.0


class Span:
    """One repetition. Sets and repetitions count from 1; ``end_frame`` is exclusive."""

    def __init__(self, set_number: int, number: int, start_frame: int, end_frame: int) -> None:
        self.set_number = set_number
        self.number = number
        self.start_frame = start_frame
        self.end_frame = end_frame


class RepetitionCounter:
    """Finds bursts in every channel, and counts those of the one that leads.

    Adding channels up would let a noisy one or an antagonist fill the valleys.

    Attributes:
        reach_frames: How long ago a repetition can have started when it is reported.
    """

    def __init__(self, frame_s: float, channel_count: int) -> None:
        self._set_pause_frames = int(LONGEST_S / frame_s)
        self._finders = [BurstFinder(frame_s) for _ in range(channel_count)]
        self.reach_frames = self._finders[0].reach_frames
        self._leader: BurstFinder | None = None
        self._previous_starts = [0] * channel_count
        self._frame_count = 0
        self._last = Span(0, 0, 0, 0)

    def push(self, levels: list[float]) -> "Span | None":
        """Take one frame's levels, NaN where unusable. Returns a repetition that just ended."""
        span = None
        for channel in range(len(levels)):
            burst = self._finders[channel].push(self._frame_count, levels[channel])
            if burst and not span:
                span = self._count(channel, burst)
        self._frame_count += 1
        return span

    def finish(self) -> "Span | None":
        """The repetition that the recording's end cut short, if any."""
        for channel, finder in enumerate(self._finders):
            burst = finder.finish(self._frame_count)
            span = self._count(channel, burst) if burst else None
            if span:
                return span
        return None

    def restart(self) -> None:
        """Forget the levels so far, but keep the numbering of frames and repetitions."""
        for finder in self._finders:
            finder.restart(self._frame_count)
        self._leader = None

    def _count(self, channel: int, burst: Burst) -> "Span | None":
        last = self._last
        leader_missed_one = self._previous_starts[channel] > last.end_frame
        self._previous_starts[channel] = burst.start
        if burst.peak < last.end_frame:
            return None
        if not (leader_missed_one or self._may_lead(self._finders[channel])):
            return None
        self._leader = self._finders[channel]
        start = max(burst.start, last.end_frame)
        if last.number and start - last.end_frame < self._set_pause_frames:
            self._last = Span(last.set_number, last.number + 1, start, burst.end)
        else:
            self._last = Span(last.set_number + 1, 1, start, burst.end)
        return self._last

    def _may_lead(self, finder: BurstFinder) -> bool:
        if finder is self._leader:
            return True
        least = max(other.strength() for other in self._finders) / _OUTCLASSED
        return finder.strength() >= least and (not self._leader or self._leader.strength() < least)
