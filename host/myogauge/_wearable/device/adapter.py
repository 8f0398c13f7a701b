"""The computer's Bluetooth adapter as blocking calls, and plain words for its failures."""

import asyncio
import threading
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from myogauge._core.errors import DeviceError
from myogauge_shared.protocol import radio

from .keys import is_wearable_name

if TYPE_CHECKING:
    from bleak.backends.client import BaseBleakClient
    from bleak.backends.device import BLEDevice
    from bleak.backends.scanner import AdvertisementData, BaseBleakScanner

_Result = TypeVar("_Result")

_NO_ADAPTER = (
    "This computer has no Bluetooth Low Energy adapter. Plug one in, or use USB with --serial."
)
_FORBIDDEN = (
    "Myogauge has no permission to use Bluetooth. On macOS, allow your terminal under Privacy & "
    "Security > Bluetooth. On Linux, join the bluetooth group, then log in again."
)
_NO_SERVICE = (
    "This computer's Bluetooth service is not running. Turn Bluetooth on (on Linux, install and "
    "start BlueZ), or use USB with --serial."
)
_BY_REASON = {
    "POWERED_OFF": "Bluetooth is turned off. Turn it on in this computer's settings.",
    "NO_BLUETOOTH": _NO_ADAPTER,
    "NO_BLE_CENTRAL_ROLE": _NO_ADAPTER,
    "DENIED_BY_USER": _FORBIDDEN,
    "DENIED_BY_SYSTEM": _FORBIDDEN,
    "DENIED_BY_UNKNOWN": _FORBIDDEN,
}


class Sighting(NamedTuple):
    name: str
    device: "BLEDevice"
    rssi: int


class Adapter:
    """bleak wants one event loop for everything, so it gets a thread of its own.

    Attributes:
        scanner_backend, client_backend: What bleak drives. None is the operating system.
    """

    def __init__(self) -> None:
        self.scanner_backend: type[BaseBleakScanner] | None = None
        self.client_backend: type[BaseBleakClient] | None = None
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    def run(self, work: Coroutine[Any, Any, _Result], timeout_s: float) -> _Result:
        future = asyncio.run_coroutine_threadsafe(work, self._loop)
        try:
            return future.result(timeout_s)
        finally:
            future.cancel()

    def listen(
        self, timeout_s: float, is_enough: Callable[[Sighting], bool] = lambda _: False
    ) -> list[Sighting]:
        """The wearables that advertise within the time, or until one is enough."""
        with _explaining():
            return self.run(self._listen(timeout_s, is_enough), timeout_s + 30)

    def close(self) -> None:
        self.run(_cancel_other_tasks(), 5)
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    async def _listen(
        self, timeout_s: float, is_enough: Callable[[Sighting], bool]
    ) -> list[Sighting]:
        from bleak import BleakScanner

        heard: dict[str, Sighting] = {}
        done = asyncio.Event()

        def hear(device: "BLEDevice", advertisement: "AdvertisementData") -> None:
            name = advertisement.local_name or device.name or ""
            if is_wearable_name(name):
                heard[device.address] = Sighting(name, device, advertisement.rssi)
                if is_enough(heard[device.address]):
                    done.set()

        async with BleakScanner(hear, [radio.SERVICE], backend=self.scanner_backend):
            with suppress(TimeoutError):
                await asyncio.wait_for(done.wait(), timeout_s)
        return sorted(heard.values(), key=lambda sighting: sighting.name)


@cache
def system_adapter() -> Adapter:
    return Adapter()


async def _cancel_other_tasks() -> None:
    tasks = asyncio.all_tasks() - {asyncio.current_task()}
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


@contextmanager
def _explaining() -> Iterator[None]:
    from bleak.exc import BleakBluetoothNotAvailableError

    try:
        yield
    except BleakBluetoothNotAvailableError as error:
        raise DeviceError(_BY_REASON.get(error.reason.name, _NO_SERVICE)) from error
    except PermissionError as error:
        raise DeviceError(_FORBIDDEN) from error
    # Beside bleak's own errors come those of D-Bus, WinRT and Core Bluetooth, with no common base.
    except Exception as error:
        has_no_bus = isinstance(error, FileNotFoundError | ConnectionError)
        if has_no_bus or "ServiceUnknown" in str(error):
            raise DeviceError(_NO_SERVICE) from error
        raise DeviceError(
            f"Bluetooth failed ({str(error) or type(error).__name__}). Turn it off and on again."
        ) from error
