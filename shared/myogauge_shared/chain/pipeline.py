"""The chain's clockwork: it cuts blocks into hops and runs every channel through each."""

from ..arrays import Array, np
from ..settings import Input, Settings, check_front_end
from ..summaries import RepetitionSummary, SetSummary, WindowSummary
from .channel import ChannelProcessor
from .history import History
from .layout import HOP_FRAMES, WINDOW_FRAMES, Layout
from .repetitions import RepetitionCounter, Span
from .sets import SetReader
from .verdicts import Verdicts
from .workspace import Workspace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from .hold_forecaster import ForceSensor

    Work = Iterator[WindowSummary | RepetitionSummary | None]

# Roughly what one channel's work costs the wearable, in instructions, and when to yield.
_COST_PER_INPUT = 900
_COST_PER_FRAME_COUNTED = 18_000
_COST_PER_BURST = 120_000
_COST_PER_WINDOW_SAMPLE = 820
_COST_PER_VERDICT = 60_000
_COST_PER_READING = 60_000
_COST_PER_REPETITION = 620_000
_MOST_COST_BETWEEN_YIELDS = 2_000_000


class Chain:
    """Turns blocks of ADC counts into summaries. Results do not depend on the blocks' sizes.

    ``feed`` and ``finish`` are generators. They yield each summary, and None whenever the
    wearable's main loop is due a turn. Exhaust one before starting the next.

    Raises:
        SettingsError: The rate, the band or the number of channels is out of range, or the
            profile does not suit the channels.
    """

    def __init__(
        self,
        settings: Settings,
        rate_hz: float,
        inputs: list[Input],
        force: "ForceSensor | None" = None,
    ) -> None:
        check_front_end(settings, rate_hz, len(inputs))
        layout = Layout(rate_hz, settings.band_hz)
        workspace = Workspace(layout, inputs)
        self.frame_inputs = layout.frame_inputs
        self.decimation = layout.decimation
        self._window_cost = _COST_PER_WINDOW_SAMPLE * layout.fft_size
        self._cost_since_yield = 0
        self._counter = None
        if settings.task == "reps":
            self._counter = RepetitionCounter(layout.frame_s, len(inputs))
        self._sets = SetReader(inputs, layout, holds_only=not self._counter)
        reach_frames = self._counter.reach_frames if self._counter else WINDOW_FRAMES
        self._channels = [
            ChannelProcessor(settings, source, workspace, History(layout, reach_frames))
            for source in inputs
        ]
        # A forecast's code takes heap, so it is imported only when it is needed.
        self._hold = self._reps = None
        if settings.model and self._counter:
            from ..forecasts.reps import RepsForecaster

            self._reps = RepsForecaster(settings.model, rate_hz, len(inputs))
        elif settings.model or settings.profile:
            from .hold_forecaster import HoldForecaster

            self._hold = HoldForecaster(settings, layout, inputs, force)
        self._verdicts = [] if self._hold else [Verdicts(settings, layout, i) for i in inputs]
        self._frame_count = 0
        self._leftovers: list[Array] = []

    def feed(self, blocks: list[Array], lead_off: int = 0) -> "Work":
        """Take the next counts: one dense float array a channel, which may be overwritten.

        NaN is a missing sample. ``lead_off`` has a bit for each channel whose electrode is off.
        """
        if self._leftovers:
            blocks = [np.concatenate(parts) for parts in zip(self._leftovers, blocks)]
        start, size = 0, len(blocks[0])
        while size - start >= self.frame_inputs:
            to_hop_end = HOP_FRAMES - self._frame_count % HOP_FRAMES
            frame_count = min(to_hop_end, (size - start) // self.frame_inputs)
            stop = start + frame_count * self.frame_inputs
            parts = [block[start:stop] for block in blocks]
            yield from self.feed_frames(parts.__getitem__, frame_count, lead_off)
            start = stop
        self._leftovers = [block[start:].copy() for block in blocks] if start < size else []

    def feed_frames(
        self, counts_of: "Callable[[int], Array]", frame_count: int, lead_off: int
    ) -> "Work":
        """``feed`` for whole frames that end no later than the hop.

        Each channel's counts are asked for only when they are needed, so that all channels can
        share one array. Any counts beyond ``frame_count`` frames are ignored.
        """
        if not frame_count:
            return
        self._cost_since_yield = 0
        size = frame_count * self.frame_inputs
        for k, channel in enumerate(self._channels):
            if self._must_yield_before(_COST_PER_INPUT * size):
                yield None
            counts = counts_of(k)
            if len(counts) > size:
                counts = counts[:size]
            channel.add_frames(counts, frame_count, bool(lead_off >> k & 1))
        self._frame_count += frame_count
        if self._counter:
            for frame in range(frame_count):
                if self._must_yield_before(_COST_PER_FRAME_COUNTED * len(self._channels)):
                    yield None
                span = self._counter.push([channel.levels[frame] for channel in self._channels])
                if span and self._sets.admit(span):
                    yield from self._summarise(span)
        if self._frame_count % HOP_FRAMES == 0 and self._frame_count >= WINDOW_FRAMES:
            yield from self._measure_windows()

    def latest(self, channel: int, sample_count: int) -> Array:
        """The end of a channel's filtered, decimated signal: at most what was fed last.

        It is valid until the chain is next used, and may be overwritten.
        """
        return self._channels[channel].latest(sample_count * self.decimation // self.frame_inputs)

    def finish(self) -> "Work":
        """Close a repetition that the recording's end cut short."""
        span = self._counter.finish() if self._counter else None
        if span and self._sets.admit(span):
            yield from self._summarise(span)

    def last_sets(self) -> tuple[SetSummary, ...]:
        """After ``finish``: the final readings that no window has carried."""
        return self._sets.close()

    def _must_yield_before(self, cost: int) -> bool:
        is_due = self._cost_since_yield + cost > _MOST_COST_BETWEEN_YIELDS
        self._cost_since_yield = cost if is_due else self._cost_since_yield + cost
        return is_due

    def _measure_windows(self) -> "Work":
        windows = []
        for channel in self._channels:
            if self._must_yield_before(self._window_cost):
                yield None
            mains_hz = channel.mains_hz
            windows.append(channel.measure_window())
            if channel.mains_hz != mains_hz:  # Starting the notches costs as much again.
                self._cost_since_yield += self._window_cost
        if self._must_yield_before(_COST_PER_VERDICT * len(windows)):
            yield None
        for window, verdicts in zip(windows, self._verdicts):
            verdicts.add_window(window, self._sets.is_holding())
        for k, channel in enumerate(self._channels):
            if self._counter and channel.hum_was_misleading:
                self._counter.note_hum_removed(k)
        summary = WindowSummary((self._frame_count - HOP_FRAMES) * self.frame_inputs, windows)
        if self._hold:
            self._hold.complete(summary)
        if self._must_yield_before(_COST_PER_READING * len(windows)):
            yield None
        summary.sets = self._sets.add_window(summary)
        yield summary

    def _summarise(self, span: Span) -> "Work":
        # Every channel may just have closed a burst of its own.
        self._cost_since_yield += _COST_PER_BURST * len(self._channels)
        starts_set = span.number == 1
        repetitions = []
        for channel, verdicts in zip(self._channels, self._verdicts):
            if self._must_yield_before(_COST_PER_REPETITION):
                yield None
            repetition = channel.history.summarise(span.start_frame, span.end_frame, starts_set)
            verdicts.add_repetition(repetition, starts_set)
            repetitions.append(repetition)
        summary = RepetitionSummary(
            span.set_number,
            span.number,
            span.start_frame * self.frame_inputs,
            span.end_frame * self.frame_inputs,
            repetitions,
        )
        self._sets.add_repetition(summary)
        if self._reps:
            self._reps.complete(summary)
        yield summary
