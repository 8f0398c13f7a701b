"""A recording's raw frames: lossless for a cable, compact for the radio."""

import struct

from myogauge_shared.arrays import Array, elements, np, shortcuts, zeros
from myogauge_shared.chain import Chain
from myogauge_shared.chain.filters import Filter, FilterBank
from myogauge_shared.chain.layout import Layout
from myogauge_shared.chain.quality import InputCheck
from myogauge_shared.protocol.packing import pack_level, unpack_level
from myogauge_shared.protocol.raw import MISSING_STEP, SCALED_INT8, FrameFormat, RawFrame
from myogauge_shared.protocol.reports import Plan

from .block import Block

_LARGEST_STEP = 126.9  # A little under 127, since the step's size is rounded.


class Lossless:
    """The ADC's own bytes, which cost the wearable nothing to convert.

    Attributes:
        frames: Their place in the raw frame. The block lives there, which saves a copy.
    """

    def __init__(
        self, frame_format: FrameFormat, offsets: list[int], sensor_count: int, size: int
    ) -> None:
        self._stride = frame_format.frame_bytes
        self._start = len(offsets)
        emg_bytes = self._start + size * self._stride
        self.frame = RawFrame(
            frame_format.encoding, len(offsets), sensor_count, self._stride, emg_bytes
        )
        self.frame.emg[: self._start] = bytes(offsets)
        self.frames = self.frame.emg[self._start :]

    def fill(self, block: Block, sample_count: int) -> int:
        """Returns the number of bytes used."""
        return self._start + sample_count * self._stride


class Compact:
    """The band-passed, decimated signal in 8 bits, scaled to each block's peak.

    The ADC's counts would not do: an electrode's offset would use up the 8 bits.
    """

    def __init__(self, chain: Chain, layout: Layout, plan: Plan, size: int) -> None:
        self._chain = chain
        self._analysed = plan.analysed
        self._channel_count = channel_count = len(plan.inputs)
        self._stride = chain.decimation
        # The channels that the chain leaves to the host need filters of their own. These miss the
        # blocks that are not sent, which disturbs only the first few ms after a gap.
        self._others: list[tuple[InputCheck, Filter]] = []
        if others := plan.inputs[plan.analysed :]:
            bank = FilterBank(layout, [source.scale for source in others])
            self._others = [(InputCheck(layout, None), Filter(bank, i.scale)) for i in others]
        step_count = size // self._stride
        shape = (channel_count, len(plan.sensors), self._stride)
        self.frame = RawFrame(SCALED_INT8, *shape, channel_count * (2 + step_count))
        self._signal, self._scale = zeros(step_count), zeros(1)
        self._signal_items, self._scale_items = elements(self._signal), elements(self._scale)
        self._rounder = shortcuts.Rounder(self._signal, np.uint8)

    def fill(self, block: Block, sample_count: int) -> int:
        """Call it once the chain has taken the block. Returns the number of bytes used."""
        emg, end = self.frame.emg, 0
        count = sample_count // self._stride
        for channel in range(self._channel_count):
            code = self._scale_to_steps(self._signal_of(block, channel, count))
            if block.missing is not None:
                self._signal[:count][block.missing[: sample_count : self._stride]] = MISSING_STEP
            struct.pack_into("<H", emg, end, code)
            emg[end + 2 : end + 2 + count] = self._rounder.round()[:count]
            end += 2 + count
        return end

    def _signal_of(self, block: Block, channel: int, count: int) -> Array:
        if channel < self._analysed:
            return self._chain.latest(channel, count)
        check, band_pass = self._others[channel - self._analysed]
        counts = block.counts(channel)
        if count * self._stride < len(counts):
            counts = counts[: count * self._stride]
        check.start_hop()  # Its tallies are of no use here, and must not overflow.
        check.admit(counts, False)
        return band_pass.apply(counts)

    def _scale_to_steps(self, signal: Array) -> int:
        """Into ``_signal``. Returns the code of a step's size."""
        code = pack_level(max(np.max(signal), -np.min(signal)) / _LARGEST_STEP)
        self._scale_items[0] = 1 / (unpack_level(code) or 1.0)
        self._signal_items[: len(signal)] = elements(signal)
        self._signal *= self._scale
        return code
