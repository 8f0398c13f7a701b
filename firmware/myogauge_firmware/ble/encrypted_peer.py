"""Link version 2: after the handshake, nothing passes but authenticated, encrypted records."""

import struct

from micropython import const

from myogauge_shared.protocol import radio, records
from myogauge_shared.protocol.records import BLOCK_BYTES, CREDIT_BYTES, record_bytes

from .cipher import Opener, Sealer, record_buffer
from .peer import Peer

# Days away at any rate. The host then connects again, which makes new keys.
_LAST_COUNTER = const(1 << 29)
_RECORDS_PER_WINDOW = const(4)

_outgoing = record_buffer(records.MAX_BYTES_TO_HOST)
_incoming = record_buffer(records.MAX_BYTES_TO_WEARABLE)


class EncryptedPeer(Peer):
    """A record's counter is the number of its last notification, so it also serves as credit."""

    link_version = radio.ENCRYPTED
    _payload = _outgoing[BLOCK_BYTES:]
    _unsent: memoryview | None = None

    def flush(self) -> bool:
        if self._unsent is None and not (self._filled and self._seal()):
            return False
        while self._unsent is not None:
            if not self._notify(self._unsent):
                return False
        self._filled = 0
        return True

    def fetch(self) -> bool:
        # One record a step, so that a flood of forgeries cannot hold up a recording.
        if self.received:
            return True
        if self._reader.has_record():
            self._accept(self._reader.take())
            return True
        self._reader.add(self._gatt.read_stream())
        return self._reader.has_record()

    def _payload_bytes(self) -> int:
        room = self._window // _RECORDS_PER_WINDOW * self._packet_bytes - record_bytes(0)
        return min(room - room % BLOCK_BYTES, records.MAX_BYTES_TO_HOST)

    def _begin(self, heard: bytes) -> None:
        to_host = records.session_keys(self.key, records.TO_HOST, self._greetings)
        to_wearable = records.session_keys(self.key, records.TO_WEARABLE, self._greetings)
        self._sealer = Sealer(to_host, _outgoing)
        decrypt = Opener(to_wearable, _incoming).decrypt
        self._reader = records.RecordReader(decrypt, records.MAX_BYTES_TO_WEARABLE)
        self._reader.add(heard)
        self._sent = 0

    def _seal(self) -> bool:
        counter = self._sent + (record_bytes(self._filled) - 1) // self._packet_bytes + 1
        if counter - self._consumed > self._window:
            return False
        self._unsent = self._sealer.seal(counter, self._filled)
        self._sent, self._filled = counter, len(_outgoing)  # No room until the record is out.
        if counter > _LAST_COUNTER:
            self.is_rejected = True
        return True

    def _notify(self, unsent: memoryview) -> bool:
        rest = None
        if len(unsent) > self._packet_bytes:
            unsent, rest = unsent[: self._packet_bytes], unsent[self._packet_bytes :]
        if not self._gatt.notify(self.handle, unsent):
            return False
        self._unsent = rest
        return True

    def _accept(self, plaintext: bytes | memoryview) -> None:
        if len(plaintext) >= CREDIT_BYTES:
            self._consumed = struct.unpack_from(records.CREDIT, plaintext)[0]
        if len(plaintext) > CREDIT_BYTES:
            self.received = bytes(plaintext[CREDIT_BYTES:])
