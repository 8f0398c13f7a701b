"""One block of an ADC's frames, copied out of the ring, and its channels as floats."""

from myogauge_shared.arrays import Array, elements, float_items, np, zeros
from myogauge_shared.protocol.raw import INT24_BE, INT32_LE, MISSING_COUNT, FrameFormat

# For each encoding: its bytes from the most significant, and whether it is signed.
_LAYOUTS = {INT32_LE: ((3, 2, 1, 0), True), INT24_BE: ((0, 1, 2), True)}
_UINT16_LAYOUT = ((1, 0), False)


class Block:
    """Converts one channel at a time, into the one array that all channels share.

    Attributes:
        frames: The caller's buffer, which holds a whole number of frames.
        missing: After ``counts``, true for each sample that a channel lacks; None if none does.
    """

    def __init__(self, frames: memoryview, frame_format: FrameFormat, offsets: list[int]) -> None:
        self.frames = frames
        self.is_lost = False
        self.missing: Array | None = None
        self._counts = zeros(len(frames) // frame_format.frame_bytes)
        self._items, self._zeros = elements(self._counts), float_items(len(self._counts))
        self._may_lack = frame_format.encoding == INT32_LE
        # ulab has no 24- or 32-bit integers, so each byte of a count is a strided view.
        places, is_signed = _LAYOUTS.get(frame_format.encoding, _UINT16_LAYOUT)
        unsigned = np.frombuffer(self.frames, dtype=np.uint8)
        top = np.frombuffer(self.frames, dtype=np.int8) if is_signed else unsigned
        self._digits = [
            tuple(
                (unsigned if k else top)[offset + place :: frame_format.frame_bytes]
                for k, place in enumerate(places)
            )
            for offset in offsets
        ]
        self._base = zeros(1) + 256  # As an array, or ulab would make one for each use.

    def counts(self, channel: int) -> Array:
        """Valid until the next call. NaN where a sample is missing."""
        counts = self._counts
        if self.is_lost:
            counts[:] = np.nan
            return counts
        self._items[:] = self._zeros
        digits = self._digits[channel]
        counts += digits[0]
        for k in range(1, len(digits)):
            counts *= self._base
            counts += digits[k]
        if self._may_lack and np.min(counts) == MISSING_COUNT:
            lacking = counts == MISSING_COUNT
            counts[lacking] = np.nan
            self.missing = (
                lacking if self.missing is None else np.maximum(lacking, self.missing) > 0
            )
        return counts
