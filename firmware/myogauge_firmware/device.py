"""The firmware's main object: it obeys the host, and shares time between recorder and link."""

from myogauge_shared import VERSION
from myogauge_shared.arrays import runtime_name
from myogauge_shared.chain import self_test
from myogauge_shared.protocol import commands
from myogauge_shared.protocol.commands import Command, CommandDecoder
from myogauge_shared.protocol.framing import encode_frame
from myogauge_shared.protocol.reports import REPLY, Identity, Reply
from myogauge_shared.settings import SettingsError

from .outbox import Outbox
from .recorder import Recorder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .interfaces import FrontEnd, Link

_READ_BYTES = 128


class _RefusalError(Exception):
    """A command cannot be obeyed. The message is for the user."""


class Device:
    """A board builds one and calls ``step`` for ever. ``ticks_ms`` is ``time.ticks_ms``."""

    def __init__(
        self, board: str, front_end: "FrontEnd", link: "Link", ticks_ms: "Callable[[], int]"
    ) -> None:
        self._identity = Identity(
            runtime_name(), VERSION, board, front_end.rate_hz, front_end.inputs, self_test()
        )
        self._front_end = front_end
        self._link = link
        self._ticks_ms = ticks_ms
        self._outbox = Outbox(link)
        self._received = bytearray(_READ_BYTES)
        self._decoder = CommandDecoder()
        self._last_reply: Reply | None = None
        self._recorder: Recorder | None = None
        self._owner: int | None = None  # The session that started the latest recording.

    @property
    def link_is_blocked(self) -> bool:
        return self._outbox.is_blocked

    def step(self) -> bool:
        """Do a little of each job, and never wait. False if there was nothing to do."""
        heard = self._listen()
        worked = self._record()
        return self._outbox.send() or worked or heard

    def _listen(self) -> bool:
        count = self._link.readinto(self._received)
        if not count:
            return False
        for command in self._decoder.feed(memoryview(self._received)[:count]):
            self._send_reply(self._answer(command))
        if self._decoder.frames.foreign_version is not None:
            # Any frame of ours tells that host which version it is talking to.
            self._decoder.frames.foreign_version = None
            self._send_reply(Reply(0, 0, False))
        return True

    def _send_reply(self, reply: Reply) -> None:
        self._outbox.reply = encode_frame(REPLY, reply.encode())

    def _record(self) -> bool:
        recorder = self._recorder
        if recorder is None:
            return False
        try:
            worked = recorder.step()
        except Exception as error:
            recorder.fail(_describe(error))
            worked = True
        if recorder.has_ended:
            self._recorder = None
        return worked

    def _answer(self, command: Command) -> Reply:
        """A repeated command gets the same reply again, and is not obeyed twice."""
        reply = self._last_reply
        if reply and reply.session == command.session and reply.number == command.number:
            return reply
        try:
            accepted, text = True, self._obey(command)
        except (_RefusalError, SettingsError) as error:
            accepted, text = False, str(error)
        except Exception as error:
            accepted, text = False, f"The wearable failed ({_describe(error)}). Restart it."
        self._last_reply = Reply(command.session, command.number, accepted, text)
        return self._last_reply

    def _obey(self, command: Command) -> str:
        kind = command.kind
        if kind == commands.HELLO:
            return self._identity.to_json()
        if kind == commands.START:
            self._start(command)
        elif command.session != self._owner:
            raise _RefusalError(
                "The wearable is not making this recording: it has restarted, or another program "
                "has taken it over. Start a new recording."
            )
        elif kind == commands.ACKNOWLEDGE:
            self._outbox.backlog.acknowledge(commands.decode_number(command.argument))
        elif kind == commands.RESEND:
            self._outbox.backlog.resend_after(commands.decode_number(command.argument))
        elif kind not in (commands.MARK, commands.STOP):
            raise _RefusalError(f"The wearable does not know command {kind}. Upgrade its firmware.")
        elif self._recorder is None:
            pass  # The command crossed the recording's end on the link.
        elif kind == commands.MARK:
            self._recorder.mark(command.argument.decode())
        else:
            self._recorder.stop()
        return ""

    def _start(self, command: Command) -> None:
        if self._identity.problem:
            raise _RefusalError(self._identity.problem)
        settings, raw = commands.decode_start(command.argument)
        # Two recordings would not fit in memory, so the old one goes first.
        self._front_end.stop()
        self._recorder = self._owner = None
        self._outbox.clear()
        self._recorder = Recorder(settings, raw, self._front_end, self._outbox, self._ticks_ms)
        self._owner = command.session


def _describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
