"""The Bluetooth link layer over any GATT connection: handshake, encryption and credits."""

import secrets
import struct
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

from myogauge._core.errors import DeviceError
from myogauge_shared.protocol import open_link, radio, records

from .cipher import RecordCipher
from .keys import PAIR_REMEDY, Key

ANSWER_S = 4.0
_REPEAT_CREDIT_S = 0.25
# Each credit costs the wearable a decryption, so one waits until half of its window is read.
# The window is 16 notifications at the largest MTU, and four full records at any.
_NOTIFICATIONS_PER_CREDIT = 8
_RECORDS_PER_CREDIT = 2
# With its credit, this fills a record, and the record one write at the largest MTU.
_UNCONFIRMED_BYTES = records.MAX_BYTES_TO_WEARABLE - records.CREDIT_BYTES


class Gatt(Protocol):
    """A connection that is subscribed to ``radio.TO_HOST``. A lost one raises DeviceError."""

    name: str

    def notifications(self) -> list[bytes]:
        """Those that arrive within some tens of milliseconds, which may be none."""

    def write(self, uuid: str, data: bytes, confirmed: bool) -> None:
        """In as many packets as it takes. If ``confirmed``, returns once all have arrived."""

    def close(self) -> None: ...


class RadioLink:
    """A ``Transport`` to the wearable that holds one of ``keys``. It takes over ``gatt``.

    Attributes:
        key: The one that the wearable holds. It alone decides whether the link is encrypted.
    """

    def __init__(self, gatt: Gatt, keys: Sequence[Key]) -> None:
        self.name = gatt.name
        self._gatt = gatt
        try:
            self.key, greetings = _shake_hands(gatt, keys)
        except BaseException:
            gatt.close()
            raise
        self._stream: _OpenStream | _EncryptedStream
        if self.key.link_version == radio.OPEN:
            self._stream = _OpenStream(gatt)
        else:
            self._stream = _EncryptedStream(gatt, self.key.secret, greetings)
        self._writing = threading.Lock()
        self._credited_at_s = time.monotonic()

    @property
    def notice(self) -> str | None:
        return open_link.NOTICE if self.key.link_version == radio.OPEN else None

    def read(self) -> bytes:
        received = self._stream.unpack(self._gatt.notifications())
        if self._stream.owes_credit or time.monotonic() - self._credited_at_s > _REPEAT_CREDIT_S:
            self._credited_at_s = time.monotonic()
            # A credit is repeated anyway, and what has arrived must not be lost to its failure.
            with suppress(DeviceError):
                self._stream.give_credit(confirmed=False)
        return received

    def write(self, data: bytes) -> None:
        with self._writing:
            # Unconfirmed writes have no flow control. Too many at once overflow the wearable's
            # buffer or the operating system's queue, both silently.
            for start in range(0, len(data), _UNCONFIRMED_BYTES):
                stop = start + _UNCONFIRMED_BYTES
                self._stream.send(data[start:stop], confirmed=stop < len(data))

    def close(self) -> None:
        # Disconnecting discards writes that are still queued, such as a last stop command.
        with suppress(DeviceError):
            self._stream.give_credit(confirmed=True)
        self._gatt.close()


class _OpenStream:
    """Link version 1. A notification opens with a sequence number, which is also the credit."""

    def __init__(self, gatt: Gatt) -> None:
        self.owes_credit = False
        self._gatt = gatt
        self._consumed = b"\0"

    def unpack(self, packets: list[bytes]) -> bytes:
        if packets:
            self._consumed, self.owes_credit = packets[-1][:1], True
        return _without_sequence_numbers(packets)

    def send(self, data: bytes, confirmed: bool) -> None:
        self._gatt.write(radio.TO_WEARABLE, data, confirmed)

    def give_credit(self, confirmed: bool) -> None:
        self.owes_credit = False
        self._gatt.write(radio.CREDIT, self._consumed, confirmed)


class _EncryptedStream:
    """Link version 2. Both directions carry records, and each of ours opens with the credit."""

    def __init__(self, gatt: Gatt, secret: bytes, greetings: bytes) -> None:
        self._gatt = gatt
        self._cipher = RecordCipher(secret, records.TO_WEARABLE, greetings)
        incoming = RecordCipher(secret, records.TO_HOST, greetings)
        self._reader = records.RecordReader(incoming.decrypt, records.MAX_BYTES_TO_HOST)
        self._sending = threading.Lock()  # Records must leave whole, in their counters' order.
        self._counter = self._credited = self._uncredited_records = 0

    @property
    def owes_credit(self) -> bool:
        return (
            self._uncredited_records >= _RECORDS_PER_CREDIT
            and self._reader.counter - self._credited >= _NOTIFICATIONS_PER_CREDIT
        )

    def unpack(self, packets: list[bytes]) -> bytes:
        self._reader.add(b"".join(packets))
        received = bytearray()
        while self._reader.has_record():
            if plaintext := self._reader.take():
                received += plaintext
                self._uncredited_records += 1
        return bytes(received)

    def send(self, data: bytes, confirmed: bool) -> None:
        with self._sending:
            self._counter += 1
            credit = struct.pack(records.CREDIT, self._reader.counter)
            record = self._cipher.seal(self._counter, credit + data)
            self._gatt.write(radio.TO_WEARABLE, record, confirmed)

    def give_credit(self, confirmed: bool) -> None:
        self._credited, self._uncredited_records = self._reader.counter, 0
        self.send(b"", confirmed)


def unreachable(name: str) -> DeviceError:
    return DeviceError(f"{name} was found, but connecting failed. Bring it closer, or restart it.")


def _shake_hands(gatt: Gatt, keys: Sequence[Key]) -> tuple[Key, bytes]:
    """The key that the wearable holds, and both greetings."""
    version = max(key.link_version for key in keys)
    ours = radio.greeting(version, secrets.token_bytes(radio.NONCE_BYTES))
    gatt.write(radio.TO_WEARABLE, ours, confirmed=True)
    answer = _await_answer(gatt)
    both, theirs = ours + answer[: radio.GREETING_BYTES], answer[radio.GREETING_BYTES :]
    for key in keys:
        expected = radio.proof(key.secret, radio.WEARABLE, both)
        if key.link_version == answer[0] and secrets.compare_digest(theirs, expected):
            gatt.write(radio.TO_WEARABLE, radio.proof(key.secret, radio.HOST, both), confirmed=True)
            return key, both
    raise DeviceError(
        f"{gatt.name} has another key than this computer: it was paired elsewhere since, "
        f"or is not your wearable. {PAIR_REMEDY}"
    )


def _await_answer(gatt: Gatt) -> bytes:
    answer, deadline_s = b"", time.monotonic() + ANSWER_S
    while len(answer) < radio.GREETING_BYTES + radio.PROOF_BYTES:
        if time.monotonic() > deadline_s:
            raise unreachable(gatt.name)
        answer += _without_sequence_numbers(gatt.notifications())
        if answer and answer[0] not in radio.LINK_VERSIONS:
            raise DeviceError(
                f"{gatt.name} speaks Bluetooth link version {answer[0]}, which this Myogauge "
                "does not. Upgrade Myogauge."
            )
    return answer


def _without_sequence_numbers(packets: list[bytes]) -> bytes:
    return b"".join(packet[1:] for packet in packets)
