"""One connection: the handshake that admits a host, and what the two kinds of link share."""

import os

from micropython import const

from myogauge_shared.protocol import radio

from .gatt import MAX_MTU, Gatt

_ATT_HEADER_BYTES = const(3)
PACKET_BYTES: int = MAX_MTU - _ATT_HEADER_BYTES
DEFAULT_MTU = 23
# The Pico queues notifications on the heap without limit. These are the limits instead.
_WINDOW_BYTES = const(4096)
_WINDOW_PACKETS = const(64)


class Peer:
    """All that is known of a connection lives here, so none of it can pass to the next one.

    Attributes:
        key: The wearable's key at the time of connecting.
        received: Bytes of the admitted host's stream that are not used yet.
    """

    link_version: int
    notice: str | None = None
    _payload: memoryview  # Where the stream's bytes wait to be sent.

    def __init__(self, gatt: Gatt, handle: int, key: bytes, connected_ms: int) -> None:
        self.handle = handle
        self.key = key
        self.connected_ms = connected_ms
        self.received = b""
        self.is_trusted = self.is_rejected = self.is_leaving = False
        self._gatt = gatt
        self._heard = self._greetings = self._unsent_answer = b""
        self._filled = self._sent = self._consumed = 0
        self.use_mtu(DEFAULT_MTU)

    def use_mtu(self, mtu: int) -> None:
        self.mtu = mtu
        self._packet_bytes: int = min(mtu, MAX_MTU) - _ATT_HEADER_BYTES
        self._window = min(_WINDOW_PACKETS, _WINDOW_BYTES // min(mtu, MAX_MTU))
        self._capacity = self._payload_bytes()

    def shake_hands(self) -> None:
        """Go as far as the bytes received allow. A connection gets one challenge and one try."""
        self._heard += self._gatt.read_stream()
        if not self._greetings:
            if len(self._heard) >= radio.GREETING_BYTES:
                self._answer_greeting()
        elif len(self._heard) >= radio.GREETING_BYTES + radio.PROOF_BYTES:
            self._check_proof()
        if self._unsent_answer:
            self._send_answer()

    def take(self, count: int) -> bytes:
        taken, self.received = self.received[:count], self.received[count:]
        return taken

    def pack(self, data: memoryview) -> int:
        """Send full packets while credit lasts, and keep one more. Returns the bytes taken."""
        taken = 0
        while taken < len(data) and (self._filled < self._capacity or self.flush()):
            count = min(len(data) - taken, self._capacity - self._filled)
            self._payload[self._filled : self._filled + count] = data[taken : taken + count]
            self._filled += count
            taken += count
        return taken

    def flush(self) -> bool:
        """Send what is packed, if there is credit for it. True if that made room."""
        raise NotImplementedError

    def fetch(self) -> bool:
        """Take in what the admitted host has written. True if some of it must wait."""
        raise NotImplementedError

    def _payload_bytes(self) -> int:
        raise NotImplementedError

    def _begin(self, heard: bytes) -> None:
        """The host has proved itself, and ``heard`` came after its proof."""
        raise NotImplementedError

    def _answer_greeting(self) -> None:
        ours = radio.greeting(self.link_version, os.urandom(radio.NONCE_BYTES))
        both = self._heard[: radio.GREETING_BYTES] + ours
        self._unsent_answer = ours + radio.proof(self.key, radio.WEARABLE, both)
        self._greetings = both

    def _send_answer(self) -> None:
        count = self._packet_bytes - 1
        packet, rest = self._unsent_answer[:count], self._unsent_answer[count:]
        if self._gatt.notify(self.handle, bytes([self._sent + 1]) + packet):
            self._sent += 1
            self._unsent_answer = rest

    def _check_proof(self) -> None:
        end = radio.GREETING_BYTES + radio.PROOF_BYTES
        expected = radio.proof(self.key, radio.HOST, self._greetings)
        if radio.are_equal(expected, self._heard[radio.GREETING_BYTES : end]):
            self._begin(self._heard[end:])
            self._heard = self._greetings = b""
            self.is_trusted = True
        else:
            self.is_rejected = True
