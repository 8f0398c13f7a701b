"""The real host, with its clock and its links joined to a ``Pico``."""

import struct
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from myogauge import Analysis, Controls, DeviceError, Settings, Update, analyze
from myogauge._io.log import LogWriter
from myogauge._session.collect import collector
from myogauge._session.collect.recorder import record_from
from myogauge._session.collect.sources import ConnectedSource
from myogauge._wearable.device import Wearable, connection, radio_link, requests, wearable
from myogauge._wearable.device.ble import SCAN_S
from myogauge._wearable.device.keys import KeyStore, pair
from myogauge._wearable.device.opening import RADIO_PATIENCE_S
from myogauge._wearable.stored_sets import Collected, collect_sets

from .on_device import loader
from .pico import Pico

_BOOT_S = 3.0
_FINDING_S = 0.1
_READ_WAIT_S = 0.02
_ATT_HEADER_BYTES = 3


class Host:
    """Its logs are in a temporary folder, and are read back as ``myogauge analyze`` reads them."""

    def __init__(self, pico: Pico, folder: Path) -> None:
        self.pico = pico
        self._folder = folder
        self._keys = KeyStore(folder / "keys")
        self._log_count = 0

    def by_cable(self) -> Wearable:
        return Wearable(_Cable(self.pico), reopen=lambda: _Cable(self.pico))

    def by_radio(self, mtu: int = 247) -> Wearable:
        with self.by_cable() as wired:
            name = pair(wired.request, self._keys)

        def connect() -> radio_link.RadioLink:
            return radio_link.RadioLink(_Radio(self.pico, name, mtu), self._keys.keys_of(name))

        self.pico.is_cable_in = False
        return Wearable(connect(), reopen=connect, patience_s=RADIO_PATIENCE_S)

    def record(
        self,
        device: Wearable,
        settings: Settings,
        duration_s: float,
        on_update: Callable[[Update, Controls], None] = lambda update, controls: None,
    ) -> Analysis:
        """What the log holds, even if the wearable was lost."""
        self._log_count += 1
        self.last_log, controls = self._folder / f"{self._log_count}.myolog", Controls()
        with closing(LogWriter(self.last_log, False)) as log:
            device.start(settings, remember=True)
            return record_from(
                ConnectedSource(device),
                settings,
                raw=True,
                log=log,
                controls=controls,
                duration_s=duration_s,
                on_update=lambda update: on_update(update, controls),
            )

    def collect(self) -> list[tuple[Collected, Analysis]]:
        self.pico.is_cable_in = True
        with self.by_cable() as device:
            sets = list(collect_sets(device.request, self._folder / "sets"))
        return [(found, analyze(found.log)) for found in sets if found.log]


@contextmanager
def host_of(pico: Pico) -> Iterator[Host]:
    clock = SimpleNamespace(monotonic=lambda: pico.now_s, sleep=pico.run)
    with ExitStack() as stack:
        stack.enter_context(pico)
        for module in (collector, connection, radio_link, requests, wearable):
            stack.enter_context(patch.object(module, "time", clock))
        pico.run(_BOOT_S)
        yield Host(pico, Path(stack.enter_context(tempfile.TemporaryDirectory())))


class _Cable:
    name = "the benchmark's cable"

    def __init__(self, pico: Pico) -> None:
        self._pico = pico
        self._check()

    def read(self) -> bytes:
        self._check()
        self._pico.run(_READ_WAIT_S)
        return self._pico.from_usb()

    def write(self, data: bytes) -> None:
        self._check()
        self._pico.to_usb += data

    def close(self) -> None:
        pass

    def _check(self) -> None:
        if not self._pico.is_cable_in:
            raise DeviceError("The cable is out.")


class _Radio:
    """A ``Gatt``, with the rig in place of bleak."""

    def __init__(self, pico: Pico, name: str, mtu: int) -> None:
        self._pico, self.name, self._mtu = pico, name, mtu
        pico.run(_FINDING_S if pico.is_in_range else SCAN_S)
        self._is_lost = False
        self._check()
        self._packets: list[bytes] = []
        pico.on_notification = lambda packet: self._packets.append(bytes(packet))
        self._send(loader.CONNECTS)
        self._send(loader.ASKS_FOR_MTU, mtu)

    def notifications(self) -> list[bytes]:
        self._pico.run(_READ_WAIT_S)
        packets, self._packets = self._packets, []
        if not packets:
            self._check()
        return packets

    def write(self, uuid: str, data: bytes, confirmed: bool) -> None:
        self._check()
        wanted = bytes.fromhex(uuid.replace("-", ""))[::-1].hex()
        services = [news[2] for news in self._pico.announcements if news[0] == "service"]
        handle = next(h for service in services for h, found, _ in service if found == wanted)
        size = self._mtu - _ATT_HEADER_BYTES
        for start in range(0, len(data), size):
            self._send(loader.WRITES, handle, data[start : start + size])
        while confirmed and self._pico.radio_events:
            self._pico.run(_READ_WAIT_S)

    def close(self) -> None:
        self._send(loader.DISCONNECTS)

    def _check(self) -> None:
        self._is_lost |= not self._pico.is_in_range
        if self._is_lost:
            raise DeviceError("The wearable is out of range.")

    def _send(self, kind: int, number: int = 0, value: bytes = b"") -> None:
        self._pico.radio_events.append(struct.pack(loader.EVENT, kind, number, len(value)) + value)
