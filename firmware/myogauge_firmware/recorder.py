"""One recording: blocks from the ring go through the signal chain and into the outbox."""

from myogauge_shared.arrays import np
from myogauge_shared.chain import Chain
from myogauge_shared.chain.layout import BLOCK_FRAMES, Layout
from myogauge_shared.protocol.framing import encode_frame
from myogauge_shared.protocol.numbered import Ended, Mark, encode_record
from myogauge_shared.protocol.raw import SENSOR_READINGS
from myogauge_shared.protocol.reports import MAX_SAMPLE_INDEX, STATUS, Plan, Status
from myogauge_shared.summaries import (
    ChannelRepetition,
    ChannelWindow,
    RepetitionSummary,
    SetSummary,
    WindowSummary,
)

from . import signals
from .block import Block
from .raw_blocks import Compact, Lossless
from .ring import RingReader
from .sensors import SensorTrack
from .ticks import ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from myogauge_shared.chain.pipeline import Work
    from myogauge_shared.protocol.commands import Start

    from .interfaces import FrontEnd, Panel, Sensor
    from .port import Outbox

_STATUS_EVERY_MS = 500
_FEW_CHANNELS = 5
_UNKNOWN = {
    WindowSummary: ChannelWindow(None, None),
    RepetitionSummary: ChannelRepetition(None, None, None, None),
}
# The recording ends by itself well before its index would wrap: after 12 days at 4096 Hz.
_LAST_INDEX = MAX_SAMPLE_INDEX - (1 << 20)
# A block waits in the ring for a slow link, but never so long that sampling would suffer.
_BLOCKS_HELD_FOR_CABLE = 6
_BLOCKS_HELD_FOR_RADIO = 3


class Parts:
    """What the board has to record with. ``Device`` says what each is."""

    def __init__(
        self,
        front_end: "FrontEnd",
        sensors: "list[Sensor]",
        panel: "Panel",
        ticks_ms: "Callable[[], int]",
        most_analysed: int | None,
    ) -> None:
        self.front_end = front_end
        self.sensors = sensors
        self.panel = panel
        self.ticks_ms = ticks_ms
        self.most_analysed = most_analysed

    def pick(self, start: "Start") -> list[int]:
        """The places of the inputs to record. Without raw data, only analysed ones are of use."""
        picks = start.pick(self.front_end.inputs)
        return picks if start.raw else picks[: self.most_analysed]

    def analysed_count(self, channel_count: int, is_compact: bool) -> int:
        """Two more compact channels take the time of one that is analysed."""
        most = self.most_analysed or channel_count
        if channel_count <= most:
            return channel_count
        return max(most - (channel_count - most) // 2, 1) if is_compact else most


class Recorder:
    """Call ``begin``, and then ``step`` until the outbox is closed.

    Attributes:
        plan: What is being recorded, for the host.
        signal: What to show the wearer.

    Raises:
        SettingsError: The settings do not suit the front end.
    """

    def __init__(self, start: "Start", parts: Parts, outbox: "Outbox", is_compact: bool) -> None:
        self.signal = signals.RECORDING
        self._signaller = signals.Signaller(start, parts.front_end.rate_hz)
        self._start = start
        self._front_end = front_end = parts.front_end
        self._panel = parts.panel
        self._ticks_ms = parts.ticks_ms
        self._outbox = outbox
        self._picks = parts.pick(start)
        inputs = [front_end.inputs[k] for k in self._picks]
        layout = Layout(front_end.rate_hz, start.settings.band_hz)
        analysed = inputs[: parts.analysed_count(len(inputs), is_compact)]
        size = self._block_samples = _block_frames(parts, len(inputs)) * layout.frame_inputs
        self._usual_block_samples = BLOCK_FRAMES * layout.frame_inputs
        self.plan = Plan(
            inputs,
            [sensor.input for sensor in parts.sensors],
            size / SENSOR_READINGS,
            layout.decimation if is_compact and start.raw else None,
            len(analysed),
        )
        self._ring = RingReader(front_end.ring)
        form, sensor_count = front_end.ring.frame_format, len(parts.sensors)
        self._frame_bytes = form.frame_bytes
        offsets = [form.offsets[k] for k in self._picks]
        # The largest buffer comes first, while the heap is still in one piece.
        lossless = None
        if start.raw and not is_compact:
            lossless = Lossless(form, offsets, sensor_count, size)
        frames = lossless.frames if lossless else memoryview(bytearray(size * form.frame_bytes))
        self._block = Block(frames, form, offsets)
        self._sensors = SensorTrack(parts.sensors, size)
        force = self._sensors.force()
        self._chain = Chain(start.settings, front_end.rate_hz, analysed, force)
        self._raw: Compact | Lossless | None = lossless
        if self.plan.compact_step:
            self._raw = Compact(self._chain, layout, self.plan, size)
        held_blocks = _BLOCKS_HELD_FOR_CABLE if lossless else _BLOCKS_HELD_FOR_RADIO
        self._most_held = min(held_blocks * size, self._ring.capacity - size // 2)
        self._work: Work | None = None
        self._problem: str | None = None
        self._lost_samples = self._overrun_samples = self._elapsed_ms = self._last_tick_ms = 0
        self._is_sampling = self._link_keeps_up = True

    def begin(self) -> None:
        self._front_end.start(self._start.test_signal)
        self._last_tick_ms = self._ticks_ms()

    def step(self) -> bool:
        """Do one short piece of work. False, and nothing allocated, if there was none."""
        if self._is_sampling:
            self._watch_sampling()
        if self._work is None:
            waiting, size = self._ring.waiting(), self._block_samples
            is_held = self._outbox.raw and self._link_keeps_up
            if self._is_sampling and waiting < (self._most_held if is_held else size):
                return False
            self._work = self._take_block(min(waiting, size)) if waiting else self._finish()
        self._advance(self._work)
        return True

    def can_wait(self) -> bool:
        """Whether the ring is as empty as it gets, and so outlasts a write to flash."""
        return self._ring.waiting() < self._usual_block_samples

    def mark(self, text: str) -> None:
        self._outbox.backlog.add(encode_record(Mark(self._sample_count(), text)))

    def stop(self, problem: str | None = None) -> None:
        """Stop sampling. What the ring holds is still processed."""
        if self._is_sampling:
            self._is_sampling, self._problem = False, problem
            self._read_clock()
            self._front_end.stop()

    def fail(self, problem: str) -> None:
        """End now, and tell the host why."""
        try:
            self.stop()
        except Exception:  # The front end may be what failed. The first fault is the one to name.
            pass
        self._end(problem)

    def _watch_sampling(self) -> None:
        has_more = self._front_end.poll()
        self._sensors.follow(self._sample_count())
        if not has_more:
            self.stop()
        elif ms_between(self._last_tick_ms, self._ticks_ms()) >= _STATUS_EVERY_MS:
            self._read_clock()
            self._outbox.status = encode_frame(STATUS, self._status().encode())
            if self._sample_count() > _LAST_INDEX:
                self.stop()

    def _advance(self, work: "Work") -> None:
        for summary in work:
            if summary is not None:
                if isinstance(summary, WindowSummary):
                    self.signal = self._signaller.signal_for(summary)
                else:
                    self._signaller.reps_left = summary.reps_left
                self._outbox.backlog.add(encode_record(self._for_all_channels(summary)))
            return
        self._work = None

    def _for_all_channels(self, summary: "Any") -> "Any":
        """The channels that are left to the host are sent as unknown."""
        if missing := len(self._picks) - len(summary.channels):
            summary.channels = summary.channels + [_UNKNOWN[type(summary)]] * missing
        return summary

    def _take_block(self, sample_count: int) -> "Work":
        block, first_index, raw = self._block, self._ring.index, self._raw
        self._link_keeps_up = self._outbox.raw is None
        if isinstance(raw, Lossless):
            # This block overwrites the last. If that is half sent, the host's CRC rejects it.
            self._outbox.raw = None
        lead_off = self._copy_from_ring(sample_count)
        frame_count = sample_count // self._chain.frame_inputs
        yield from self._chain.feed_frames(block.counts, frame_count, lead_off)
        if block.is_lost:
            self._lost_samples += sample_count
            return
        if not frame_count:  # The recording's last few samples, which only need counting.
            for channel in range(len(self._picks)):
                block.counts(channel)
        if block.missing is not None:
            self._lost_samples += int(np.sum(block.missing[:sample_count]))

        if isinstance(raw, Compact):
            sample_count = frame_count * self._chain.frame_inputs
        if raw and sample_count and self._outbox.raw is None and not self._is_behind():
            self._sensors.pack_block(first_index, raw.frame.sensors)
            used = raw.fill(block, sample_count)
            self._outbox.raw = raw.frame.seal(first_index, sample_count, lead_off, used)

    def _is_behind(self) -> bool:
        """A compact block costs a third of the work, so it is given up before any sample is."""
        is_filling = 4 * self._ring.waiting() > 3 * self._ring.capacity
        return is_filling and isinstance(self._raw, Compact)

    def _copy_from_ring(self, sample_count: int) -> int:
        """Returns a bit for each recorded channel whose electrode was off."""
        block = self._block
        frames = block.frames[: sample_count * self._frame_bytes]
        self._ring.copy_oldest(frames)
        if self._is_sampling:
            self._front_end.poll()
        is_overrun = self._ring.is_overrun()
        self._ring.advance(sample_count)
        self._overrun_samples += sample_count if is_overrun else 0
        lead_off = -1 if is_overrun else self._front_end.check(frames)
        block.is_lost, block.missing = lead_off < 0, None
        if lead_off <= 0:
            return 0
        return sum((lead_off >> pick & 1) << k for k, pick in enumerate(self._picks))

    def _finish(self) -> "Work":
        yield from self._chain.finish()
        self._end(self._problem, self._chain.last_sets())

    def _end(self, problem: str | None, sets: tuple[SetSummary, ...] = ()) -> None:
        self._outbox.backlog.add(encode_record(Ended(self._status(), problem, sets)))
        self._outbox.is_closed = True

    def _read_clock(self) -> None:
        now_ms = self._ticks_ms()
        self._elapsed_ms += ms_between(self._last_tick_ms, now_ms)
        self._last_tick_ms = now_ms

    def _sample_count(self) -> int:
        return self._ring.index + self._ring.waiting()

    def _status(self) -> Status:
        return Status(
            self._sample_count(),
            self._elapsed_ms,
            self._lost_samples,
            self._overrun_samples,
            self._panel.battery_percent(),
        )


def _block_frames(parts: Parts, channel_count: int) -> int:
    """Blocks of twice the length save a Pico a tenth of its work on a whole chip's channels.

    More channels lack the memory for them, and sensors are read eight times a block.
    """
    is_busy = _FEW_CHANNELS < channel_count <= (parts.most_analysed or 0)
    return 2 * BLOCK_FRAMES if is_busy and not parts.sensors else BLOCK_FRAMES
