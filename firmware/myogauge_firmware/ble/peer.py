"""One connection: the handshake that admits a host, and the credits that pace notifications."""

import os

from myogauge_shared.protocol import radio

from .gatt import MAX_MTU

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_ATT_HEADER_BYTES = 3
PACKET_BYTES = MAX_MTU - _ATT_HEADER_BYTES
DEFAULT_MTU = 23
# The Pico queues notifications on the heap without limit. These are the limits instead.
_WINDOW_BYTES = 4096
_WINDOW_PACKETS = 64


class Peer:
    """All that is known of a connection lives here, so none of it can pass to the next one.

    Attributes:
        key: The wearable's key at the time of connecting.
        received: Bytes from the host that are not used yet.
        consumed: The sequence number of the last notification that the host has read.
    """

    def __init__(
        self, handle: int, key: bytes | None, connected_ms: int, packet: memoryview
    ) -> None:
        self.handle = handle
        self.key = key
        self.connected_ms = connected_ms
        self.mtu = DEFAULT_MTU
        self.received = b""
        self.consumed = 0
        self.is_trusted = self.is_rejected = self.is_leaving = False
        self._expected_proof: bytes | None = None
        self._unsent_greeting = b""
        self._packet = packet
        self._filled = 1  # The sequence number comes first.
        self._sent = 0

    def shake_hands(self, notify: "Callable[[int, memoryview], bool]") -> None:
        """Go as far as the bytes received allow. A connection gets one challenge and one try."""
        if self.key is None:
            return
        if self._expected_proof is None:
            if len(self.received) >= radio.GREETING_BYTES:
                ours = radio.greeting(os.urandom(radio.NONCE_BYTES))
                both = self.take(radio.GREETING_BYTES) + ours
                self._expected_proof = radio.proof(self.key, radio.HOST, both)
                self._unsent_greeting = ours + radio.proof(self.key, radio.WEARABLE, both)
        elif len(self.received) >= radio.PROOF_BYTES:
            self.is_trusted = radio.are_equal(self._expected_proof, self.take(radio.PROOF_BYTES))
            self.is_rejected = not self.is_trusted
        count = self.pack(memoryview(self._unsent_greeting), notify)
        self._unsent_greeting = self._unsent_greeting[count:]

    def take(self, count: int) -> bytes:
        taken, self.received = self.received[:count], self.received[count:]
        return taken

    def pack(self, data: memoryview, notify: "Callable[[int, memoryview], bool]") -> int:
        """Send full notifications while credit lasts, and keep one more. Returns bytes taken."""
        size = min(self.mtu, MAX_MTU) - _ATT_HEADER_BYTES
        taken = 0
        while taken < len(data) and (self._filled < size or self.flush(notify)):
            count = min(len(data) - taken, size - self._filled)
            self._packet[self._filled : self._filled + count] = data[taken : taken + count]
            self._filled += count
            taken += count
        return taken

    def flush(self, notify: "Callable[[int, memoryview], bool]") -> bool:
        """Send what is packed, if there is credit for it."""
        in_flight = (self._sent - self.consumed) & 0xFF
        window = min(_WINDOW_PACKETS, _WINDOW_BYTES // min(self.mtu, MAX_MTU))
        if self._filled == 1 or in_flight >= window:
            return False
        self._packet[0] = (self._sent + 1) & 0xFF
        if not notify(self.handle, self._packet[: self._filled]):
            return False
        self._sent, self._filled = self._packet[0], 1
        return True
