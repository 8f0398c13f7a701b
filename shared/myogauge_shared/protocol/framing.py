"""Frames, in a stream that may lose or damage bytes. All numbers are little-endian.

    2  sync word F5 C1
    1  protocol version
    1  kind
    2  payload length
    2  low half of the CRC-32 of the six bytes above
    n  payload
    4  CRC-32 of everything above

The header is the same in every version, so that a foreign version can be named as such.
"""

import struct
from binascii import crc32

PROTOCOL_VERSION = 1

# Neither byte occurs in UTF-8, so no text can pose as a frame.
SYNC = b"\xf5\xc1"
# The header keeps this layout in every version, so that any reader can name a foreign one.
_FIELDS = "<2sBBH"
_FIELD_BYTES = 6
HEADER_BYTES = 8
CRC_BYTES = 4
MAX_PAYLOAD_BYTES = 0xFFFF

_INCOMPLETE = 0
_INVALID = -1


def seal(frame: memoryview, kind: int) -> None:
    """Fill in the header and the CRC around a payload that is already in place."""
    end = len(frame) - CRC_BYTES
    if end - HEADER_BYTES > MAX_PAYLOAD_BYTES:
        raise ValueError("payload too long")
    struct.pack_into(_FIELDS, frame, 0, SYNC, PROTOCOL_VERSION, kind, end - HEADER_BYTES)
    struct.pack_into("<H", frame, _FIELD_BYTES, crc32(frame[:_FIELD_BYTES]) & 0xFFFF)
    struct.pack_into("<I", frame, end, crc32(frame[:end]))


def encode_frame(kind: int, payload: bytes) -> memoryview:
    frame = memoryview(bytearray(HEADER_BYTES + len(payload) + CRC_BYTES))
    frame[HEADER_BYTES:-CRC_BYTES] = payload
    seal(frame, kind)
    return frame


class Decoder:
    """Finds the intact frames in a stream that may be split, cut or corrupted anywhere.

    Attributes:
        discarded_bytes: How many bytes belonged to no intact frame.
        foreign_version: The version in the latest sound header of another protocol version.
    """

    def __init__(self, max_payload_bytes: int = MAX_PAYLOAD_BYTES) -> None:
        self.discarded_bytes = 0
        self.foreign_version: int | None = None
        self._max_payload_bytes = max_payload_bytes
        self._pending = b""

    def feed(self, received: bytes) -> list[tuple[int, bytes]]:
        """The (kind, payload) of each frame that these bytes complete."""
        stream = self._pending + received
        frames = []
        used_bytes = end = 0
        keep_from = None
        start = stream.find(SYNC)
        while start >= 0:
            size = self._frame_size(stream, start)
            if size > 0:
                end = start + size
                frames.append((stream[start + 3], stream[start + HEADER_BYTES : end - CRC_BYTES]))
                used_bytes += size
                # An intact frame proves that an unfinished one before it lost its tail.
                keep_from = None
            elif size == _INCOMPLETE and keep_from is None:
                keep_from = start
            start = stream.find(SYNC, max(end, start + 1))
        if keep_from is None:
            keep_from = max(end, len(stream) - stream.endswith(SYNC[:1]))
        self.discarded_bytes += keep_from - used_bytes
        self._pending = stream[keep_from:]
        return frames

    def forget(self) -> None:
        """Let go of an unfinished frame."""
        self._pending = b""

    def _frame_size(self, stream: bytes, start: int) -> int:
        view = memoryview(stream)[start:]
        if len(view) < HEADER_BYTES:
            return _INCOMPLETE
        _, version, _, length, check = struct.unpack_from(_FIELDS + "H", view)
        if check != crc32(view[:_FIELD_BYTES]) & 0xFFFF:
            return _INVALID
        if version != PROTOCOL_VERSION:
            self.foreign_version = version
            return _INVALID
        if length > self._max_payload_bytes:
            return _INVALID
        end: int = HEADER_BYTES + length
        if len(view) < end + CRC_BYTES:
            return _INCOMPLETE
        intact = struct.unpack_from("<I", view, end)[0] == crc32(view[:end])
        return end + CRC_BYTES if intact else _INVALID
