"""Numbered messages, kept until the host has stored them."""

import struct

from myogauge_shared.protocol.numbered import WINDOW, encode_numbered

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# Over ten minutes of eight channels, with a repetition every three seconds.
CAPACITY_BYTES = 200_000
_NUMBER_BYTES = 4


class Backlog:
    """Takes memory only as it fills.

    When it is full, every second window is dropped, again and again. Repetitions and markers go
    only when no window is left, oldest first.

    Attributes:
        dropped: How many messages were dropped.
    """

    def __init__(self, capacity_bytes: int = CAPACITY_BYTES) -> None:
        self.dropped = 0
        self._free_bytes = capacity_bytes
        self._entries: list[bytes] = []  # Each is a number and a record.
        self._last_number = 0
        self._sent_count = 0  # Of the entries, from the oldest.

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, record: bytes) -> None:
        self._last_number += 1
        entry = struct.pack("<I", self._last_number) + record
        self._free_bytes -= _cost_bytes(entry)
        while self._free_bytes < 0 and self._entries:
            self._make_room()
        self._entries.append(entry)

    def acknowledge(self, number: int) -> None:
        while self._entries and _number(self._entries[0]) <= number:
            self._forget(0)

    def resend_after(self, number: int) -> None:
        while self._sent_count and _number(self._entries[self._sent_count - 1]) > number:
            self._sent_count -= 1

    def next_frame(self) -> memoryview | None:
        """The first message that has not been sent, if there is one."""
        place = self._sent_count
        if place == len(self._entries):
            return None
        self._sent_count += 1
        # Nothing between the two will ever come, so the host must not wait for it.
        previous = _number(self._entries[place - 1]) if place else 0
        entry = self._entries[place]
        return encode_numbered(_number(entry), previous, entry[_NUMBER_BYTES:])

    def records(self) -> "Iterator[bytes]":
        return (entry[_NUMBER_BYTES:] for entry in self._entries)

    def _make_room(self) -> None:
        windows = [k for k, entry in enumerate(self._entries) if entry[_NUMBER_BYTES] == WINDOW]
        for place in windows[::-2] or [0]:
            self._forget(place)
            self.dropped += 1

    def _forget(self, place: int) -> None:
        self._free_bytes += _cost_bytes(self._entries.pop(place))
        self._sent_count -= place < self._sent_count


def _number(entry: bytes) -> int:
    return int(struct.unpack_from("<I", entry)[0])


def _cost_bytes(entry: bytes) -> int:
    """MicroPython's heap comes in blocks of 16. The object takes one more, and the list 4 bytes."""
    return (len(entry) // 16 + 2) * 16 + 4
