"""A virtual radio: bumble's virtual controllers, between the firmware's radio and the real bleak.

The firmware's end is the simulated board's ``radio`` module, which speaks lines of JSON.
"""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bumble.controller import Controller
from bumble.core import UUID
from bumble.device import Connection, Device
from bumble.gatt import Characteristic, CharacteristicValue, Service
from bumble.hci import Address
from bumble.host import Host
from bumble.link import LocalLink
from bumble.transport.common import AsyncPipeSink

from myogauge._core.errors import DeviceError
from myogauge._wearable.device.adapter import Adapter
from myogauge._wearable.device.ble import BleTransport
from myogauge._wearable.device.keys import KeyStore

from .bleak_backend import backends

_WAIT_S = 10.0
_ADVERTISING_INTERVAL_MS = 20


class VirtualRadio:
    """Call it to connect to the simulated wearable. Its other methods spoil the link.

    Attributes:
        adapter, keys: The simulated computer's, for ``scan`` and ``BleTransport``.
        usb_url: The same wearable's cable.
        peak_queue_bytes: The most that ever waited in the wearable's notification queue.
        on_air: Is given each packet, after whether it goes to the host, and returns the packets
            that arrive in its place.
    """

    def __init__(self, port: int, usb_url: str, keys: KeyStore, mtu: int) -> None:
        self.adapter = Adapter()
        self.keys = keys
        self.usb_url = usb_url
        self.peak_queue_bytes = 0
        self.on_air: Callable[[bool, bytes], list[bytes]] | None = None
        self._values: dict[int, bytes] = {}
        self._characteristics: dict[int, Characteristic[bytes]] = {}
        self._connection: Connection | None = None
        try:
            self.adapter.run(self._open(port, mtu), _WAIT_S)
        except OSError as error:
            self.adapter.close()
            raise DeviceError("The simulated radio did not start. Reinstall Myogauge.") from error

    def __call__(self) -> BleTransport:
        return BleTransport(adapter=self.adapter, keys=self.keys)

    def throttle(self, bytes_per_s: float | None) -> None:
        """Limit the notifications, by the wall clock. None lifts the limit."""
        self.adapter.run(self._send("throttle", bytes_per_s), _WAIT_S)

    def drop(self) -> None:
        """End the connection, as walking out of range does."""
        self.adapter.run(self._disconnect(), _WAIT_S)

    def close(self) -> None:
        self.adapter.run(self._hang_up(), _WAIT_S)
        self.adapter.close()

    async def _open(self, port: int, mtu: int) -> None:
        link = LocalLink()  # type: ignore[no-untyped-call]
        computer = await _power_on(link, "F0:00:00:00:00:01")
        self.adapter.scanner_backend, self.adapter.client_backend = backends(computer, mtu)
        self._wearable = await _power_on(link, "F0:00:00:00:1A:2B")
        self._wearable.on("connection", self._on_connection)
        reader, self._writer = await asyncio.open_connection("127.0.0.1", port)
        self._relay = asyncio.create_task(self._relay_from(reader))

    async def _relay_from(self, reader: asyncio.StreamReader) -> None:
        with suppress(OSError):
            while (line := await reader.readline()).endswith(b"\n"):
                await self._obey(*json.loads(line))
        await self._disconnect()

    async def _obey(self, verb: str, *arguments: Any) -> None:
        match verb, arguments:
            case "notify", (handle, value):
                characteristic = self._characteristics[handle]
                for packet in self._arriving(True, bytes.fromhex(value)):
                    await self._wearable.notify_subscribers(characteristic, packet)
            case "value", (handle, value):
                self._values[handle] = bytes.fromhex(value)
            case "service", (uuid, described):
                characteristics = [self._characteristic(*fields) for fields in described]
                self._wearable.add_service(Service(_uuid(uuid), characteristics))
            case "advertise", (payload,):
                await self._wearable.start_advertising(
                    advertising_data=bytes.fromhex(payload),
                    advertising_interval_min=_ADVERTISING_INTERVAL_MS,
                    advertising_interval_max=_ADVERTISING_INTERVAL_MS,
                )
            case "peak", (queued_bytes,):
                self.peak_queue_bytes = queued_bytes
            case "disconnect", ():
                await self._disconnect()

    def _characteristic(self, handle: int, uuid: str, flags: int) -> Characteristic[bytes]:
        # MicroPython's flags are the standard's property bits.
        self._characteristics[handle] = Characteristic(
            _uuid(uuid),
            Characteristic.Properties(flags),
            Characteristic.READABLE | Characteristic.WRITEABLE,
            CharacteristicValue(
                read=lambda _: self._values.get(handle, b""),
                write=lambda _, value: self._on_write(handle, value),
            ),
        )
        return self._characteristics[handle]

    def _on_write(self, handle: int, value: bytes) -> None:
        for packet in self._arriving(False, value):
            self._tell("writes", handle, packet.hex())

    def _arriving(self, to_host: bool, packet: bytes) -> list[bytes]:
        return self.on_air(to_host, packet) if self.on_air else [packet]

    def _on_connection(self, connection: Connection) -> None:
        self._connection = connection
        self._tell("connects")
        connection.on("disconnection", self._on_disconnection)
        connection.on(
            "connection_att_mtu_update", lambda: self._tell("asks_for_mtu", connection.att_mtu)
        )

    def _on_disconnection(self, _reason: int) -> None:
        self._connection = None
        self._tell("disconnects")

    async def _disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            await connection.disconnect()

    async def _hang_up(self) -> None:
        self._writer.close()

    async def _send(self, *message: Any) -> None:
        self._tell(*message)

    def _tell(self, *message: Any) -> None:
        if not self._writer.is_closing():
            self._writer.write(json.dumps(message).encode() + b"\n")


async def _power_on(link: LocalLink, address: str) -> Device:
    controller = Controller(address, link=link)
    device = Device(address=Address(address), host=Host(controller, AsyncPipeSink(controller)))
    await device.power_on()
    return device


def _uuid(little_endian_hex: str) -> UUID:
    return UUID.from_bytes(bytes.fromhex(little_endian_hex))
