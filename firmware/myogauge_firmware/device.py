"""The firmware's main object: it obeys the host and the button, and shares out the time."""

import gc

from myogauge_shared import VERSION
from myogauge_shared.arrays import runtime_name
from myogauge_shared.chain import self_test
from myogauge_shared.protocol import commands
from myogauge_shared.protocol.commands import Command, Start
from myogauge_shared.protocol.reports import Identity, Reply
from myogauge_shared.settings import SettingsError

from . import signals
from .port import Outbox, Port
from .recorder import TICKS_MASK, Recorder
from .refusal import RefusalError
from .session import Session, describe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .interfaces import FrontEnd, Link, Panel, Sensor, Service
    from .storage import Storage

# How long an ended recording waits for its host before it goes to flash.
_HOST_WAIT_MS = 20_000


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

    ``ticks_ms`` is ``time.ticks_ms``. ``notice`` reaches the host as a warning.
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
        self._front_end = front_end
        self._ports = [Port(link) for link in links]
        self._ticks_ms = ticks_ms
        self._sensors = list(sensors)
        self._panel = panel or NoPanel()
        self._services = list(services) + ([storage] if storage else [])
        self._storage = storage
        self._last_reply: Reply | None = None
        self._session: Session | None = None
        self._busy_at_ms = 0
        self._has_fault = bool(self._identity.problem)
        self._notice(notice)
        self._stored_start()

    @property
    def link_is_blocked(self) -> bool:
        return any(port.is_blocked and port.outbox for port in self._ports)

    def step(self) -> bool:
        """Do a little of each job, and never wait while sampling. False if there was nothing."""
        self._panel.feed_watchdog()
        worked = self._panel.was_pressed()
        if worked:
            self._unattended(self._press)
        session = self._session
        if session and session.step():
            worked, self._busy_at_ms = True, self._ticks_ms()
        elif session and not self._has_fault and self._is_due_for_flash(session):
            self._unattended(self._save)
        for k in range(len(self._ports)):
            worked |= self._serve(self._ports[k])
        recorder = self._recorder()
        idle = signals.FAULT if self._has_fault else signals.IDLE
        self._panel.show(recorder.signal if recorder else idle)
        return worked

    def _recorder(self) -> Recorder | None:
        return self._session.recorder if self._session else None

    def _serve(self, port: Port) -> bool:
        received = port.receive()
        if received:
            for command in received:
                port.reply(self._answer(command, port))
        return port.send() or received is not None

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
            self._identity.stored_sets = self._storage.set_count() if self._storage else 0
            self._identity.battery_percent = self._panel.battery_percent()
            return self._identity.to_json()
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

    def _use(self, service: "Service", command: Command, port: Port) -> str:
        # A write to flash would stall sampling.
        self._retire()
        reply = service.obey(command, port.link)
        self._has_fault = bool(self._identity.problem)  # There may be room for a set again.
        return reply

    def _start_for_host(self, command: Command, port: Port) -> str:
        start = Start.decode(command.argument)
        self._retire()
        session = self._start(start, command.session, is_compact=not port.link.is_wired)
        port.outbox = session.outbox
        return session.plan.to_json()

    def _press(self) -> None:
        recorder = self._recorder()
        if recorder:
            recorder.stop()
        else:
            self._start(self._stored_start(), None, is_compact=False)

    def _retire(self) -> None:
        """End a recording whose host has gone or been replaced, and keep what it holds."""
        session = self._session
        if session is None or session.recorder is None:
            return
        if session.owner is None:
            raise RefusalError(
                "The wearable is recording a set that was started with its button. "
                "Press the button to end it, then try again."
            )
        session.recorder.stop()
        while session.step():
            self._panel.feed_watchdog()
        self._unattended(self._save)

    def _start(self, start: Start, owner: int | None, is_compact: bool) -> Session:
        if self._identity.problem:
            raise RefusalError(self._identity.problem)
        self._save()
        # Two recordings would not fit in memory, so the old one goes first.
        self._session = None
        for port in self._ports:
            port.outbox = None
        gc.collect()
        start.check(self._front_end.rate_hz, self._front_end.inputs, self._identity.sensors)
        if start.remember and self._storage:
            self._storage.save_settings(start.to_stored())

        def make_recorder(outbox: Outbox) -> Recorder:
            parts = (self._front_end, self._sensors, self._panel, self._ticks_ms, outbox)
            return Recorder(start, is_compact, *parts)

        try:
            self._session = Session(start, owner, self._identity, make_recorder)
        except Exception:
            self._front_end.stop()
            raise
        self._has_fault = False
        return self._session

    def _stored_start(self) -> Start:
        """The latest settings from a host, or the defaults."""
        fields, warning = self._storage.load_settings() if self._storage else ({}, None)
        self._notice(warning)
        try:
            start = Start.from_dict(fields)
            start.pick(self._front_end.inputs)
        except (SettingsError, ValueError, TypeError, LookupError, AttributeError) as error:
            self._notice(f"The stored settings cannot be used, so the defaults apply. {error}")
            return Start.from_dict({})
        return start

    def _is_due_for_flash(self, session: Session) -> bool:
        waited_ms = (self._ticks_ms() - self._busy_at_ms) & TICKS_MASK
        return session.needs_saving() and (session.owner is None or waited_ms > _HOST_WAIT_MS)

    def _save(self) -> None:
        session = self._session
        if session and session.needs_saving() and self._storage:
            for _ in session.save(self._storage):
                self._panel.feed_watchdog()

    def _unattended(self, action: "Callable[[], None]") -> None:
        """With no host to refuse, a failure lights the fault signal and waits as a notice."""
        try:
            action()
        except Exception as error:
            self._has_fault = True
            self._notice(_explain(error))

    def _notice(self, text: str | None) -> None:
        if text and text not in self._identity.notices:
            self._identity.notices.append(text)


def _explain(error: Exception) -> str:
    if isinstance(error, (RefusalError, SettingsError)):
        return str(error)
    return f"The wearable failed ({describe(error)}). Restart it."
