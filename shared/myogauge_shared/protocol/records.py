"""The encrypted link's records, which are encrypted and then authenticated.

    8       Header: A7 5E, the plaintext's length (u16), a counter (u32)
    16-944  The plaintext, padded with zeros, under AES-CBC. The IV is the encrypted header block:
            eight zeros, then the header (NIST SP 800-38A, appendix C)
    12      AES-CMAC-96 (RFC 4494) of the header block, the ciphertext and "myogauge record."

A plaintext has 1 to 944 bytes, or to 224 on its way to the wearable.

Each direction's AES-128 keys, for the cipher and for the tag, are the halves of 32 bytes of
HKDF-Expand (RFC 5869, SHA-256) from the pairing key. The info is "myogauge to host" or "myogauge to
wearable", and both greetings. A record counts only if its tag is right and its counter is above
every earlier one. After any other, the reader looks for the next A7 5E.

The wearable and the host each have a cipher of their own, made of what their Python offers.
"""

import struct

from .radio import hmac_sha256

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SYNC = b"\xa7\x5e"
HEADER = "<2sHI"  # The sync word, the plaintext's length, the counter.
HEADER_BYTES = 8
BLOCK_BYTES = 16
TAG_BYTES = 12
# Every record costs the wearable 9 blocks of AES more, so its own fill up to four notifications.
MAX_BYTES_TO_HOST = 944
MAX_BYTES_TO_WEARABLE = 224  # The record then fills one write at the largest MTU.
# The last block under every tag. Since it never varies, the wearable masks it only once.
TRAILER = b"myogauge record."

# The plaintext of each record from the host opens with the latest counter that it has read.
CREDIT = "<I"
CREDIT_BYTES = 4

TO_HOST = b"myogauge to host"
TO_WEARABLE = b"myogauge to wearable"


def session_keys(key: bytes, direction: bytes, greetings: bytes) -> tuple[bytes, bytes]:
    """One direction's keys for encrypting and for tagging: HKDF-Expand of RFC 5869."""
    both = hmac_sha256(key, direction + greetings + b"\x01")
    return both[:BLOCK_BYTES], both[BLOCK_BYTES:]


def record_bytes(plaintext_bytes: int) -> int:
    return HEADER_BYTES + plaintext_bytes + -plaintext_bytes % BLOCK_BYTES + TAG_BYTES


class RecordReader:
    """Finds the authentic records in a stream that may be cut, altered or added to anywhere.

    ``decrypt`` gives a record's padded plaintext, or None if its tag is wrong. It is asked for
    no plaintext of over ``most_bytes``.

    Attributes:
        counter: That of the latest authentic record. Only a higher one is accepted.
    """

    def __init__(
        self, decrypt: "Callable[[bytes], bytes | memoryview | None]", most_bytes: int
    ) -> None:
        self.counter = 0
        self._most_bytes = most_bytes
        self._decrypt = decrypt
        self._pending = b""
        self._start = self._length = self._claimed_counter = 0

    def add(self, received: bytes) -> None:
        self._pending, self._start = self._pending[self._start :] + received, 0

    def has_record(self) -> bool:
        """Whether something waits that looks like a whole, new record."""
        while len(self._pending) - self._start >= HEADER_BYTES:
            if self._read_header():
                return len(self._pending) - self._start >= record_bytes(self._length)
            self._skip()
        return False

    def take(self) -> bytes | memoryview:
        """The plaintext of the record that waits, or nothing if it is not authentic."""
        end = self._start + record_bytes(self._length)
        padded = self._decrypt(self._pending[self._start : end])
        if padded is None:
            self._skip()
            return b""
        self.counter, self._start = self._claimed_counter, end
        return padded[: self._length]

    def _read_header(self) -> bool:
        header = struct.unpack_from(HEADER, self._pending, self._start)
        _, self._length, self._claimed_counter = header
        is_new: bool = header[0] == SYNC and self._claimed_counter > self.counter
        return is_new and 0 < self._length <= self._most_bytes

    def _skip(self) -> None:
        found = self._pending.find(SYNC, self._start + 1)
        # The last byte may be the first half of a sync word.
        self._start = found if found >= 0 else len(self._pending) - 1
