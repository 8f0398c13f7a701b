"""The preallocated blocks of samples between the ADC's interrupt and the main loop."""

from array import array

from ulab import numpy as np

from myogauge_shared.protocol.reports import COUNT_BYTES

_SLOTS = 4


class SampleRing:
    """One writer and one reader, each of which alone moves its own counter, so neither locks.

    When every slot is full, whole blocks are dropped. They are still counted, so the reader sees
    a jump in the block numbers and later samples keep their true index.
    """

    def __init__(self, channel_count: int, block_samples: int) -> None:
        self.block_samples = block_samples
        self._channel_count = channel_count
        # A slot holds a block of the first channel, then of the second, and so on.
        self._slot_counts = channel_count * block_samples
        self._counts = array("i", range(_SLOTS * self._slot_counts))
        self._numbers = [0] * _SLOTS
        self._lead_off = [0] * _SLOTS
        # MicroPython's memoryview has no cast(), so ulab gives the view of the bytes.
        view = memoryview(np.frombuffer(self._counts, dtype=np.uint8))
        size = block_samples * COUNT_BYTES
        rows = [view[start : start + size] for start in range(0, len(view), size)]
        self._rows = [rows[k : k + channel_count] for k in range(0, len(rows), channel_count)]

        # Blocks are counted, not samples, whose index would outgrow an interrupt's integers.
        self._block_number = 0
        self._position = 0
        self._is_dropping = False
        self._filled = 0
        self._released = 0

    # The interrupt's side.

    def push(self, counts: "array[int]", first: int = 0, lead_off: int = 0) -> None:
        """Add one sample of every channel, from ``counts[first]`` on. Allocates nothing."""
        slot = self._filled % _SLOTS
        if self._position == 0:
            self._is_dropping = self._filled - self._released == _SLOTS
            if not self._is_dropping:
                self._numbers[slot] = self._block_number
                self._lead_off[slot] = 0
        if not self._is_dropping:
            self._lead_off[slot] |= lead_off
            ring, stride = self._counts, self.block_samples
            target = slot * self._slot_counts + self._position
            for k in range(self._channel_count):
                ring[target + k * stride] = counts[first + k]
        self._position += 1
        if self._position == self.block_samples:
            self._position = 0
            self._block_number += 1
            self._filled += not self._is_dropping

    # The main loop's side.

    def sample_count(self) -> int:
        """Every sample pushed so far, kept or not."""
        while True:
            number = self._block_number
            position = self._position
            if number == self._block_number:  # Otherwise an interrupt came between the two.
                return number * self.block_samples + position

    def close(self) -> None:
        """Offer the unfinished block too. Call it once, after the last ``push``."""
        if self._position and not self._is_dropping:
            self._filled += 1

    def waiting_blocks(self) -> int:
        return self._filled - self._released

    def oldest(self) -> tuple[int, int, list[memoryview]]:
        """The oldest block's first index, its lead-off mask, and each channel's int32 bytes."""
        slot = self._released % _SLOTS
        number, rows = self._numbers[slot], self._rows[slot]
        if number == self._block_number:
            rows = [row[: self._position * COUNT_BYTES] for row in rows]
        return number * self.block_samples, self._lead_off[slot], rows

    def release(self) -> None:
        """Give the oldest block's slot back to the interrupt."""
        self._released += 1
