"""The life of a recording: who started it, and where its summaries go if no host takes them."""

import gc

from myogauge_shared.protocol import commands
from myogauge_shared.protocol.commands import Command, Start
from myogauge_shared.protocol.reports import Identity

from .backlog import CAPACITY_BYTES, Backlog
from .port import Outbox
from .recorder import Recorder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from .storage import Storage

# What the signal chain's passing arrays need between two collections.
_WORKING_BYTES = 40_000
# A host that leaves in good order may not have acknowledged its last few messages.
_STRAGGLERS = 8


class Session:
    """``owner`` is the session id of the host that started it, or None for the button."""

    def __init__(
        self,
        start: Start,
        owner: int | None,
        identity: Identity,
        make_recorder: "Callable[[Outbox], Recorder]",
    ) -> None:
        self.owner = owner
        self.outbox = Outbox(Backlog())
        self.recorder: Recorder | None = make_recorder(self.outbox)
        self.plan = self.recorder.plan
        self.is_saved = False
        self._identity = identity
        self._settings = start.settings
        gc.collect()  # Or the garbage of setting up would count as taken.
        spare_bytes = gc.mem_free() - _WORKING_BYTES  # type: ignore[attr-defined, unused-ignore]
        self.outbox.backlog = Backlog(min(CAPACITY_BYTES, spare_bytes))

    def step(self) -> bool:
        recorder = self.recorder
        if recorder is None:
            return False
        try:
            worked = recorder.step()
        except Exception as error:
            recorder.fail(describe(error))
            worked = True
        if self.outbox.is_closed:
            self.recorder = None
        return worked

    def steer(self, command: Command) -> None:
        """Obey the owner. A stop or a marker that crossed the end on the link does nothing."""
        kind = command.kind
        if kind == commands.ACKNOWLEDGE:
            self.outbox.backlog.acknowledge(commands.decode_number(command.argument))
        elif kind == commands.RESEND:
            self.outbox.backlog.resend_after(commands.decode_number(command.argument))
        elif self.recorder and kind == commands.MARK:
            self.recorder.mark(command.argument.decode())
        elif self.recorder:
            self.recorder.stop()

    def needs_saving(self) -> bool:
        """Whether it has ended with summaries that are nowhere but in memory."""
        stragglers = 0 if self.owner is None else _STRAGGLERS
        return not (self.recorder or self.is_saved) and len(self.outbox.backlog) > stragglers

    def save(self, storage: "Storage") -> "Iterator[None]":
        backlog = self.outbox.backlog
        description = {
            "identity": self._identity.to_json(self.plan.inputs),
            "settings": self._settings.to_dict(),
            "thinned": backlog.dropped,
            "partial": self.owner is not None,
        }
        yield from storage.save_set(description, backlog.records())
        self.is_saved = True


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
