"""A backlog that overflows into flash: for the button's sets, and while a host is away."""

import struct

from myogauge_shared.protocol.numbered import is_expendable

from .folder import refusal_for
from .new_set import BLOCK_BYTES, MARGIN_BYTES, MAX_SEGMENTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator

    from .backlog import Backlog, Numbered
    from .new_set import NewSet

_LONGEST_SEGMENT_BYTES = 65536
_COARSEST_STRIDE = 64  # A window every half minute. The next step keeps none.
_SKIPS_PER_CALL = 64


class Journal:
    """Moves ``backlog``'s messages to flash on request, and finds any message wherever it is.

    When room runs short, the windows of the whole set are thinned to every second one, then every
    fourth, and so on. Once the host has acknowledged all that the flash holds, that is erased.

    Attributes:
        is_full: No window is left, and there is room only for the recording's last messages.
        is_left: No file will change any more, since the flash failed or a host may collect.
    """

    def __init__(self, backlog: "Backlog", new_set: "NewSet", hop_samples: int) -> None:
        self.is_full = self.is_left = False
        self._backlog = backlog
        self._set = new_set
        self._hop_samples = hop_samples
        self._room_bytes = new_set.free_bytes()
        self._segment_bytes = min(self._room_bytes // 6, _LONGEST_SEGMENT_BYTES)
        self._stride = 1
        self._is_even = True  # Every segment has been thinned to the stride.
        self._is_sealed = True  # The next records start a new segment.
        self._saved_number = self._acknowledged_number = self._replayed_number = 0
        self._saving: Generator[None, None, None] | None = None
        self._thinning: Generator[None, None, None] | None = None
        self._replay: Generator[Numbered, None, None] | None = None

    def is_empty(self) -> bool:
        return not self._set.segment_count

    def is_busy(self) -> bool:
        """Whether it is saving, or erasing what the host has stored. Thinning does not count."""
        return self._saving is not None or self._is_outdated()

    def save(self, ends_set: bool) -> None:
        """Begin to move the backlog to flash. ``step`` does the work."""
        if not (self.is_busy() or self.is_left or (self.is_full and not ends_set)):
            self._saving = self._save(ends_set)

    def acknowledge(self, number: int) -> None:
        self._backlog.acknowledge(number)
        self._acknowledged_number = max(self._acknowledged_number, number)

    def first_after(self, number: int) -> "Numbered | None":
        """None also while it is still searching the flash."""
        if number >= self._saved_number:
            return self._backlog.first_after(number)
        if number < self._replayed_number:
            self._stop_replay()
        if self._replay is None:
            self._replay = self._set.read_from(number + 1)
        try:
            for _ in range(_SKIPS_PER_CALL):
                found = next(self._replay)
                self._replayed_number = found[0]
                if found[0] > number:
                    return found
        except StopIteration:  # The last that were saved have been thinned away since.
            self._saved_number = number
            self._stop_replay()
        except MemoryError:
            self._stop_replay()
        return None

    def step(self) -> bool:
        """At most one write to flash. False, and nothing allocated, if none is due.

        Raises:
            RefusalError: The flash is full or faulty.
        """
        if self._saving is None and not self._has_work():
            return False
        try:
            if self._saving:
                self._saving = _advanced(self._saving)
            elif self._thinning:
                self._thinning = _advanced(self._thinning)
        except MemoryError:  # Nothing is lost, and the work will be begun again.
            self._saving = None
            self._stop_thinning()
        except OSError as error:
            self.leave()
            raise refusal_for(error, "all of the latest set")
        return True

    def leave(self) -> None:
        self.is_left, self._saving = True, None
        self._stop_thinning()
        self._stop_replay()

    def _is_outdated(self) -> bool:
        return not self.is_empty() and self._acknowledged_number >= self._saved_number

    def _has_work(self) -> bool:
        if self.is_left:
            return False
        if self._is_outdated():
            self._saving = self._discard()
        elif self._thinning is None and not self._is_even:
            self._thinning = self._thin()
        return bool(self._saving or self._thinning)

    def _save(self, ends_set: bool) -> "Generator[None, None, None]":
        if not self._backlog.is_empty():
            yield from self._append()
        if ends_set:
            self._set.finish()
        else:
            self._coarsen_if_short()

    def _append(self) -> "Iterator[None]":
        new_set, backlog = self._set, self._backlog
        is_closed = self._is_sealed or new_set.last_bytes >= self._segment_bytes
        if is_closed and new_set.segment_count < MAX_SEGMENTS:
            new_set.begin_segment(max(backlog.oldest_number(), new_set.last_number + 1))
            self._is_sealed = False
            self._room_bytes = new_set.free_bytes() - BLOCK_BYTES
        last_number, bytes_before = backlog.last_number, new_set.last_bytes
        yield from new_set.append(self._unsaved_through(last_number))
        self._stop_replay()
        self._saved_number = new_set.last_number
        backlog.acknowledge(last_number)
        self._room_bytes -= new_set.last_bytes - bytes_before
        yield

    def _unsaved_through(self, last_number: int) -> "Iterator[Numbered]":
        found = self._backlog.first_after(self._set.last_number)
        while found and found[0] <= last_number:
            if self._keeps(found[1]):
                yield found
            found = self._backlog.first_after(found[0])

    def _keeps(self, record: "bytes | memoryview") -> bool:
        if not is_expendable(record):
            return True
        hop = struct.unpack_from("<I", record, 1)[0] // self._hop_samples
        return self._stride <= _COARSEST_STRIDE and not hop % self._stride

    def _coarsen_if_short(self) -> None:
        if not self._is_even:
            return
        if self._set.segment_count >= MAX_SEGMENTS - 1:
            self.is_full = True
        elif self._stride > _COARSEST_STRIDE:
            self.is_full = self._room_bytes < MARGIN_BYTES
        # Thinning needs room for a segment's draft.
        elif self._room_bytes < MARGIN_BYTES + self._segment_bytes:
            self._stride *= 2
            self._is_even, self._is_sealed = False, True

    def _thin(self) -> "Generator[None, None, None]":
        self._is_sealed = True
        for place in range(self._set.segment_count):
            yield from self._set.thin(place, self._keeps)
            self._stop_replay()
            yield
        self._room_bytes, self._is_even = self._set.free_bytes(), True

    def _discard(self) -> "Generator[None, None, None]":
        self._stop_thinning()
        self._stop_replay()
        yield from self._set.clear()
        self._saved_number, self._stride = 0, 1
        self.is_full, self._is_even, self._is_sealed = False, True, True

    def _stop_thinning(self) -> None:
        thinning, self._thinning = self._thinning, None
        if thinning:
            thinning.close()

    def _stop_replay(self) -> None:
        replay, self._replay, self._replayed_number = self._replay, None, 0
        if replay:
            replay.close()


def _advanced(work: "Generator[None, None, None]") -> "Generator[None, None, None] | None":
    for _ in work:
        return work
    return None
