"""The byte stream over Bluetooth, open only to a host that holds the key."""

from bluetooth import BLE
from micropython import const

from .gatt import Gatt
from .pairing import Pairing
from .peer import DEFAULT_MTU, Peer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_CONNECTED = const(1)
_DISCONNECTED = const(2)
_WRITTEN = const(3)
_MTU_EXCHANGED = const(21)

# There is one connection, and a stranger may not sit on it. Discovery alone can take seconds.
_HANDSHAKE_MS = const(10_000)
_PASSING_FAULTS = (OSError, MemoryError)
_TICKS_MASK = (1 << 30) - 1


class BleLink:
    """A ``Link``. It advertises only once paired, and no failure of the radio escapes it.

    Attributes:
        pairing: The ``Service`` to give to the ``Device`` with this link.
    """

    is_wired = False

    def __init__(
        self,
        ticks_ms: "Callable[[], int]",
        model: str,
        battery_percent: "Callable[[], int | None]",
        folder: str = "myogauge",
    ) -> None:
        self._ticks_ms = ticks_ms
        self._battery_percent = battery_percent
        self._shown_percent: int | None = None
        self._peer: Peer | None = None
        # The event handler only takes notes. The main loop makes a peer of them.
        self._connection: int | None = None
        self._mtu = DEFAULT_MTU
        self._changes = self._changes_seen = 0
        self._is_advertising = self._has_mail = self._is_packing = False
        self._ble = BLE()
        try:
            self._gatt = Gatt(self._ble, model)
            self._ble.irq(self._on_event)
            self._is_on = True
        except OSError:
            self._is_on = False
        self.pairing = Pairing(self._gatt.name if self._is_on else None, folder)

    @property
    def notice(self) -> str | None:
        return self._peer.notice if self._peer else None

    def readinto(self, buffer: bytearray) -> int:
        if not self._is_on:
            return 0
        try:
            self._tend()
        except _PASSING_FAULTS:
            return 0  # The next step tries again.
        return self._deliver(buffer)

    def write(self, data: memoryview) -> int:
        peer = self._peer
        if peer is None or not self._admits(peer):
            return 0
        count = peer.pack(data)
        self._is_packing = count > 0
        return count

    def _tend(self) -> None:
        self._show_battery()
        if self._changes != self._changes_seen:
            self._follow_connection()
        peer = self._peer
        if peer is not None:
            self._serve(peer)
        elif self.pairing.key and not self._is_advertising and self._connection is None:
            self._gatt.advertise()
            self._is_advertising = self._connection is None

    def _deliver(self, buffer: bytearray) -> int:
        peer = self._peer
        if peer is None or not (peer.received and self._admits(peer)):
            return 0
        received = peer.take(len(buffer))
        buffer[: len(received)] = received
        return len(received)

    def _admits(self, peer: Peer) -> bool:
        return peer.is_trusted and peer.key is self.pairing.key

    def _follow_connection(self) -> None:
        changes, handle = self._changes, self._connection
        self._peer = None
        key = self.pairing.key
        if key and handle is not None:
            self._peer = self.pairing.peer_type(self._gatt, handle, key, self._ticks_ms())
        self._changes_seen = changes

    def _serve(self, peer: Peer) -> None:
        if self._must_drop(peer):
            peer.is_rejected = True
            if not peer.is_leaving:
                self._ble.gap_disconnect(peer.handle)
                peer.is_leaving = True
            return
        if peer.mtu != self._mtu:
            peer.use_mtu(self._mtu)
        if not peer.is_trusted:
            peer.shake_hands()
            return
        if self._has_mail:
            self._has_mail = False
            if peer.fetch():
                self._has_mail = True
        # Frames that follow each other share a notification. The first idle step sends it.
        if not self._is_packing:
            peer.flush()
        self._is_packing = False

    def _must_drop(self, peer: Peer) -> bool:
        if peer.is_rejected or peer.key is not self.pairing.key:
            return True
        waited_ms = (self._ticks_ms() - peer.connected_ms) & _TICKS_MASK
        return not peer.is_trusted and waited_ms > _HANDSHAKE_MS

    def _show_battery(self) -> None:
        percent = self._battery_percent()
        if percent is not None and percent != self._shown_percent:
            self._ble.gatts_write(self._gatt.battery, bytes([percent]))
            self._shown_percent = percent

    def _on_event(self, event: int, details: "tuple[Any, ...]") -> None:
        """It may come between any two lines above, and must not allocate.

        MicroPython never again calls a handler that has raised.
        """
        if event == _WRITTEN:
            self._has_mail = True
        elif event == _CONNECTED:
            # What the last connection left behind must go before this one writes.
            self._ble.gatts_write(self._gatt.to_wearable, b"")
            self._ble.gatts_write(self._gatt.credit, b"")
            self._peer, self._connection, self._mtu = None, details[0], DEFAULT_MTU
            self._changes += 1
        elif event == _DISCONNECTED:
            self._peer = self._connection = None
            self._is_advertising = False
            self._changes += 1
        elif event == _MTU_EXCHANGED:
            self._mtu = details[1]
