"""Numbered messages in memory, kept until the host or the flash has them."""

import struct

from myogauge_shared.protocol.numbered import is_expendable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    Numbered: TypeAlias = tuple[int, bytes | memoryview]

_HEAD = "<IH"  # An entry's number, and the length of the record that follows.
_HEAD_BYTES = 6


class Backlog:
    """Lives in ``buffer``, and takes no other memory however long the host stays away.

    If it fills, which takes a full or faulty flash, every second window is dropped, again and
    again. Repetitions and markers go only when no window is left, oldest first.

    Attributes:
        last_number: Of the latest message.
    """

    def __init__(self, buffer: bytearray) -> None:
        self.last_number = 0
        self._buffer = memoryview(buffer)
        self._start = self._end = 0
        # No entry before the bookmark has a number above this one, so a search may start there.
        self._bookmark = self._bookmark_number = 0

    def is_empty(self) -> bool:
        return self._start == self._end

    def is_half_full(self) -> bool:
        return 2 * (self._end - self._start) > len(self._buffer)

    def oldest_number(self) -> int:
        """With none held, that of the next to come."""
        return self.last_number + 1 if self.is_empty() else self._entry_at(self._start)[0]

    def add(self, record: bytes) -> None:
        size = _HEAD_BYTES + len(record)
        if self._end + size > len(self._buffer):
            self._make_room(size)
        start = self._end
        struct.pack_into(_HEAD, self._buffer, start, self.last_number + 1, len(record))
        self._buffer[start + _HEAD_BYTES : start + size] = record
        self._end += size
        self.last_number += 1

    def acknowledge(self, number: int) -> None:
        """Forget the messages up to ``number``."""
        self._start = self._place_after(number)

    def first_after(self, number: int) -> "Numbered | None":
        """The record is valid until the next ``add``."""
        if number >= self.last_number or self.is_empty():
            return None
        place = self._place_after(number)
        if place == self._end:
            return None
        found, end = self._entry_at(place)
        return found, self._buffer[place + _HEAD_BYTES : end]

    def _place_after(self, number: int) -> int:
        place = max(self._start, self._bookmark if number >= self._bookmark_number else 0)
        while place < self._end:
            found, end = self._entry_at(place)
            if found > number:
                break
            place = end
        self._bookmark, self._bookmark_number = place, number
        return place

    def _entry_at(self, place: int) -> tuple[int, int]:
        """Its number, and where it ends."""
        number, length = struct.unpack_from(_HEAD, self._buffer, place)
        return number, place + _HEAD_BYTES + length

    def _make_room(self, size: int) -> None:
        while self._end - self._start + size > len(self._buffer):
            if not self._drop_every_second_window():
                self._start = self._entry_at(self._start)[1]
        held = self._end - self._start
        self._buffer[:held] = self._buffer[self._start : self._end]
        self._start, self._end, self._bookmark = 0, held, 0

    def _drop_every_second_window(self) -> bool:
        """False if there is no window."""
        place = kept_end = self._start
        window_count = 0
        while place < self._end:
            end = self._entry_at(place)[1]
            is_window = is_expendable(self._buffer[place + _HEAD_BYTES : end])
            window_count += is_window
            if not (is_window and window_count % 2):
                self._buffer[kept_end : kept_end + end - place] = self._buffer[place:end]
                kept_end += end - place
            place = end
        self._end = kept_end
        return window_count > 0
