"""One recording: blocks from the ring go through the signal chain and into the outbox."""

from myogauge_shared.arrays import np
from myogauge_shared.chain import Chain
from myogauge_shared.chain.layout import Layout
from myogauge_shared.protocol.framing import encode_frame
from myogauge_shared.protocol.numbered import Ended, Mark, encode_record
from myogauge_shared.protocol.raw import SENSOR_READINGS
from myogauge_shared.protocol.reports import MAX_SAMPLE_INDEX, STATUS, Plan, Status
from myogauge_shared.summaries import SetSummary, WindowSummary

from . import signals
from .block import Block
from .raw_blocks import Compact, Lossless
from .ring import RingReader
from .sensors import SensorTrack
from .ticks import ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from myogauge_shared.chain.pipeline import Work
    from myogauge_shared.protocol.commands import Start

    from .backlog import Backlog
    from .interfaces import FrontEnd, Panel, Sensor
    from .port import Outbox

_BLOCK_FRAMES = 2
_FILTERS_PER_STEP = 4  # Together they cost about as much as one spectrum.
_STATUS_EVERY_MS = 500
# The recording ends by itself well before its index would wrap: after 12 days at 4096 Hz.
_LAST_INDEX = MAX_SAMPLE_INDEX - (1 << 20)
# A block waits in the ring for a slow link, but never so long that sampling would suffer.
_BLOCKS_HELD = 2


class Parts:
    """What the board has to record with. ``ticks_ms`` is ``time.ticks_ms``."""

    def __init__(
        self,
        front_end: "FrontEnd",
        sensors: "list[Sensor]",
        panel: "Panel",
        ticks_ms: "Callable[[], int]",
    ) -> None:
        self.front_end = front_end
        self.sensors = sensors
        self.panel = panel
        self.ticks_ms = ticks_ms


class Recorder:
    """Call ``begin``, and then ``step`` until the outbox is closed.

    Attributes:
        plan: What is being recorded, for the host.
        signal: What to show the wearer.

    Raises:
        SettingsError: The settings do not suit the front end.
    """

    def __init__(self, start: "Start", parts: Parts, backlog: "Backlog", is_compact: bool) -> None:
        self.signal = signals.RECORDING
        self._signaller = signals.Signaller(start)
        self._start = start
        self._front_end = front_end = parts.front_end
        self._panel = parts.panel
        self._ticks_ms = parts.ticks_ms
        self._backlog = backlog
        self._picks = start.pick(front_end.inputs)
        inputs = [front_end.inputs[k] for k in self._picks]
        layout = Layout(front_end.rate_hz, start.settings.band_hz)
        self.hop_samples = layout.hop_inputs
        size = self._block_samples = _BLOCK_FRAMES * layout.frame_inputs
        self._sensors = SensorTrack(parts.sensors, size)
        self._chain = Chain(start.settings, front_end.rate_hz, inputs, self._sensors.force())
        self.plan = Plan(
            inputs,
            [sensor.input for sensor in parts.sensors],
            size / SENSOR_READINGS,
            self._chain.decimation if is_compact and start.raw else None,
        )
        self._work: Work | None = None
        self._problem: str | None = None
        self._lost_samples = self._overrun_samples = self._elapsed_ms = 0
        self._is_sampling = self._link_keeps_up = True

    def begin(self, outbox: "Outbox") -> None:
        """Start sampling."""
        self._outbox = outbox
        ring = self._front_end.start(self._start.test_signal)
        self._last_tick_ms = self._ticks_ms()
        self._ring = RingReader(ring)
        form, size, sensor_count = ring.frame_format, self._block_samples, len(self.plan.sensors)
        self._frame_bytes = form.frame_bytes
        offsets = [form.offsets[k] for k in self._picks]
        self._raw: Compact | Lossless | None = None
        if self._start.raw and not self.plan.compact_step:
            self._raw = Lossless(form, offsets, sensor_count, size)
            frames = self._raw.frames
        else:
            frames = memoryview(bytearray(size * form.frame_bytes))
        if self.plan.compact_step:
            self._raw = Compact(self._chain, len(offsets), sensor_count, size)
        self._block = Block(frames, form, offsets)

    def step(self) -> bool:
        """Do one short piece of work. False, and nothing allocated, if there was none."""
        if self._is_sampling:
            self._watch_sampling()
        if self._work is None:
            waiting, size = self._ring.waiting(), self._block_samples
            is_held = self._outbox.raw and self._link_keeps_up
            if self._is_sampling and waiting < (_BLOCKS_HELD * size if is_held else size):
                return False
            self._work = self._take_block(min(waiting, size)) if waiting else self._finish()
        self._advance(self._work)
        return True

    def can_wait(self) -> bool:
        """Whether the ring is as empty as it gets, and so outlasts a write to flash."""
        return self._ring.waiting() < self._block_samples

    def mark(self, text: str) -> None:
        self._backlog.add(encode_record(Mark(self._sample_count(), text)))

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
                self._backlog.add(encode_record(summary))
                if isinstance(summary, WindowSummary):
                    self.signal = self._signaller.signal_for(summary)
            return
        self._work = None

    def _take_block(self, sample_count: int) -> "Work":
        block, first_index, raw = self._block, self._ring.index, self._raw
        self._link_keeps_up = self._outbox.raw is None
        if isinstance(raw, Lossless):
            # This block overwrites the last. If that is half sent, the host's CRC rejects it.
            self._outbox.raw = None
        lead_off = self._copy_from_ring(sample_count)
        frame_count = sample_count // self._chain.frame_inputs
        # The chain's first pieces of work filter one channel each, and are too small for a step.
        for k, summary in enumerate(self._chain.feed_frames(block.counts, frame_count, lead_off)):
            if summary or k >= len(self._picks) or (k + 1) % _FILTERS_PER_STEP == 0:
                yield summary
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
        if raw and sample_count and self._outbox.raw is None:
            self._sensors.pack_block(first_index, raw.frame.sensors)
            used = raw.fill(block, sample_count)
            self._outbox.raw = raw.frame.seal(first_index, sample_count, lead_off, used)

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
        self._backlog.add(encode_record(Ended(self._status(), problem, sets)))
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
