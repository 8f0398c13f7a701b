"""Link version 1, in the clear. It is loaded only for a pairing made before there was another."""

from myogauge_shared.protocol import open_link, radio

from .peer import PACKET_BYTES, Peer

_packet = memoryview(bytearray(PACKET_BYTES))


class OpenPeer(Peer):
    """A notification is a sequence number, then the stream. A credit is one such number."""

    link_version = radio.OPEN
    notice = open_link.NOTICE
    _payload = _packet[1:]

    def flush(self) -> bool:
        if not self._filled or (self._sent - self._consumed) & 0xFF >= self._window:
            return False
        _packet[0] = (self._sent + 1) & 0xFF
        if not self._gatt.notify(self.handle, _packet[: 1 + self._filled]):
            return False
        self._sent, self._filled = _packet[0], 0
        return True

    def fetch(self) -> bool:
        credit = self._gatt.read_credit()
        if credit:
            self._consumed = credit[0]
        if self.received:
            return True
        self.received = self._gatt.read_stream()
        return False

    def _payload_bytes(self) -> int:
        return self._packet_bytes - 1

    def _begin(self, heard: bytes) -> None:
        self.received = heard
