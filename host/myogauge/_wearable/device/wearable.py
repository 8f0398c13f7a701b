"""The client: connect, start, poll, acknowledge, stop."""

import struct
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Self

from myogauge._core.errors import DeviceError, InputError
from myogauge_shared.protocol import PROTOCOL_VERSION, commands, reports
from myogauge_shared.protocol.commands import Start
from myogauge_shared.protocol.framing import Decoder
from myogauge_shared.protocol.reports import Identity, Plan, Reply
from myogauge_shared.settings import Settings

from .connection import Connection
from .events import Event
from .reception import Reception
from .requests import Requests
from .transport import SerialTransport, Transport

TIMEOUT_S = 4.0
# A recording wearable sends something at least twice a second.
_ASK_AFTER_SILENCE_S = 0.6
# Long enough to push a plug back in. It also applies once the user has asked for the end.
_SHORT_PATIENCE_S = 10.0
_NO_PLAN = Plan([], [], 1, None)


class Wearable:
    """A wearable that has answered hello. Only ``mark`` may be called from another thread.

    ::

        with Wearable.connect(port) as wearable:
            wearable.start(Settings())
            while not wearable.ended:
                for event in wearable.poll():
                    store(event)
                    if isinstance(event, Delivery):
                        wearable.acknowledge(event.number)

    If the link breaks during a recording, ``poll`` calls ``reopen`` until it works again or
    ``patience_s`` have passed, and then fetches the summaries that were missed.

    Attributes:
        identity: Its runtime, firmware_version, board, rate_hz and inputs.
        plan: What it is recording.
        chosen_count: How many channels it was asked to record.

    Raises:
        DeviceError: From any call, if the wearable is gone, refuses a command, or leaves one
            unanswered for ``timeout_s``.
    """

    def __init__(
        self,
        transport: Transport,
        timeout_s: float = TIMEOUT_S,
        reopen: Callable[[], Transport] | None = None,
        patience_s: float | None = None,
    ) -> None:
        self.plan = _NO_PLAN
        self.chosen_count = 0
        self._connection = Connection(transport, reopen)
        self._patience_s = patience_s or _SHORT_PATIENCE_S
        self._requests = Requests(self._connection, timeout_s)
        self._decoder = Decoder()
        self._wants_raw = False
        self._reception = Reception(False, self.plan)
        self._events: list[Event] = []
        self._started = self._end_was_given = False
        self._stored_number = self._acknowledged_number = 0
        self._heard_at_s = time.monotonic()
        self._reply_text = ""
        try:
            with self._understanding():
                self.identity = Identity.from_json(self.request(commands.HELLO))
        except BaseException:
            transport.close()
            raise
        # Firmware that predates the link's notice cannot give it itself.
        self.identity.notice(getattr(transport, "notice", None))

    @classmethod
    def connect(cls, port: str | None = None, timeout_s: float = TIMEOUT_S) -> Self:
        """Open a serial port or a pyserial URL. With no name, find the port by its USB id."""
        return cls(SerialTransport(port), timeout_s, reopen=lambda: SerialTransport(port))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def ended(self) -> bool:
        """Whether ``poll`` has given everything. After a firmware failure it raises instead."""
        end = self._reception.end
        return self._end_was_given and end is not None and end.problem is None

    @property
    def sample_count(self) -> int:
        return self._reception.sample_count

    @property
    def lost_samples(self) -> int:
        """Exactly how many of ``sample_count`` are missing on one channel or more."""
        return self._reception.lost_samples

    @property
    def measured_rate_hz(self) -> float | None:
        """The ADC's rate by the wearable's own processor clock, known after two seconds."""
        return self._reception.status.measured_rate_hz()

    @property
    def overrun_samples(self) -> int:
        return self._reception.status.overrun_samples

    @property
    def battery_percent(self) -> int | None:
        latest = self._reception.status.battery_percent
        return self.identity.battery_percent if latest is None else latest

    @property
    def is_connected(self) -> bool:
        return self._connection.is_up

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the user should know about the wearable and this recording's losses."""
        found = list(self.identity.notices)
        if overruns := self.overrun_samples:
            found.append(f"The wearable fell behind and missed {overruns} samples.")
        if dropped := self._reception.lost_summaries:
            found.append(f"The wearable's memory filled up, and {dropped} summaries were dropped.")
        return tuple(found)

    def request(self, kind: int, argument: bytes = b"") -> str:
        """Send a command, and wait for the text of its reply."""
        self._requests.add(kind, argument)
        while self._requests.is_waiting(kind):
            self._exchange()
        return self._reply_text

    def start(self, settings: Settings, raw: bool = True, **choices: Any) -> None:
        """Begin at sample 0, in place of any other host's recording. ``choices``: see ``Start``."""
        self._started = self._end_was_given = False
        self._stored_number = self._acknowledged_number = 0
        self._wants_raw = raw
        self.chosen_count = len(choices.get("channels") or self.identity.inputs)
        self._events = []
        self._connection.patience_s = 0
        argument = Start(settings, raw, **choices).encode()
        if len(argument) > commands.MAX_START_BYTES:
            raise InputError("The profile is too large for the wearable. Calibrate fewer muscles.")
        self.request(commands.START, argument)

    def poll(self) -> list[Event]:
        """What has arrived, after a wait of some tens of milliseconds at most."""
        end = self._reception.end
        if self._end_was_given and end and end.problem:
            raise DeviceError(
                f"The wearable's firmware failed during the recording ({end.problem}). "
                "Restart the wearable."
            )
        # Whatever came before an error is handed over first.
        if not self._events:
            self._exchange()
        events, self._events = self._events, []
        self._end_was_given = self._reception.end is not None
        return events

    def acknowledge(self, number: int) -> None:
        """Let the wearable forget the deliveries up to ``number``, which are safely stored."""
        self._stored_number = max(self._stored_number, min(number, self._reception.last_number))

    def mark(self, text: str) -> None:
        """Have the wearable stamp ``text`` with its sample index. It comes back by ``poll``."""
        encoded = text.encode(errors="replace")
        if len(encoded) > commands.MAX_MARKER_BYTES:
            raise InputError(
                f"The marker takes {len(encoded)} bytes. Shorten it to {commands.MAX_MARKER_BYTES}."
            )
        self._requests.add(commands.MARK, encoded)

    def stop(self) -> None:
        """Ask for the end. Keep polling until ``ended``."""
        self._connection.patience_s = min(self._connection.patience_s, _SHORT_PATIENCE_S)
        if not self._requests.is_waiting(commands.STOP):
            self._requests.add(commands.STOP)

    def close(self) -> None:
        """Leave the wearable idle, if it can still be reached."""
        try:
            if self._started:
                self._requests.add(
                    commands.ACKNOWLEDGE, commands.encode_number(self._stored_number)
                )
                self.stop()
                self._requests.flush()
        finally:
            self._connection.close()

    def _exchange(self) -> None:
        if self._started:
            self._send_acknowledgement()
            is_silent = time.monotonic() - self._heard_at_s > _ASK_AFTER_SILENCE_S
            if self._reception.has_gap or is_silent:
                self._ask_for_missed()
        if not self._requests.keep_trying():
            self._connection.give_up_on_transport(DeviceError(self._why_unanswered()))
        reopenings = self._connection.reopenings
        received = self._connection.read()
        if self._connection.reopenings > reopenings:
            self._requests.start_over()
            self._ask_for_missed()
        for kind, payload in self._decoder.feed(received):
            self._heard_at_s = time.monotonic()
            self._connection.confirm()
            with self._understanding():
                if kind == reports.REPLY:
                    self._take_reply(Reply.decode(payload))
                # Anything ahead of the reply to start belongs to an earlier recording.
                elif self._started and (event := self._reception.take(kind, payload)):
                    self._events.append(event)

    def _take_reply(self, reply: Reply) -> None:
        kind = self._requests.settle(reply)
        if kind is None:
            return
        if not reply.accepted:
            raise DeviceError(reply.text)
        self._reply_text = reply.text
        if kind == commands.START:
            self.plan = Plan.from_json(reply.text)
            self._reception = Reception(self._wants_raw, self.plan)
            self._connection.patience_s = self._patience_s
            self._started = True
        elif kind == commands.RESEND:
            self._reception.has_gap = False

    def _send_acknowledgement(self) -> None:
        is_news = self._stored_number > self._acknowledged_number
        if is_news and not self._requests.is_waiting(commands.ACKNOWLEDGE):
            self._acknowledged_number = self._stored_number
            self._requests.add(commands.ACKNOWLEDGE, commands.encode_number(self._stored_number))

    def _ask_for_missed(self) -> None:
        if not self._requests.is_waiting(commands.RESEND):
            self._requests.add(commands.RESEND, commands.encode_number(self._reception.last_number))

    def _why_unanswered(self) -> str:
        name, version = self._connection.name, self._decoder.foreign_version
        if self._started:
            return f"The wearable on '{name}' stopped answering. Check its link and its power."
        if version is not None:
            older = "Myogauge" if version > PROTOCOL_VERSION else "the wearable's firmware"
            return (
                f"The wearable on '{name}' speaks protocol version {version}, and this Myogauge "
                f"speaks version {PROTOCOL_VERSION}. Upgrade {older}."
            )
        return (
            f"No wearable answers on '{name}'. Check that this is the right port and that the "
            "firmware is installed, then unplug the board and plug it in again."
        )

    @contextmanager
    def _understanding(self) -> Iterator[None]:
        try:
            yield
        except (struct.error, ValueError, LookupError, TypeError) as error:
            raise DeviceError(
                f"The wearable sent a message that makes no sense ({error}). "
                "Install the firmware that comes with this Myogauge."
            ) from error
