"""What answers the host when the firmware itself cannot run."""

import sys

from myogauge_firmware import signals
from myogauge_shared import VERSION
from myogauge_shared.protocol.commands import HELLO, CommandDecoder
from myogauge_shared.protocol.framing import encode_frame
from myogauge_shared.protocol.reports import REPLY, Identity, Reply
from myogauge_shared.settings import MIN_RATE_HZ

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_firmware.interfaces import Link, Panel

_READ_BYTES = 128


class FaultResponder:
    """Gives ``problem`` in its reply to hello, and as the reason for refusing all else."""

    link_is_blocked = False  # Its few replies are in no hurry.

    def __init__(self, board: str, problem: str, link: "Link", panel: "Panel") -> None:
        runtime = "MicroPython " + ".".join(str(n) for n in sys.implementation.version[:3])
        self._identity = Identity(runtime, VERSION, board, MIN_RATE_HZ, [], problem).to_json()
        self._problem = problem
        self._link = link
        self._panel = panel
        self._decoder = CommandDecoder()
        self._received = bytearray(_READ_BYTES)
        self._unsent = memoryview(b"")

    def step(self) -> bool:
        self._panel.feed_watchdog()
        self._panel.show(signals.FAULT)
        if self._unsent:
            sent = self._link.write(self._unsent)
            self._unsent = self._unsent[sent:]
            return sent > 0
        count = self._link.readinto(self._received)
        if not count:
            return False
        for command in self._decoder.feed(memoryview(self._received)[:count]):
            is_hello = command.kind == HELLO
            text = self._identity if is_hello else self._problem
            reply = Reply(command.session, command.number, is_hello, text)
            self._unsent = encode_frame(REPLY, reply.encode())
        return True
