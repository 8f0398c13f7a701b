"""Finding a wearable, with a scripted scanner in the place of the operating system's."""

from contextlib import closing

import pytest
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.exc import BleakBluetoothNotAvailableError, BleakDBusError, BleakError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from myogauge import DeviceError
from myogauge._wearable.device.adapter import Adapter
from myogauge._wearable.device.ble import BleTransport, scan
from myogauge._wearable.device.keys import Key, KeyStore


@pytest.fixture
def computer(tmp_path):
    def make(in_range=(), paired=(), error=None):
        class Scanner(BaseBleakScanner):
            def __init__(self, on_sighting, services, *_, **__):
                super().__init__(on_sighting, services)

            async def start(self):
                if error:
                    raise error
                for k, name in enumerate(in_range):
                    content = AdvertisementData(name, {}, {}, [], None, -60, ())
                    device = self.create_or_update_device(f"A{k}", f"A{k}", name, None, content)
                    self.call_detection_callbacks(device, content)

            async def stop(self):
                pass

        def out_of_range(*_, **__):
            raise BleakError("out of range")

        adapter.scanner_backend, adapter.client_backend = Scanner, out_of_range
        keys = KeyStore(tmp_path)
        for name in paired:
            keys.save(name, [Key(bytes(32))])
        return {"adapter": adapter, "keys": keys}

    with closing(Adapter()) as adapter:
        yield make


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (BleakBluetoothNotAvailableError("", Reason.POWERED_OFF), "turned off"),
        (BleakBluetoothNotAvailableError("", Reason.NO_BLUETOOTH), "no Bluetooth Low Energy"),
        (BleakBluetoothNotAvailableError("", Reason.DENIED_BY_USER), "no permission"),
        (PermissionError(), "no permission"),
        (FileNotFoundError(), "not running"),
        (BleakDBusError("org.freedesktop.DBus.Error.ServiceUnknown", []), "not running"),
        (BleakError("adapter busy"), "adapter busy"),
    ],
)
def test_an_unusable_adapter_is_explained(computer, error, words):
    with pytest.raises(DeviceError, match=words):
        scan(0.01, **computer(error=error))


@pytest.mark.parametrize(
    ("name", "in_range", "paired", "words"),
    [
        (None, [], ["MYO-0001"], "No wearable was found"),
        ("MYO-0002", ["MYO-0001"], ["MYO-0001"], "'MYO-0002' was found.* In range: MYO-0001"),
        (None, ["MYO-0001"], [], "MYO-0001 is not paired"),
        (None, ["MYO-0001", "MYO-0002"], ["MYO-0001", "MYO-0002"], "Several.*0001.*0002"),
        (None, ["MYO-0001", "MYO-0002"], ["MYO-0002"], "MYO-0002 was found, but"),
        ("myo-0002", ["MYO-0001", "MYO-0002"], ["MYO-0001", "MYO-0002"], "MYO-0002 was found, but"),
        ("a0", ["MYO-0001", "MYO-0002"], ["MYO-0001", "MYO-0002"], "MYO-0001 was found, but"),
    ],
)
def test_the_right_wearable_is_chosen_or_the_user_is_told(computer, name, in_range, paired, words):
    with pytest.raises(DeviceError, match=words):
        BleTransport(name, 0.01, **computer(in_range, paired))


def test_a_scan_lists_wearables_only(computer):
    found = scan(0.01, **computer(["MYO-0002", "MYO-\x1b[2J", "MYO-0001"], ["MYO-0002"]))
    assert found == [("MYO-0001", "A2", -60, False), ("MYO-0002", "A0", -60, True)]
