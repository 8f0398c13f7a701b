"""A bumble device in the place of the operating system, under bleak's scanner and client."""

import uuid
from typing import Any

from bleak.assigned_numbers import gatt_char_props_to_strs
from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient, NotifyCallback
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import BleakError
from bumble.core import UUID, AdvertisingData
from bumble.device import Advertisement, Connection, Device, Peer
from bumble.hci import Address

_DEFAULT_MTU = 23


def backends(computer: Device, mtu: int) -> tuple[type[BaseBleakScanner], type[BaseBleakClient]]:
    """bleak constructs its backends itself, so their surroundings go in as class attributes."""
    return (
        type("Scanner", (_Scanner,), {"computer": computer}),
        type("Client", (_Client,), {"computer": computer, "wanted_mtu": mtu}),
    )


class _Scanner(BaseBleakScanner):
    computer: Device

    def __init__(self, on_sighting: Any, services: list[str] | None, *_: Any, **__: Any) -> None:
        super().__init__(on_sighting, services)

    async def start(self) -> None:
        self.computer.on("advertisement", self._hear)
        await self.computer.start_scanning(active=False)

    async def stop(self) -> None:
        self.computer.remove_listener("advertisement", self._hear)
        await self.computer.stop_scanning()

    def _hear(self, heard: Advertisement) -> None:
        fields: Any = heard.data
        listed = fields.get(AdvertisingData.COMPLETE_LIST_OF_128_BIT_SERVICE_CLASS_UUIDS)
        services = [_text_of(service) for service in listed or ()]
        if self.is_allowed_uuid(services):
            name = fields.get(AdvertisingData.COMPLETE_LOCAL_NAME)
            address = heard.address.to_string(with_type_qualifier=False)
            content = AdvertisementData(name, {}, {}, services, None, heard.rssi, ())
            device = self.create_or_update_device(address, address, name, None, content)
            self.call_detection_callbacks(device, content)


class _Client(BaseBleakClient):
    computer: Device
    wanted_mtu: int
    _connection: Connection | None = None

    @property
    def is_connected(self) -> bool:
        return self._connection is not None

    @property
    def mtu_size(self) -> int:
        return self._connection.att_mtu if self._connection else _DEFAULT_MTU

    async def connect(self, pair: bool, **_: Any) -> None:
        self._connection = await self.computer.connect(Address(self.address))
        self._connection.on("disconnection", self._on_disconnection)
        peer = Peer(self._connection)
        if self.wanted_mtu != _DEFAULT_MTU:
            await peer.request_mtu(self.wanted_mtu)
        self.services = BleakGATTServiceCollection()
        for remote in await peer.discover_services():
            service = BleakGATTService(remote, remote.handle, _text_of(remote.uuid))
            self.services.add_service(service)
            for found in await peer.discover_characteristics(service=remote):
                self.services.add_characteristic(self._describe(found, service))

    async def disconnect(self) -> None:
        if self._connection:
            await self._connection.disconnect()

    async def read_gatt_char(self, characteristic: BleakGATTCharacteristic, **_: Any) -> bytearray:
        return bytearray(await self._remote(characteristic).read_value())

    async def write_gatt_char(
        self, characteristic: BleakGATTCharacteristic, data: Any, response: bool
    ) -> None:
        await self._remote(characteristic).write_value(bytes(data), response)

    async def start_notify(
        self, characteristic: BleakGATTCharacteristic, callback: NotifyCallback, **_: Any
    ) -> None:
        await self._remote(characteristic).subscribe(lambda value: callback(bytearray(value)))

    async def stop_notify(self, characteristic: BleakGATTCharacteristic) -> None:
        await self._remote(characteristic).unsubscribe()

    async def _refuse(self, *_: Any, **__: Any) -> Any:
        raise BleakError("The wearable has no bonding, and no descriptors for a host to use.")

    pair = unpair = read_gatt_descriptor = write_gatt_descriptor = _refuse

    def _describe(self, remote: Any, service: BleakGATTService) -> BleakGATTCharacteristic:
        properties = list(gatt_char_props_to_strs(remote.properties))
        name = _text_of(remote.uuid)
        return BleakGATTCharacteristic(
            remote, remote.handle, name, properties, lambda: self.mtu_size - 3, service
        )

    def _remote(self, characteristic: BleakGATTCharacteristic) -> Any:
        if not self._connection:
            raise BleakError("Not connected")
        return characteristic.obj

    def _on_disconnection(self, _reason: int) -> None:
        self._connection = None
        if self._disconnected_callback:
            self._disconnected_callback()


def _text_of(identifier: UUID) -> str:
    return str(uuid.UUID(int=int.from_bytes(identifier.to_bytes(force_128=True), "little")))
