"""Commands on their way to the wearable: one at a time, each repeated until it is answered."""

import secrets
import threading
import time
from collections import deque

from myogauge_shared.protocol.commands import ACKNOWLEDGE, HELLO, MARK, RESEND, STOP, Command
from myogauge_shared.protocol.reports import Reply

from .connection import Connection

_REPEAT_AFTER_S = 0.25
# A board reads commands byte by byte, so a profile that is repeated too soon only piles up.
_READING_S_PER_BYTE = 1 / 4000
# Any other command may first have a recording saved, and each erase of flash takes 50 to 400 ms.
_ANSWERED_AT_ONCE = (HELLO, STOP, MARK, ACKNOWLEDGE, RESEND)
_FLASH_PATIENCE_FACTOR = 5


class Requests:
    """A queue of commands that any thread may add to."""

    def __init__(self, connection: Connection, timeout_s: float) -> None:
        self._connection = connection
        self._session = secrets.randbits(32)
        self._count = 0
        self._queue: deque[Command] = deque()
        self._lock = threading.Lock()
        # Patience is counted in attempts, so that a host that was suspended blames nobody.
        self._max_attempts = max(1, round(timeout_s / _REPEAT_AFTER_S))
        self._attempts = 0
        self._repeat_at_s = 0.0

    def add(self, kind: int, argument: bytes = b"") -> None:
        with self._lock:
            self._count += 1
            self._queue.append(Command(kind, self._session, self._count, argument))
            if len(self._queue) == 1:
                self._send_first()

    def is_waiting(self, kind: int) -> bool:
        with self._lock:
            return any(command.kind == kind for command in self._queue)

    def settle(self, reply: Reply) -> int | None:
        """The kind of the command that this answers, or None for a stale or repeated reply."""
        with self._lock:
            awaited = (self._session, self._queue[0].number) if self._queue else None
            if (reply.session, reply.number) != awaited:
                return None
            self._attempts = 0
            return self._queue.popleft().kind

    def keep_trying(self) -> bool:
        """Send whatever is due. False once a command has gone unanswered for too long."""
        with self._lock:
            is_early = self._attempts and time.monotonic() < self._repeat_at_s
            if not self._queue or is_early:
                return True
            factor = 1 if self._queue[0].kind in _ANSWERED_AT_ONCE else _FLASH_PATIENCE_FACTOR
            if self._attempts >= factor * self._max_attempts:
                return False
            self._send_first()
            return True

    def start_over(self) -> None:
        """Give the first command its full patience again."""
        with self._lock:
            self._attempts = 0

    def flush(self) -> None:
        """Send everything once, without waiting for answers."""
        with self._lock:
            while self._queue:
                self._connection.write(self._queue.popleft().to_wire())

    def _send_first(self) -> None:
        self._attempts += 1
        command = self._queue[0]
        self._connection.write(command.to_wire())
        reading_s = len(command.argument) * _READING_S_PER_BYTE
        self._repeat_at_s = time.monotonic() + max(_REPEAT_AFTER_S, reading_s)
