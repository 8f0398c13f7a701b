"""One recording: blocks from the ring go through the signal chain and into the outbox."""

from ulab import utils

from myogauge_shared.arrays import Array, np, zeros
from myogauge_shared.chain import Chain
from myogauge_shared.protocol.framing import encode_frame
from myogauge_shared.protocol.numbered import Ended, Mark, encode_record
from myogauge_shared.protocol.reports import (
    COUNT_BYTES,
    MAX_SAMPLE_INDEX,
    MISSING_COUNT,
    STATUS,
    RawEncoder,
    Status,
)
from myogauge_shared.settings import Settings

from .outbox import Outbox
from .ring import SampleRing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from myogauge_shared.chain.pipeline import Work

    from .interfaces import FrontEnd

_BLOCK_FRAMES = 2
_STATUS_EVERY_MS = 500
_TICKS_MASK = (1 << 30) - 1  # MicroPython's ticks wrap here.
# The recording ends by itself well before its index would wrap: after 12 days at 4096 Hz.
_LAST_INDEX = MAX_SAMPLE_INDEX - (1 << 20)
# A raw block waits in the ring for a slow link, but never so long that sampling would suffer.
_MAX_BLOCKS_HELD = 1


class Recorder:
    """Starts sampling at once. Call ``step`` until ``has_ended``.

    Raises:
        SettingsError: The settings do not suit the front end.
    """

    def __init__(
        self,
        settings: Settings,
        raw: bool,
        front_end: "FrontEnd",
        outbox: Outbox,
        ticks_ms: "Callable[[], int]",
    ) -> None:
        self.has_ended = False
        self._front_end = front_end
        self._outbox = outbox
        self._ticks_ms = ticks_ms
        self._chain = Chain(settings, front_end.rate_hz, front_end.inputs)
        channel_count, size = len(front_end.inputs), _BLOCK_FRAMES * self._chain.frame_inputs
        self._ring = SampleRing(channel_count, size)
        self._blocks = [zeros(size) for _ in range(channel_count)]
        self._raw_encoder = RawEncoder(channel_count, size) if raw else None
        self._work: Work | None = None
        self._fed_samples = self._lost_samples = self._overrun_samples = 0
        self._elapsed_ms = 0
        self._is_sampling = True
        self._chain_has_finished = False
        self._last_tick_ms = ticks_ms()
        front_end.start(self._ring)

    def step(self) -> bool:
        """Do one short piece of work. False, and nothing allocated, if there was none."""
        if self._is_sampling:
            self._watch_sampling()
        if self._work is not None:
            self._advance(self._work)
        elif self._ring.waiting_blocks():
            return self._take_block()
        elif self._is_sampling:
            return False
        else:
            return self._wind_up()
        return True

    def mark(self, text: str) -> None:
        self._outbox.backlog.add(encode_record(Mark(self._ring.sample_count(), text)))

    def stop(self) -> None:
        """Stop sampling. What the ring holds is still processed."""
        if self._is_sampling:
            self._is_sampling = False
            self._read_clock()
            self._front_end.stop()
            self._ring.close()

    def fail(self, problem: str) -> None:
        """End now, and tell the host why."""
        try:
            self.stop()
        except Exception:  # The front end may be what failed. The first fault is the one to name.
            pass
        self._end(problem)

    def _watch_sampling(self) -> None:
        if not self._front_end.poll():
            self.stop()
        elif (self._ticks_ms() - self._last_tick_ms) & _TICKS_MASK >= _STATUS_EVERY_MS:
            self._read_clock()
            status = self._status()
            self._outbox.status = encode_frame(STATUS, status.encode())
            if status.sample_count > _LAST_INDEX:
                self.stop()

    def _advance(self, work: "Work") -> None:
        for summary in work:
            if summary is not None:
                self._outbox.backlog.add(encode_record(summary))
            return
        self._work = None

    def _take_block(self) -> bool:
        link_is_busy = self._outbox.raw is not None
        if link_is_busy and self._ring.waiting_blocks() <= _MAX_BLOCKS_HELD:
            return False
        first_index, lead_off, rows = self._ring.oldest()
        if first_index > self._fed_samples:
            self._feed_overrun(first_index)
            return True
        if self._raw_encoder and not link_is_busy:
            self._outbox.raw = self._raw_encoder.frame(first_index, lead_off, rows)
        blocks = self._blocks_of(len(rows[0]) // COUNT_BYTES)
        self._lost_samples += _convert(rows, blocks)
        self._ring.release()
        self._feed(blocks, lead_off)
        return True

    def _feed_overrun(self, until_index: int) -> None:
        blocks = self._blocks_of(until_index - self._fed_samples)
        for block in blocks:
            block[:] = np.nan
        self._lost_samples += len(blocks[0])
        self._overrun_samples += len(blocks[0])
        self._feed(blocks, 0)

    def _blocks_of(self, sample_count: int) -> list[Array]:
        if sample_count >= self._ring.block_samples:
            return self._blocks
        return [zeros(sample_count) for _ in self._blocks]

    def _feed(self, blocks: list[Array], lead_off: int) -> None:
        self._fed_samples += len(blocks[0])
        self._work = self._chain.feed(blocks, lead_off)

    def _wind_up(self) -> bool:
        if self._fed_samples < self._ring.sample_count():
            self._feed_overrun(self._ring.sample_count())
        elif not self._chain_has_finished:
            self._chain_has_finished = True
            self._work = self._chain.finish()
        elif self._outbox.raw is None:  # The end would otherwise overtake the last samples.
            self._end(None)
        else:
            return False
        return True

    def _end(self, problem: str | None) -> None:
        self.has_ended = True
        self._outbox.backlog.add(encode_record(Ended(self._status(), problem)))

    def _read_clock(self) -> None:
        now_ms = self._ticks_ms()
        self._elapsed_ms += (now_ms - self._last_tick_ms) & _TICKS_MASK
        self._last_tick_ms = now_ms

    def _status(self) -> Status:
        return Status(
            self._ring.sample_count(), self._elapsed_ms, self._lost_samples, self._overrun_samples
        )


def _convert(rows: list[memoryview], blocks: list[Array]) -> int:
    """Counts to floats, with NaN where one is missing. Returns how many samples lack a channel."""
    gaps = None
    for k, block in enumerate(blocks):
        utils.from_int32_buffer(rows[k], out=block)
        if np.min(block) == MISSING_COUNT:
            block[block == MISSING_COUNT] = np.nan
            gaps = block if gaps is None else gaps + block
    return 0 if gaps is None else len(gaps) - int(np.sum(np.isfinite(gaps)))
