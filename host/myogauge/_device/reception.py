"""One recording's frames, put in order and accounted for."""

import numpy as np

from myogauge_shared.protocol import numbered, reports
from myogauge_shared.protocol.numbered import Ended
from myogauge_shared.protocol.reports import RawBlock, Status

from .events import Delivery, Event, Samples

# The wearable's clock counts milliseconds, so by now the rate is known to 0.05 %.
_RATE_KNOWN_AFTER_MS = 2000


class Reception:
    """Turns frames into events, and keeps the totals.

    Attributes:
        sample_count: How far the recording has got.
        lost_samples: How many of those samples lack a channel. With raw data this includes what
            the link lost; without, it is what the wearable itself missed.
        lost_summaries: Numbered messages that the wearable dropped from a full backlog.
        last_number: Of the last numbered message received in order.
        has_gap: A later one has been seen since.
    """

    def __init__(self, raw: bool) -> None:
        self.sample_count = 0
        self.lost_samples = 0
        self.lost_summaries = 0
        self.last_number = 0
        self.has_gap = False
        self.status = Status(0, 0, 0, 0)
        self.end: Ended | None = None
        self._raw = raw

    @property
    def measured_rate_hz(self) -> float | None:
        if self.status.elapsed_ms < _RATE_KNOWN_AFTER_MS:
            return None
        return 1000 * self.status.sample_count / self.status.elapsed_ms

    def take(self, kind: int, payload: bytes) -> Event | None:
        if self.end:
            return None
        if kind >= numbered.FIRST_KIND:
            return self._take_numbered(*numbered.decode_numbered(kind, payload))
        if kind == reports.RAW:
            return self._take_raw(RawBlock.decode(payload))
        if kind == reports.STATUS:
            self._take_status(Status.decode(payload))
        return None

    def _take_numbered(self, number: int, previous: int, record: bytes) -> Delivery | None:
        if number <= self.last_number:
            return None
        self.has_gap = previous > self.last_number
        if self.has_gap:
            return None
        message = numbered.decode_record(record)
        self.lost_summaries += number - self.last_number - 1
        self.last_number = number
        if isinstance(message, Ended):
            self.end = message
            self._take_status(message.status)
            self._skip_to(message.status.sample_count)
        return None if message is None else Delivery(number, message, record)

    def _take_raw(self, block: RawBlock) -> Samples | None:
        if block.encoding != reports.INT32 or block.first_index < self.sample_count:
            return None
        shape = (block.channel_count, block.sample_count)
        counts = np.frombuffer(block.counts, "<i4", shape[0] * shape[1]).reshape(shape)
        missing = counts == reports.MISSING_COUNT
        self._skip_to(block.first_index)
        self.sample_count += block.sample_count
        self.lost_samples += int(missing.any(axis=0).sum())
        return Samples(block.first_index, np.where(missing, np.nan, counts), block.lead_off)

    def _take_status(self, status: Status) -> None:
        self.status = status
        if not self._raw:
            self.sample_count, self.lost_samples = status.sample_count, status.lost_samples

    def _skip_to(self, sample_index: int) -> None:
        self.lost_samples += sample_index - self.sample_count
        self.sample_count = sample_index
