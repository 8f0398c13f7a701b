"""The life of a recording: who started it, and when its messages go to flash."""

from myogauge_shared.protocol import commands

from . import memory
from .folder import full_refusal
from .refusal import RefusalError
from .ticks import ms_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from myogauge_shared.protocol.commands import Command

    from .journal import Journal
    from .port import Outbox
    from .recorder import Recorder

# A message that is found waiting twice in a row goes to flash, so none waits over twice this.
_LOOK_EVERY_MS = 10_000
# A host that leaves in good order may not have acknowledged its last few messages.
_STRAGGLERS = 8
# Enough to report a failure with. Letting go of the recorder then frees far more.
_RESERVE_BYTES = 1024


class Session:
    """``owner`` is the session id of the host that started it, or None for the button.

    Raises:
        MemoryError: Too little is left for the recording to be sure of running to its end.
    """

    def __init__(
        self,
        owner: int | None,
        recorder: "Recorder",
        outbox: "Outbox",
        ticks_ms: "Callable[[], int]",
        show_fault: "Callable[[Exception], None]",
    ) -> None:
        self.owner = owner
        self.outbox = outbox
        self.recorder: Recorder | None = recorder
        self.plan = recorder.plan
        self._backlog, self._journal = outbox.backlog, outbox.journal
        self._ticks_ms = ticks_ms
        self._show_fault = show_fault
        self._looked_ms = ticks_ms()
        self._waiting_number = 0  # The latest message at the last look.
        self._was_stopped = self._may_have_work = False
        self._reserve: bytes | None = bytes(_RESERVE_BYTES)
        self._fillers = memory.fill_gaps()
        if memory.free_bytes() < memory.WORKING_BYTES:
            raise MemoryError

    def step(self) -> bool:
        recorder = self.recorder
        if recorder is not None:
            if self._record(recorder):
                self._may_have_work = True
                return True
            # Seeing to the flash once a block is enough.
            if not (self._may_have_work and recorder.can_wait()):
                return False
        self._may_have_work = self._journal is not None and self._keep(self._journal)
        return self._may_have_work

    def is_writing_a_set(self) -> bool:
        return bool(self.recorder and self._journal and not self._journal.is_empty())

    def steer(self, command: "Command") -> None:
        """Obey the owner. A stop or a marker that crossed the end on the link does nothing."""
        kind = command.kind
        if kind == commands.ACKNOWLEDGE:
            self.outbox.kept.acknowledge(commands.decode_number(command.argument))
        elif kind == commands.RESEND:
            self.outbox.resend_after(commands.decode_number(command.argument))
        elif kind == commands.STOP:
            self._was_stopped = True
            if self.recorder:
                self.recorder.stop()
        elif self.recorder:
            self.recorder.mark(command.argument.decode())

    def wind_up(self, host: int | None) -> "Iterator[None]":
        """End the recording for ``host``'s sake, save what it holds, and leave the flash alone."""
        self._was_stopped |= host is not None and host == self.owner
        if self.recorder:
            self.recorder.stop()
        while self.recorder:
            self._record(self.recorder)
            yield
        journal = self._journal
        if journal is None:
            return
        while not journal.is_left and (journal.is_busy() or self._has_unsaved(journal)):
            journal.save(ends_set=True)
            self._write(journal)
            yield
        journal.leave()

    def _record(self, recorder: "Recorder") -> bool:
        try:
            worked = recorder.step()
        except Exception as error:
            self._reserve = None
            recorder.fail(describe(error))
            worked = True
        if self.outbox.is_closed:
            self.recorder = self._fillers = None
        return worked

    def _keep(self, journal: "Journal") -> bool:
        if self._is_saving_due(journal):
            journal.save(ends_set=self.recorder is None)
        if self.owner is None and self.recorder and (journal.is_full or journal.is_left):
            self.recorder.stop("its flash memory was full or faulty")
            if journal.is_full:
                self._show_fault(full_refusal("all of the latest set"))
        return self._write(journal)

    def _write(self, journal: "Journal") -> bool:
        try:
            return journal.step()
        except RefusalError as refusal:
            self._show_fault(refusal)
            return True

    def _is_saving_due(self, journal: "Journal") -> bool:
        backlog = self._backlog
        if backlog.is_half_full() or (self.owner is None and not self.recorder):
            return self._has_unsaved(journal)
        now_ms = self._ticks_ms()
        if ms_between(self._looked_ms, now_ms) < _LOOK_EVERY_MS:
            return False
        waited_number, self._waiting_number = self._waiting_number, backlog.last_number
        self._looked_ms = now_ms
        return self._has_unsaved(journal) and backlog.oldest_number() <= waited_number

    def _has_unsaved(self, journal: "Journal") -> bool:
        backlog = self._backlog
        if backlog.is_empty():
            return False
        has_left = self._was_stopped and not self.recorder and journal.is_empty()
        return not has_left or backlog.last_number - backlog.oldest_number() >= _STRAGGLERS


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"
