"""The ring of frames between an ADC's DMA and the main loop."""

from myogauge_shared.protocol.raw import FrameFormat

# Counters wrap here, well inside the integers that take no heap.
COUNTER_MASK = (1 << 28) - 1


class FrameRing:
    """The writer never waits: it overwrites, and counts each frame in ``written``.

    Frame n starts at byte ``n * frame_bytes % len(buffer)``. The reader keeps its own count,
    so it knows exactly which frames it was too late for.
    """

    def __init__(self, buffer: memoryview, frame_format: FrameFormat) -> None:
        self.buffer = buffer
        self.frame_format = frame_format
        self.written = 0


class RingReader:
    """The main loop's side of a ring, from when that is next started.

    Attributes:
        capacity: How many frames may wait.
        index: Of the next frame to be taken. Unlike the ring's counter, it never wraps.
    """

    def __init__(self, ring: FrameRing) -> None:
        self.index = 0
        self._ring = ring
        self._frame_bytes = ring.frame_format.frame_bytes
        # The frame that is being written spoils one more.
        self.capacity = len(ring.buffer) // self._frame_bytes - 1
        self._position = 0

    def waiting(self) -> int:
        return (self._ring.written - (self.index & COUNTER_MASK)) & COUNTER_MASK

    def copy_oldest(self, target: memoryview) -> None:
        """The copy is sound only if ``is_overrun`` is still False afterwards."""
        buffer, start = self._ring.buffer, self._position
        first_part = min(len(target), len(buffer) - start)
        target[:first_part] = buffer[start : start + first_part]
        if first_part < len(target):
            target[first_part:] = buffer[: len(target) - first_part]

    def is_overrun(self) -> bool:
        return self.waiting() > self.capacity

    def advance(self, frame_count: int) -> None:
        self.index += frame_count
        self._position = (self._position + frame_count * self._frame_bytes) % len(self._ring.buffer)
