"""From a start command or the stored settings to a running session, or to a refusal."""

from myogauge_shared.chain.layout import Layout
from myogauge_shared.protocol.commands import Start
from myogauge_shared.settings import SettingsError

from . import memory
from .backlog import Backlog
from .journal import Journal
from .port import Outbox
from .recorder import Parts, Recorder
from .refusal import RefusalError
from .session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from myogauge_shared.protocol.reports import Identity

    from .storage import Storage


class Starter:
    """Everything that a recording keeps is allocated here, before the first sample."""

    def __init__(
        self,
        parts: Parts,
        identity: "Identity",
        storage: "Storage | None",
        backlog_buffer: bytearray,
        show_fault: "Callable[[Exception], None]",
    ) -> None:
        self._parts = parts
        self._identity = identity
        self._storage = storage
        self._backlog_buffer = backlog_buffer
        self._show_fault = show_fault

    def stored_start(self) -> Start:
        """The latest settings from a host, or the defaults."""
        fields, warning = self._storage.load_settings() if self._storage else ({}, None)
        self._identity.notice(warning)
        try:
            start = Start.from_dict(fields)
            start.pick(self._identity.inputs)
        except (SettingsError, ValueError, TypeError, LookupError, AttributeError) as error:
            problem = f"The stored settings cannot be used, so the defaults apply. {error}"
            self._identity.notice(problem)
            return Start.from_dict({})
        return start

    def begin(self, start: Start, owner: int | None, is_wired: bool) -> Session:
        """Raises RefusalError or SettingsError, and then nothing is sampling."""
        start.check(self._identity.rate_hz, self._identity.inputs, self._identity.sensors)
        try:
            return self._begin(start, owner, is_wired)
        except Exception as error:
            self._parts.front_end.stop()
            if not isinstance(error, MemoryError):
                raise
        from .capacity import refusal_for_memory  # Only now, since its code takes heap.

        raise refusal_for_memory(start, self._parts)

    def _begin(self, start: Start, owner: int | None, is_wired: bool) -> Session:
        backlog = Backlog(self._backlog_buffer)
        with memory.packed():
            outbox = Outbox(backlog, self._journal(start, owner, backlog))
            self._parts.panel.feed_watchdog()
            recorder = Recorder(start, self._parts, outbox, is_compact=not is_wired)
        self._parts.panel.feed_watchdog()
        session = Session(owner, recorder, outbox, self._parts.ticks_ms, self._show_fault)
        if start.remember and self._storage and outbox.journal:
            self._storage.save_settings(start.to_stored())
        recorder.begin()
        return session

    def _journal(self, start: Start, owner: int | None, backlog: Backlog) -> Journal | None:
        if self._storage is None:
            return None
        identity = self._identity
        description = {
            "identity": identity.to_json([identity.inputs[k] for k in self._parts.pick(start)]),
            "settings": start.settings.to_dict(),
            "partial": owner is not None,
        }
        try:
            new_set = self._storage.begin_set(description, keeps_numbers=owner is not None)
        except RefusalError as refusal:
            if owner is None:
                raise
            identity.notice(str(refusal))  # A host can do without the flash.
            return None
        hop_samples = Layout(identity.rate_hz, start.settings.band_hz).hop_inputs
        return Journal(backlog, new_set, hop_samples)
