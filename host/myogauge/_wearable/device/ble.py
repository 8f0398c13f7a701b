"""Bytes to and from a paired wearable over Bluetooth Low Energy."""

import queue
import secrets
import threading
import time
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, NamedTuple

from myogauge._core.errors import DeviceError
from myogauge_shared.protocol import radio

from .adapter import Adapter, Sighting, system_adapter
from .keys import KeyStore

SCAN_S = 5.0
_CONNECT_S = 20.0
_ANSWER_S = 4.0
_READ_WAIT_S = 0.02
_REPEAT_CREDIT_S = 0.25
_UNCONFIRMED_BYTES = 244  # One write at the largest MTU.
_PAIR = "Plug it in by USB and run 'myogauge pair'."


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


class BleTransport:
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
        self._adapter = adapter or system_adapter()
        store = keys or KeyStore()
        sighting = _find(self._adapter, name, store.names(), scan_s)
        self.name = sighting.name
        candidates = store.keys_of(self.name)
        if not candidates:
            raise DeviceError(f"{self.name} is not paired with this computer. {_PAIR}")
        # The wearable's window bounds this, since credit is given only for what is read.
        self._packets: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._is_lost = False
        self._writing = threading.Lock()
        self._consumed = b"\0"
        self._credited_at_s = time.monotonic()
        self._client: Any = None
        try:
            self._run(self._connect(sighting), _CONNECT_S, self._unreachable())
            self._shake_hands(candidates)
        except BaseException:
            self.close()
            raise

    def read(self) -> bytes:
        packets = []
        with suppress(queue.Empty):
            packets.append(self._packets.get(timeout=_READ_WAIT_S))
            while True:
                packets.append(self._packets.get_nowait())
        if packets:
            self._consumed = packets[-1][:1]
        elif self._is_lost:
            raise self._lost()
        if packets or time.monotonic() - self._credited_at_s > _REPEAT_CREDIT_S:
            self._credited_at_s = time.monotonic()
            # A credit is repeated anyway, and what has arrived must not be lost to its failure.
            with suppress(DeviceError):
                self._write(radio.CREDIT, self._consumed)
        return b"".join(packet[1:] for packet in packets)

    def write(self, data: bytes) -> None:
        with self._writing:
            # Unconfirmed writes have no flow control. Too many at once overflow the wearable's
            # buffer or the operating system's queue, both silently.
            for start in range(0, len(data), _UNCONFIRMED_BYTES):
                stop = start + _UNCONFIRMED_BYTES
                self._write(radio.TO_WEARABLE, data[start:stop], confirmed=stop < len(data))

    def close(self) -> None:
        if self._client:
            with suppress(DeviceError):
                self._run(self._disconnect(), _ANSWER_S, self._lost())
            self._client = None
        self._is_lost = True

    def _shake_hands(self, candidates: list[bytes]) -> None:
        ours = radio.greeting(secrets.token_bytes(radio.NONCE_BYTES))
        self._write(radio.TO_WEARABLE, ours, confirmed=True)
        answer, deadline_s = b"", time.monotonic() + _ANSWER_S
        while len(answer) < radio.GREETING_BYTES + radio.PROOF_BYTES:
            if time.monotonic() > deadline_s:
                raise self._unreachable()
            answer += self.read()
            if answer and answer[0] != radio.LINK_VERSION:
                raise DeviceError(
                    f"{self.name} speaks Bluetooth link version {answer[0]}, and this Myogauge "
                    f"version {radio.LINK_VERSION}. Install matching firmware."
                )
        both, theirs = ours + answer[: radio.GREETING_BYTES], answer[radio.GREETING_BYTES :]
        for key in candidates:
            if secrets.compare_digest(theirs, radio.proof(key, radio.WEARABLE, both)):
                self._write(radio.TO_WEARABLE, radio.proof(key, radio.HOST, both), confirmed=True)
                return
        raise DeviceError(
            f"{self.name} has another key than this computer: it was paired elsewhere since, "
            f"or is not your wearable. {_PAIR}"
        )

    def _write(self, uuid: str, data: bytes, confirmed: bool = False) -> None:
        if self._is_lost:
            raise self._lost()
        self._run(self._write_in_parts(uuid, data, confirmed), _ANSWER_S, self._lost())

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

    async def _disconnect(self) -> None:
        # Disconnecting discards writes that are still queued, such as a last stop command.
        try:
            if not self._is_lost:
                await self._write_in_parts(radio.CREDIT, self._consumed, confirmed=True)
        finally:
            await self._client.disconnect()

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

    def _unreachable(self) -> DeviceError:
        return DeviceError(
            f"{self.name} was found, but connecting failed. Bring it closer, or restart it."
        )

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
