"""MicroPython's ``bluetooth`` module as it behaves on a Pico 2 W, traps included.

Notifications are cut to the MTU and writes to their buffer, both silently. Notifications that
the radio cannot carry yet pile up without limit. The event handler finds the heap locked, since on
a Pico one MemoryError in it ends all events.
"""

from errno import EINVAL, ENODEV

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any


CONNECTION = 64
_MAC = b"\x28\xcd\xc1\x00\x1a\x2b"
_DEFAULT_MTU = 23
_DEFAULT_BUFFER_BYTES = 20
_ADVERTISEMENT_BYTES = 31


def UUID(value: int | str) -> bytes:  # noqa: N802
    """The real class is a buffer of these same little-endian bytes."""
    if isinstance(value, int):
        return value.to_bytes(2, "little")
    return bytes(reversed(bytes.fromhex(value.replace("-", ""))))


class Stack:
    """The firmware calls the ``bluetooth.BLE`` methods, and the host the ``central_`` ones.

    Attributes:
        announcements: What the central has yet to learn, as lists that JSON can carry.
        queue: The (handle, value) of each notification that is not on the air yet.
    """

    def __init__(self) -> None:
        self.announcements: list[list[Any]] = []
        self.queue: list[tuple[int, bytes]] = []
        self.peak_queue_bytes = 0
        self.is_connected = self.is_advertising = self._is_active = self._is_leaving = False
        self._mtu = self._max_mtu = _DEFAULT_MTU
        self._values: dict[int, bytes] = {}
        self._buffers: dict[int, tuple[int, bool]] = {}
        self._handler: Callable[[int, tuple[Any, ...]], None] = lambda event, details: None

    def active(self, is_active: bool) -> None:
        self._is_active = is_active

    def config(self, name: str | None = None, *, gap_name: str = "", mtu: int = 0) -> "Any":
        if not self._is_active:
            raise OSError(ENODEV)
        self._max_mtu = mtu or self._max_mtu
        return (0, _MAC) if name == "mac" else None

    def irq(self, handler: "Callable[[int, tuple[Any, ...]], None]") -> None:
        self._handler = handler

    def gatts_register_services(
        self, services: "Sequence[tuple[bytes, Sequence[tuple[bytes, int]]]]"
    ) -> list[list[int]]:
        handles = []
        for service, characteristics in services:
            described = [[self._new_handle(), uuid.hex(), flags] for uuid, flags in characteristics]
            self.announcements.append(["service", service.hex(), described])
            handles.append(sorted(self._values)[-len(described) :])
        return handles

    def gatts_set_buffer(self, handle: int, size: int, append: bool = False) -> None:
        self._buffers[handle] = size, append

    def gatts_write(self, handle: int, value: bytes) -> None:
        self._values[handle] = bytes(value) if value else b""
        if value:
            self.announcements.append(["value", handle, value.hex()])

    def gatts_read(self, handle: int) -> bytes:
        value = self._values[handle]
        if self._buffers[handle][1]:
            self._values[handle] = b""
        return value

    def gatts_notify(self, connection: int, handle: int, value: memoryview) -> None:
        if not self.is_connected or connection != CONNECTION:
            raise OSError(EINVAL)
        self.queue.append((handle, bytes(value[: self._mtu - 3])))
        queued_bytes = sum([len(queued) for _, queued in self.queue])
        if queued_bytes > self.peak_queue_bytes:
            self.peak_queue_bytes = queued_bytes
            self.announcements.append(["peak", queued_bytes])

    def gap_advertise(self, interval_us: int, adv_data: bytes) -> None:
        if len(adv_data) > _ADVERTISEMENT_BYTES:
            raise OSError(EINVAL)
        self.is_advertising = True
        self.announcements.append(["advertise", adv_data.hex()])

    def gap_disconnect(self, connection: int) -> bool:
        """Only asks. The connection lasts until the central has ended it."""
        if self._is_leaving:
            raise RuntimeError("a second request to disconnect disturbs the first")
        self._is_leaving = True
        self.announcements.append(["disconnect"])
        return self.is_connected

    def central_connects(self) -> None:
        self.is_connected, self.is_advertising, self._mtu = True, False, _DEFAULT_MTU
        self._report(1, (CONNECTION, 0, bytes(6)))

    def central_disconnects(self) -> None:
        self.is_connected = self._is_leaving = False
        self.queue.clear()
        self._report(2, (CONNECTION, 0, bytes(6)))

    def central_asks_for_mtu(self, mtu: int) -> None:
        self._mtu = min(mtu, self._max_mtu)
        self._report(21, (CONNECTION, self._mtu))

    def central_writes(self, handle: int, value: bytes) -> None:
        size, append = self._buffers[handle]
        kept = self._values[handle] if append else b""
        self._values[handle] = (kept + value[: self._mtu - 3])[:size]
        self._report(3, (CONNECTION, handle))

    def _report(self, event: int, details: "tuple[Any, ...]") -> None:
        micropython.heap_lock()
        try:
            self._handler(event, details)
        finally:
            micropython.heap_unlock()

    def _new_handle(self) -> int:
        handle = len(self._values) + 1
        self._values[handle] = b""
        self._buffers[handle] = _DEFAULT_BUFFER_BYTES, False
        return handle


_stack = Stack()


def BLE() -> Stack:  # noqa: N802
    """There is one radio, however often it is asked for."""
    return _stack
