"""What the wearable shows over the air: its advertisement and its services."""

from bluetooth import BLE, UUID
from micropython import const

from myogauge_shared import VERSION
from myogauge_shared.protocol import radio

MAX_MTU = 247
_ADVERTISING_INTERVAL_US = const(100_000)
# The default is 20 bytes. A longer command comes in confirmed writes, and is taken as it comes.
_WRITE_BUFFER_BYTES = const(2080)

_READ = const(0x02)
_WRITE = const(0x04 | 0x08)  # Without or with a response.
_NOTIFY = const(0x10)


class Gatt:
    """Switches the radio on, and holds the attributes' handles. Most calls may raise OSError."""

    def __init__(self, ble: BLE, model: str) -> None:
        self._ble = ble
        ble.active(True)
        self.name = radio.NAME_PREFIX + ble.config("mac")[1][-2:].hex().upper()
        ble.config(gap_name=self.name, mtu=MAX_MTU)
        stream = (
            (UUID(radio.TO_WEARABLE), _WRITE),
            (UUID(radio.TO_HOST), _NOTIFY),
            (UUID(radio.CREDIT), _WRITE),
        )
        facts = ((0x2A24, model), (0x2A25, self.name), (0x2A26, VERSION), (0x2A29, "Myogauge"))
        handles = ble.gatts_register_services(
            (
                (UUID(radio.SERVICE), stream),
                (UUID(0x180F), ((UUID(0x2A19), _READ),)),  # Battery
                (UUID(0x180A), [(UUID(uuid), _READ) for uuid, _ in facts]),  # Device Information
            )
        )
        self.to_wearable, self.to_host, self.credit = handles[0]
        self.battery = handles[1][0]
        ble.gatts_set_buffer(self.to_wearable, _WRITE_BUFFER_BYTES, True)
        for handle, (_, text) in zip(handles[2], facts):
            ble.gatts_write(handle, text.encode())

    def read_stream(self) -> bytes:
        """What is left unread stays in the stack's buffer, which cannot grow."""
        return self._ble.gatts_read(self.to_wearable)  # type: ignore[no-any-return]

    def read_credit(self) -> bytes:
        return self._ble.gatts_read(self.credit)  # type: ignore[no-any-return]

    def notify(self, connection: int, packet: bytes | memoryview) -> bool:
        try:
            self._ble.gatts_notify(connection, self.to_host, packet)
        except OSError:
            return False
        return True

    def advertise(self) -> None:
        # Flags, the service and a name of eight letters fill the 31 bytes exactly.
        fields = ((0x01, b"\x06"), (0x07, bytes(UUID(radio.SERVICE))), (0x09, self.name.encode()))
        payload = b"".join([bytes([len(value) + 1, kind]) + value for kind, value in fields])
        self._ble.gap_advertise(_ADVERTISING_INTERVAL_US, adv_data=payload)
