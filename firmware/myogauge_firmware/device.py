"""The firmware's main object: it obeys the host and the button, and shares out the time."""

from myogauge_shared import VERSION
from myogauge_shared.arrays import runtime_name
from myogauge_shared.chain import self_test
from myogauge_shared.protocol import commands
from myogauge_shared.protocol.commands import Command, Start
from myogauge_shared.protocol.reports import Identity, Reply
from myogauge_shared.settings import SettingsError

from . import memory, signals
from .port import Port
from .recorder import Parts
from .refusal import RefusalError
from .session import Session, describe
from .starter import Starter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .interfaces import FrontEnd, Link, Panel, Sensor, Service
    from .storage import Storage


class NoPanel:
    """For a board with no button, lamp, battery or watchdog."""

    def was_pressed(self) -> bool:
        return False

    def show(self, state: int) -> None:
        pass

    def battery_percent(self) -> int | None:
        return None

    def feed_watchdog(self) -> None:
        pass


class Device:
    """A board builds one and calls ``step`` for ever.

    ``ticks_ms`` is ``time.ticks_ms``. ``notice`` reaches the host as a warning. A board with a
    small heap allocates ``backlog_buffer`` before it imports anything, and has only the first
    ``most_analysed`` channels analysed, or fewer if many more must go by radio. The rest are
    recorded raw, for the host.
    """

    def __init__(
        self,
        board: str,
        front_end: "FrontEnd",
        links: "list[Link]",
        ticks_ms: "Callable[[], int]",
        *,
        sensors: "Sequence[Sensor]" = (),
        panel: "Panel | None" = None,
        services: "Sequence[Service]" = (),
        storage: "Storage | None" = None,
        notice: str | None = None,
        backlog_buffer: bytearray | None = None,
        most_analysed: int | None = None,
    ) -> None:
        self._identity = Identity(
            runtime_name(),
            VERSION,
            board,
            front_end.rate_hz,
            front_end.inputs,
            self_test() or front_end.problem,
            [sensor.input for sensor in sensors],
        )
        self._panel = panel or NoPanel()
        self._ports = [Port(link) for link in links]
        self._services = list(services) + ([storage] if storage else [])
        self._storage = storage
        parts = Parts(front_end, list(sensors), self._panel, ticks_ms, most_analysed)
        buffer = backlog_buffer or bytearray(memory.BACKLOG_BYTES)
        self._starter = Starter(parts, self._identity, storage, buffer, self._show_fault)
        self._last_reply: Reply | None = None
        self._session: Session | None = None
        self._has_fault = False
        self._identity.notice(notice)
        self._starter.stored_start()

    @property
    def link_is_blocked(self) -> bool:
        for port in self._ports:  # noqa: SIM110  A generator would allocate.
            if port.is_blocked and port.outbox is not None:
                return True
        return False

    def step(self) -> bool:
        """Do a little of each job. False if there was nothing.

        This and what it calls when idle have few locals, or their frames would be on the heap.
        They compare objects with None, since an object's truth takes two lookups that fail.
        """
        self._panel.feed_watchdog()
        worked = self._panel.was_pressed()
        if worked:
            self._unattended(self._press)
        if self._session is not None and self._session.step():
            worked = True
        for port in self._ports:
            if self._serve(port):
                worked = True
        self._panel.show(self._signal())
        return worked

    def _signal(self) -> int:
        if self._session is not None and self._session.recorder is not None:
            return self._session.recorder.signal
        return signals.FAULT if self._has_fault or self._identity.problem else signals.IDLE

    def _serve(self, port: Port) -> bool:
        try:
            return self._take_commands(port) | port.send()
        except MemoryError:
            # A long command must not end the recording. The host repeats what goes unanswered.
            port.forget_input()
            return False

    def _take_commands(self, port: Port) -> bool:
        received = port.receive()
        if received:
            self._answer_all(received, port)
        return received is not None

    def _answer_all(self, received: list[Command], port: Port) -> None:
        for command in received:
            port.reply(self._answer(command, port))

    def _answer(self, command: Command, port: Port) -> Reply:
        """A repeated command gets the same reply again, and is not obeyed twice."""
        reply = self._last_reply
        if reply and reply.session == command.session and reply.number == command.number:
            return reply
        try:
            accepted, text = True, self._obey(command, port)
        except Exception as error:
            accepted, text = False, _explain(error)
        self._last_reply = Reply(command.session, command.number, accepted, text)
        return self._last_reply

    def _obey(self, command: Command, port: Port) -> str:
        kind, session = command.kind, self._session
        if kind == commands.HELLO:
            return self._introduce(port)
        if kind == commands.START:
            return self._start_for_host(command, port)
        for service in self._services:
            if kind in service.kinds:
                return self._use(service, command, port)
        if not commands.STOP <= kind <= commands.RESEND:
            raise RefusalError(f"The wearable does not know command {kind}. Upgrade its firmware.")
        if session is None or command.session != session.owner:
            raise RefusalError(
                "The wearable is not making this recording: it has restarted, or another program "
                "has taken it over. Run 'myogauge collect' for whatever it kept."
            )
        session.steer(command)
        return ""

    def _introduce(self, port: Port) -> str:
        identity = self._identity
        identity.stored_sets = self._storage.set_count() if self._storage else 0
        if self._session and self._session.is_writing_a_set():
            identity.stored_sets -= 1
        identity.battery_percent = self._panel.battery_percent()
        return identity.to_json(notice=getattr(port.link, "notice", None))

    def _use(self, service: "Service", command: Command, port: Port) -> str:
        # A set may be collected only once nothing writes to it.
        self._retire(command.session)
        reply = service.obey(command, port.link)
        self._has_fault = False  # There may be room for a set again.
        return reply

    def _start_for_host(self, command: Command, port: Port) -> str:
        self._drop_session(command.session)
        with memory.packed():
            start = Start.decode(command.argument)
        command.argument = b""  # Up to 7 kB, which the recording may need.
        session = self._session = self._starter.begin(start, command.session, port.link.is_wired)
        port.outbox = session.outbox
        return session.plan.to_json()

    def _press(self) -> None:
        if self._session and self._session.recorder:
            self._session.recorder.stop()
            return
        self._drop_session(None)
        with memory.packed():
            start = self._starter.stored_start()
        self._session = self._starter.begin(start, None, is_wired=True)

    def _retire(self, host: int | None) -> None:
        """End a recording whose host has gone or been replaced, and keep what it holds."""
        session = self._session
        if session is None:
            return
        if session.recorder and session.owner is None:
            raise RefusalError(
                "The wearable is recording a set that was started with its button. "
                "Press the button to end it, then try again."
            )
        for _ in session.wind_up(host):
            self._panel.feed_watchdog()

    def _drop_session(self, host: int | None) -> None:
        """Two recordings would not fit in memory, so the old one goes first."""
        if self._identity.problem:
            raise RefusalError(self._identity.problem)
        self._retire(host)
        self._session, self._has_fault = None, False
        for port in self._ports:
            port.outbox = None

    def _unattended(self, action: "Callable[[], None]") -> None:
        try:
            action()
        except Exception as error:
            self._show_fault(error)

    def _show_fault(self, error: Exception) -> None:
        """With no host to refuse, a failure lights the fault signal and waits as a notice."""
        self._has_fault = True
        self._identity.notice(_explain(error))


def _explain(error: Exception) -> str:
    if isinstance(error, (RefusalError, SettingsError)):
        return str(error)
    return f"The wearable failed ({describe(error)}). Restart it."
