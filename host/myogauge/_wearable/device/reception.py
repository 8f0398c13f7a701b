"""One recording's frames, put in order and accounted for."""

import numpy as np

from myogauge_shared.protocol import numbered, raw, reports
from myogauge_shared.protocol.decoding import RawBlock, decode_numbered, decode_record
from myogauge_shared.protocol.numbered import Ended
from myogauge_shared.protocol.reports import Plan, Status

from . import raw_blocks
from .events import Delivery, Event, Samples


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

    def __init__(self, has_raw: bool, plan: Plan) -> None:
        self.sample_count = 0
        self.lost_samples = 0
        self.lost_summaries = 0
        self.last_number = 0
        self.has_gap = False
        self.status = Status(0, 0, 0, 0)
        self.end: Ended | None = None
        self._has_raw = has_raw
        self._sensor_step = plan.sensor_step
        # The compact form holds only the chain's whole frames, of which a block has two.
        frame_samples = plan.sensor_step * raw.SENSOR_READINGS / 2
        self._uncarried_samples = frame_samples if plan.compact_step else 0

    def take(self, kind: int, payload: bytes) -> Event | None:
        if self.end:
            return None
        if kind >= numbered.FIRST_KIND:
            return self._take_numbered(*decode_numbered(kind, payload))
        if kind == raw.RAW:
            return self._take_raw(RawBlock(payload))
        if kind == reports.STATUS:
            self._take_status(Status.decode(payload))
        return None

    def _take_numbered(self, number: int, previous: int, record: bytes) -> Delivery | None:
        if number <= self.last_number:
            return None
        self.has_gap = previous > self.last_number
        if self.has_gap:
            return None
        message = decode_record(record)
        self.lost_summaries += number - self.last_number - 1
        self.last_number = number
        if isinstance(message, Ended):
            self.end = message
            self._take_status(message.status)
            self._end_at(message.status.sample_count)
        return None if message is None else Delivery(number, message, record)

    def _take_raw(self, block: RawBlock) -> Samples | None:
        samples = raw_blocks.decode(block, self._sensor_step)
        if samples is None or block.first_index < self.sample_count:
            return None
        self._skip_to(block.first_index)
        self.sample_count += block.sample_count
        samples_per_column = block.sample_count // samples.counts.shape[1]
        self.lost_samples += samples_per_column * int(np.isnan(samples.counts).any(axis=0).sum())
        return samples

    def _take_status(self, status: Status) -> None:
        self.status = status
        if not self._has_raw:
            self.sample_count, self.lost_samples = status.sample_count, status.lost_samples

    def _end_at(self, sample_count: int) -> None:
        if sample_count - self.sample_count < self._uncarried_samples:
            self.sample_count = sample_count
        self._skip_to(sample_count)

    def _skip_to(self, sample_index: int) -> None:
        self.lost_samples += sample_index - self.sample_count
        self.sample_count = sample_index
