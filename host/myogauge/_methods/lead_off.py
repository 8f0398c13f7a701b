"""When a wearable found an electrode off, which the samples themselves may not show."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from myogauge._core.recording import Channel, Cropped, SampleSource


def lead_off_runs(
    channels: Sequence[Channel], rate_hz: float, frame_inputs: int, block: range
) -> Iterator[tuple[slice, int]]:
    """A block of the chain's input in parts of whole frames, each with its bits of lead-off."""
    bits = np.zeros(math.ceil(len(block) / frame_inputs), int)
    for k, channel in enumerate(channels):
        for span in _spans(channel.source):
            first, stop = ((i * rate_hz / channel.fs_hz - block.start) / frame_inputs for i in span)
            bits[max(math.floor(first), 0) : max(math.ceil(stop), 0)] |= 1 << k
    starts = np.flatnonzero(np.diff(bits, prepend=-1)).tolist()
    for first, stop in pairwise([*starts, len(bits)]):
        yield slice(first * frame_inputs, stop * frame_inputs), int(bits[first])


def _spans(source: SampleSource) -> Iterator[tuple[int, int]]:
    """A source that knows them has ``lead_off``; one that wraps another has it as ``source``."""
    yield from getattr(source, "lead_off", ())
    if (inner := getattr(source, "source", None)) is not None:
        shift = source.start if isinstance(source, Cropped) else 0
        for start, stop in _spans(inner):
            if start - shift < len(source):
                yield start - shift, stop - shift
