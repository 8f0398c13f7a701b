"""Bytes to and from a paired wearable over Bluetooth Low Energy."""

import queue
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, NamedTuple

from myogauge._core.errors import DeviceError, OutputError
from myogauge_shared.protocol import radio

from .adapter import Adapter, Sighting, system_adapter
from .keys import PAIR_REMEDY, KeyStore
from .radio_link import ANSWER_S, RadioLink, unreachable

SCAN_S = 5.0
_CONNECT_S = 20.0
_READ_WAIT_S = 0.02


class Nearby(NamedTuple):
    """``address`` is a UUID on macOS, and ``rssi`` is the signal's strength in dBm."""

    name: str
    address: str
    rssi: int
    is_paired: bool


def scan(
    timeout_s: float = SCAN_S, *, adapter: Adapter | None = None, keys: KeyStore | None = None
) -> list[Nearby]:
    """The wearables that advertise. ``is_paired`` means that this computer holds a key for it."""
    paired = (keys or KeyStore()).names()
    sightings = (adapter or system_adapter()).listen(timeout_s)
    return [Nearby(s.name, s.device.address, s.rssi, s.name in paired) for s in sightings]


class BleTransport(RadioLink):
    """The wearable with this name or address, or else the one paired wearable in range.

    To reconnect, make another with this one's ``name``.
    """

    def __init__(
        self,
        name: str | None = None,
        scan_s: float = SCAN_S,
        *,
        adapter: Adapter | None = None,
        keys: KeyStore | None = None,
    ) -> None:
        adapter = adapter or system_adapter()
        store = keys or KeyStore()
        sighting = _find(adapter, name, store.names(), scan_s)
        candidates = store.keys_of(sighting.name)
        if not candidates:
            raise DeviceError(f"{sighting.name} is not paired with this computer. {PAIR_REMEDY}")
        super().__init__(_BleakGatt(adapter, sighting), candidates)
        if candidates[1:] and self.key == candidates[0]:
            # The pairing that was cut short did take, so the keys before it must open nothing.
            with suppress(OutputError):
                store.save(self.name, [self.key])


class _BleakGatt:
    """A ``Gatt`` through the computer's adapter."""

    def __init__(self, adapter: Adapter, sighting: Sighting) -> None:
        self.name = sighting.name
        self._adapter = adapter
        # The wearable's window bounds this, since credit is given only for what is read.
        self._packets: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._is_lost = False
        self._client: Any = None
        try:
            self._run(self._connect(sighting), _CONNECT_S, unreachable(self.name))
        except BaseException:
            self.close()
            raise

    def notifications(self) -> list[bytes]:
        packets = []
        with suppress(queue.Empty):
            packets.append(self._packets.get(timeout=_READ_WAIT_S))
            while True:
                packets.append(self._packets.get_nowait())
        if self._is_lost and not packets:
            raise self._lost()
        return packets

    def write(self, uuid: str, data: bytes, confirmed: bool) -> None:
        if self._is_lost:
            raise self._lost()
        self._run(self._write_in_parts(uuid, data, confirmed), ANSWER_S, self._lost())

    def close(self) -> None:
        if self._client:
            with suppress(DeviceError):
                self._run(self._client.disconnect(), ANSWER_S, self._lost())
            self._client = None
        self._is_lost = True

    def _run(self, work: Coroutine[Any, Any, None], timeout_s: float, failure: DeviceError) -> None:
        try:
            self._adapter.run(work, timeout_s)
        # Each operating system's backend has errors of its own, with no common base.
        except Exception as error:
            raise failure from error

    async def _connect(self, sighting: Sighting) -> None:
        from bleak import BleakClient

        self._client = BleakClient(
            sighting.device,
            self._on_disconnect,
            backend=self._adapter.client_backend,
            winrt={"use_cached_services": False},  # They may be those of older firmware.
        )
        await self._client.connect()
        await self._client.start_notify(radio.TO_HOST, self._on_notification)

    async def _write_in_parts(self, uuid: str, data: bytes, confirmed: bool) -> None:
        target = self._client.services.get_characteristic(uuid)
        # Never a long write, whose offsets the Pico ignores.
        size = target.max_write_without_response_size
        for start in range(0, len(data), size):
            # Writes arrive in order, so the last one's confirmation stands for all.
            response = confirmed and start + size >= len(data)
            await self._client.write_gatt_char(target, data[start : start + size], response)

    def _on_notification(self, _: object, packet: bytearray) -> None:
        if packet:
            self._packets.put(bytes(packet))

    def _on_disconnect(self, _: object) -> None:
        self._is_lost = True

    def _lost(self) -> DeviceError:
        return DeviceError(
            f"The Bluetooth link to {self.name} was lost. Bring it closer, and check its battery."
        )


def _find(adapter: Adapter, name: str | None, paired: list[str], scan_s: float) -> Sighting:
    # With only one wearable to look for, the search can end as soon as it is heard.
    sought = name or (paired[0] if len(paired) == 1 else "")

    def is_sought(sighting: Sighting) -> bool:
        return sought.upper() in (sighting.name, sighting.device.address.upper())

    heard = adapter.listen(scan_s, is_sought)
    if name:
        found = [sighting for sighting in heard if is_sought(sighting)]
    else:
        found = [sighting for sighting in heard if sighting.name in paired] or heard[:1]
    if not found:
        others = f" In range: {', '.join(s.name for s in heard)}." if heard else ""
        raise DeviceError(
            f"No wearable{f' called {name!r}' if name else ''} was found over Bluetooth.{others} "
            "Switch it on, bring it close, and close any other program that is connected to it. "
            "A new one stays silent until you run 'myogauge pair' over USB."
        )
    if len(found) > 1:
        names = ", ".join(f"{s.name} ({s.device.address})" for s in found)
        raise DeviceError(f"Several wearables are in range: {names}. Name one after --ble.")
    return found[0]
