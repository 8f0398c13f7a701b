"""What waits for the link, in order of rank: a reply, the backlog, the status, raw samples."""

from .backlog import Backlog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interfaces import Link


class Outbox:
    """Holds at most one reply, one status and one raw frame, so a slow host costs no memory."""

    def __init__(self, link: "Link") -> None:
        self.reply: memoryview | None = None
        self.backlog = Backlog()
        self.status: memoryview | None = None
        self.raw: memoryview | None = None  # Stays set until its last byte is out.
        self.is_blocked = False
        self._link = link
        self._unsent: memoryview | None = None
        self._is_sending_raw = False

    def clear(self) -> None:
        """Forget an earlier recording. A frame that is half out is still completed."""
        self.backlog = Backlog()
        self.status = self.raw = None
        self._is_sending_raw = False

    def send(self) -> bool:
        """Offer the link one frame, or the rest of one. True if it took any bytes."""
        frame = self._unsent or self._next_frame()
        if frame is None:
            return False
        count = self._link.write(frame)
        self.is_blocked = count < len(frame)
        if self.is_blocked:
            self._unsent = frame[count:] if count else frame
        else:
            self._unsent = None
            if self._is_sending_raw:
                self.raw, self._is_sending_raw = None, False
        return count > 0

    def _next_frame(self) -> memoryview | None:
        frame, self.reply = self.reply, None
        frame = frame or self.backlog.next_frame()
        if frame is None:
            frame, self.status = self.status, None
        if frame is None:
            frame, self._is_sending_raw = self.raw, self.raw is not None
        return frame
