"""Numbered messages, kept until the host has stored them."""

from myogauge_shared.protocol.numbered import encode_numbered

# Ten minutes of eight channels, with a repetition every three seconds.
CAPACITY_BYTES = 190_000
# What MicroPython spends on a bytes object and its place in a list.
_OVERHEAD_BYTES = 28


class Backlog:
    """Takes memory only as it fills. When it is full, the oldest messages make way."""

    def __init__(self, capacity_bytes: int = CAPACITY_BYTES) -> None:
        self._free_bytes = capacity_bytes
        self._records: list[bytes] = []
        self._forgotten = 0  # The number of the last message that is no longer here.
        self._sent = 0

    def add(self, record: bytes) -> None:
        self._free_bytes -= len(record) + _OVERHEAD_BYTES
        while self._free_bytes < 0 and self._records:
            self._forget_oldest()
        self._records.append(record)

    def acknowledge(self, number: int) -> None:
        while self._records and self._forgotten < number:
            self._forget_oldest()

    def resend_after(self, number: int) -> None:
        self._sent = min(self._sent, number)

    def next_frame(self) -> memoryview | None:
        """The first message that has not been sent, if there is one."""
        place = max(self._sent - self._forgotten, 0)
        if place >= len(self._records):
            return None
        self._sent = self._forgotten + place + 1
        # Nothing older than the oldest will ever come, so the host must not wait for it.
        previous = self._sent - 1 if place else 0
        return encode_numbered(self._sent, previous, self._records[place])

    def _forget_oldest(self) -> None:
        self._free_bytes += len(self._records.pop(0)) + _OVERHEAD_BYTES
        self._forgotten += 1
