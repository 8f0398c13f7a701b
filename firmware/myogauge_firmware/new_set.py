"""The files of the set that is being recorded."""

import errno
from array import array

from myogauge_shared.protocol import stored

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable, Iterator
    from typing import IO, Any

    from .backlog import Numbered
    from .folder import Folder

COUNTER = "counter"
FINISHED = ".set"
UNFINISHED = ".part"
SEGMENT_DRAFT = "segment.new"
_DESCRIPTION_DRAFT = "set.new"

MAX_SEGMENTS = 256
BLOCK_BYTES = 4096
# Kept free for the backlog at a recording's end, and for littlefs's own copying.
MARGIN_BYTES = 8 * BLOCK_BYTES


class NewSet:
    """A description, and the records in a row of segments that can be rewritten one at a time.

    The description is written at once, since a recording has no memory to spare for it, but no
    host sees it until the first ``append``. Long writes are generators and yield after each entry,
    since any write may stall for an erase. With ``keeps_numbers``, a record whose message number
    does not follow on is preceded by an entry that states it.

    Attributes:
        last_number: Of the last record appended.
        last_bytes: The size of the last segment.
    """

    def __init__(
        self, folder: "Folder", number: int, description: "dict[str, Any]", keeps_numbers: bool
    ) -> None:
        self.segment_count = self.last_number = self.last_bytes = 0
        self.free_bytes = folder.free_bytes
        self._folder = folder
        self._number = number
        self._keeps_numbers = keeps_numbers
        self._first_numbers = array("I", bytes(4 * MAX_SEGMENTS))
        self._name = _DESCRIPTION_DRAFT
        folder.create(self._name, stored.SET_SIGNATURE, description)

    def begin_segment(self, first_number: int) -> None:
        self._first_numbers[self.segment_count] = first_number
        self.segment_count += 1
        self.last_number, self.last_bytes = first_number - 1, 0

    def append(self, records: "Iterable[Numbered]") -> "Iterator[None]":
        """They are safe from a power cut once this is exhausted."""
        if self._name == _DESCRIPTION_DRAFT:
            self._folder.save_fields(COUNTER, {"last_set": self._number})
            yield
            self._rename(f"{self._number}{UNFINISHED}")
            yield
        with self._folder.open(self._segment(self.segment_count - 1), "ab") as file:
            for number, record in records:
                self.last_bytes += self._write(file, number, self.last_number, record)
                self.last_number = number
                yield

    def thin(self, place: int, keeps: "Callable[[bytes | memoryview], bool]") -> "Iterator[None]":
        """Replace a segment in one step. Nothing may be appended to it afterwards."""
        previous = self._first_numbers[place] - 1
        with self._folder.open(SEGMENT_DRAFT, "wb") as file:
            for number, record in self._read(place):
                if keeps(record):
                    self._write(file, number, previous, record)
                    previous = number
                yield
        yield
        self._folder.rename(SEGMENT_DRAFT, self._segment(place))

    def read_from(self, number: int) -> "Generator[Numbered, None, None]":
        """From the start of the segment that would hold ``number``, past any damaged stretch.

        Close it before a segment changes: littlefs may reuse the blocks that it is reading.
        """
        for place in range(self.segment_count):
            if place + 1 == self.segment_count or self._first_numbers[place + 1] > number:
                try:
                    yield from self._read(place)
                except OSError:
                    pass

    def finish(self) -> None:
        self._rename(f"{self._number}{FINISHED}")

    def clear(self) -> "Iterator[None]":
        """Back to the description alone, unseen."""
        self._rename(_DESCRIPTION_DRAFT)
        self.last_number = 0
        while self.segment_count:
            yield
            self.segment_count -= 1
            try:
                self._folder.remove(self._segment(self.segment_count))
            except OSError:  # It was never written, or goes with the next set's leftovers.
                pass

    def _read(self, place: int) -> "Iterator[Numbered]":
        number = self._first_numbers[place]
        with self._folder.open(self._segment(place), "rb") as file:
            while length := file.read(2):
                size = min(int.from_bytes(length, "little"), stored.MAX_RECORD_BYTES)
                record = stored.entry_at(length + file.read(size + 4), 0)
                if record is None:
                    raise OSError(errno.EIO)
                if record[0] == stored.NEXT_NUMBER:
                    (number,) = stored.decode_numbers(record[1:], 1)
                else:
                    yield number, record
                    number += 1

    def _write(
        self, file: "IO[bytes]", number: int, previous: int, record: "bytes | memoryview"
    ) -> int:
        entries = stored.encode_entry(record)
        if self._keeps_numbers and number != previous + 1:
            notice = bytes((stored.NEXT_NUMBER,)) + stored.encode_numbers(number)
            entries = stored.encode_entry(notice) + entries
        return file.write(entries)

    def _rename(self, name: str) -> None:
        if name != self._name:
            self._folder.rename(self._name, name)
            self._name = name

    def _segment(self, place: int) -> str:
        return f"{self._number}.{place}"
