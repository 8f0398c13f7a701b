"""The chain's clockwork: it cuts blocks into hops and runs every channel through each."""

from ..arrays import Array, np
from ..settings import Input, Settings, check_front_end
from ..summaries import RepetitionSummary, WindowSummary
from .channel import Channel
from .layout import HOP_FRAMES, WINDOW_FRAMES, Layout
from .poles import Autocorrelator
from .repetitions import RepetitionCounter, Span
from .spectrum import Spectrometer
from .verdicts import Verdicts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Protocol

    from ..forecasts.forecaster import HoldForecaster, RepsForecaster

    Work = Iterator[WindowSummary | RepetitionSummary | None]

    class ForceSensor(Protocol):
        input: Input

        def mean(self, start_index: int, stop_index: int) -> float:
            """In its unit, over the latest hop's samples. NaN if there is no reading."""


class Chain:
    """Turns blocks of ADC counts into summaries. Results do not depend on the blocks' sizes.

    ``feed`` and ``finish`` are generators. They yield each summary, and None after each costly
    piece of work, so the firmware can serve its link between two channels' spectra. Exhaust one
    before starting the next.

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
        spectrometer = Spectrometer(layout)
        self.frame_inputs = layout.frame_inputs
        self.decimation = layout.decimation
        self._counter = autocorrelator = None
        if settings.task == "reps":
            self._counter = RepetitionCounter(layout.frame_s, len(inputs))
            autocorrelator = Autocorrelator(layout.rate_hz, spectrometer.window)
        self._channels = [
            Channel(settings, layout, source, spectrometer, autocorrelator) for source in inputs
        ]
        self._hold: HoldForecaster | None = None
        self._reps: RepsForecaster | None = None
        if settings.model or settings.profile:
            from ..forecasts import forecaster  # Only now, since its code takes heap.

            if self._counter:
                self._reps = forecaster.RepsForecaster(settings, layout)
            else:
                self._hold = forecaster.HoldForecaster(settings, layout, inputs, force)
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
        size = frame_count * self.frame_inputs
        levels = []
        for k, channel in enumerate(self._channels):
            counts = counts_of(k)
            if len(counts) > size:
                counts = counts[:size]
            levels.append(channel.add_frames(counts, bool(lead_off >> k & 1)))
            yield None
        self._frame_count += frame_count
        if self._counter:
            for frame_levels in zip(*levels):
                span = self._counter.push(list(frame_levels))
                if span is not None:
                    yield from self._summarise(span)
        if self._frame_count % HOP_FRAMES == 0 and self._frame_count >= WINDOW_FRAMES:
            yield from self._measure_windows()

    def latest(self, channel: int, sample_count: int) -> Array:
        """The end of a channel's filtered, decimated signal: at most what was fed last."""
        return self._channels[channel].latest(sample_count)

    def finish(self) -> "Work":
        """Close a repetition that the recording's end cut short."""
        span = self._counter.finish() if self._counter else None
        if span is not None:
            yield from self._summarise(span)

    def _measure_windows(self) -> "Work":
        windows = []
        for channel in self._channels:
            windows.append(channel.measure_window())
            yield None
        for window, verdicts in zip(windows, self._verdicts):
            verdicts.add_window(window)
        if self._counter and any(channel.hum_was_misleading for channel in self._channels):
            self._counter.restart()
        summary = WindowSummary((self._frame_count - HOP_FRAMES) * self.frame_inputs, windows)
        if self._hold:
            self._hold.complete(summary)
        yield summary

    def _summarise(self, span: Span) -> "Work":
        starts_set = span.number == 1
        repetitions = []
        for channel, verdicts in zip(self._channels, self._verdicts):
            repetition = channel.history.summarise(span.start_frame, span.end_frame, starts_set)
            verdicts.add_repetition(repetition, starts_set)
            repetitions.append(repetition)
            yield None
        summary = RepetitionSummary(
            span.set_number,
            span.number,
            span.start_frame * self.frame_inputs,
            span.end_frame * self.frame_inputs,
            repetitions,
        )
        if self._reps:
            self._reps.complete(summary)
        yield summary
