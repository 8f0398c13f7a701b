"""A transport that is opened again when it breaks, for as long as that is worth waiting."""

import time
from collections.abc import Callable
from contextlib import suppress

from myogauge._core.errors import DeviceError

from .transport import Transport

_RETRY_AFTER_S = 0.05


class Connection:
    """While it is down, writes vanish and reads try to reopen it.

    Attributes:
        patience_s: How long it may be down before ``read`` raises. At 0, any failure is raised.
        reopenings: How often it has come back.
    """

    def __init__(self, transport: Transport, reopen: Callable[[], Transport] | None) -> None:
        self.name = transport.name
        self.patience_s = 0.0
        self.reopenings = 0
        self._transport: Transport | None = transport
        self._reopen = reopen
        self._failure: DeviceError | None = None
        self._down_since_s: float | None = None

    @property
    def is_up(self) -> bool:
        return self._down_since_s is None

    def read(self) -> bytes:
        if self._transport is None:
            self._try_to_reopen()
            return b""
        try:
            return self._transport.read()
        except DeviceError as error:
            self.give_up_on_transport(error)
            return b""

    def write(self, data: bytes) -> None:
        """Never raises. A command that goes unanswered is repeated, and ``read`` names a fault."""
        if transport := self._transport:
            with suppress(DeviceError):
                transport.write(data)

    def confirm(self) -> None:
        """The wearable was heard. A port that merely opens proves nothing."""
        self._down_since_s = None

    def give_up_on_transport(self, failure: DeviceError) -> None:
        if not (self._reopen and self.patience_s):
            raise failure
        self.close()
        if self._down_since_s is None:
            self._failure, self._down_since_s = failure, time.monotonic()

    def close(self) -> None:
        transport, self._transport = self._transport, None
        if transport:
            transport.close()

    def _try_to_reopen(self) -> None:
        if self._reopen is None or self._failure is None:
            raise DeviceError(f"The link to '{self.name}' is closed. Connect again.")
        now_s = time.monotonic()
        self._down_since_s = self._down_since_s or now_s
        if now_s - self._down_since_s > self.patience_s:
            raise self._failure
        try:
            self._transport = self._reopen()
            self.reopenings += 1
        except DeviceError:
            time.sleep(_RETRY_AFTER_S)
