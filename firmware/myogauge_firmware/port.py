"""One link's traffic: commands in; replies and a recording's messages out, in order of rank."""

from myogauge_shared.protocol.commands import Command, CommandDecoder
from myogauge_shared.protocol.framing import encode_frame
from myogauge_shared.protocol.numbered import encode_numbered
from myogauge_shared.protocol.reports import REPLY, Reply

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .backlog import Backlog
    from .interfaces import Link
    from .journal import Journal

_READ_BYTES = 128


class Outbox:
    """What a recording has for the host: one status and one raw frame, so a slow host costs
    no memory beyond the backlog.

    Attributes:
        backlog: Where numbered messages are added.
        kept: Where they are found until they are acknowledged: the journal, if there is one.
    """

    def __init__(self, backlog: "Backlog", journal: "Journal | None") -> None:
        self.backlog = backlog
        self.journal = journal
        self.kept = journal or backlog
        self.status: memoryview | None = None
        self.raw: memoryview | None = None  # Stays set until its last byte is out.
        self.is_closed = False
        self._sent_number = 0

    def resend_after(self, number: int) -> None:
        self._sent_number = number

    def next_frame(self) -> memoryview | None:
        if self.is_closed and self.raw:  # The end would otherwise overtake the last samples.
            return self.raw
        found = self.kept.first_after(self._sent_number)
        if found:
            # Nothing between the two will ever come, so the host must not wait for it.
            numbered = encode_numbered(found[0], self._sent_number, found[1])
            self._sent_number = found[0]
            return numbered
        frame, self.status = self.status, None
        return frame or self.raw


class Port:
    """``outbox`` is set while this link's host owns a recording."""

    def __init__(self, link: "Link") -> None:
        self.link = link
        self.outbox: Outbox | None = None
        self.is_blocked = False
        self._received = bytearray(_READ_BYTES)
        self._decoder = CommandDecoder()
        self._reply: memoryview | None = None
        self._frame: memoryview | None = None
        self._unsent: memoryview | None = None

    def receive(self) -> list[Command] | None:
        """The commands that are now complete, or None if no byte came."""
        count = self.link.readinto(self._received)
        if not count:
            return None
        commands = self._decoder.feed(memoryview(self._received)[:count])
        if self._decoder.frames.foreign_version is not None:
            # Any frame of ours tells that host which version it is talking to.
            self._decoder.frames.foreign_version = None
            self.reply(Reply(0, 0, False))
        return commands

    def forget_input(self) -> None:
        self._decoder.frames.forget()

    def reply(self, reply: Reply) -> None:
        self._reply = encode_frame(REPLY, reply.encode())

    def send(self) -> bool:
        """Offer the link one frame, or the rest of one. True if it took any bytes."""
        outbox = self.outbox
        if self._unsent is None:
            self._frame, self._reply = self._reply, None
            if self._frame is None and outbox is not None:
                self._frame = outbox.next_frame()
            self._unsent = self._frame
            if self._unsent is None:
                return False
        count = self.link.write(self._unsent)
        self.is_blocked = count < len(self._unsent)
        if not self.is_blocked:
            if outbox is not None and self._frame is outbox.raw:
                outbox.raw = None
            self._frame = self._unsent = None
        elif count:
            self._unsent = self._unsent[count:]
        return count > 0
