import sys

import pytest
from serial.tools.list_ports_common import ListPortInfo

from myogauge._cli import devices
from myogauge._core.errors import DeviceError
from myogauge._wearable.device.ble import Nearby
from myogauge._wearable.installer.bundle import main_py
from tests.fake_pico import FakePico

PICO_USB_ID = (0x2E8A, 0x0005)


@pytest.fixture(autouse=True)
def ports(monkeypatch):
    ports = []
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    monkeypatch.setattr("myogauge._wearable.device.ble.scan", lambda: [])
    monkeypatch.setattr("myogauge._session.amplifiers.sources.signal_streams", lambda: [])
    return ports


@pytest.fixture
def plug_in(ports, tmp_path, request):
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")

    def plug_in(usb_id, has_firmware):
        flash = tmp_path / str(len(ports))
        flash.mkdir()
        if has_firmware:
            (flash / "main.py").write_bytes(main_py("pico2w-analog"))
        pico = FakePico(flash)
        request.addfinalizer(pico.unplug)
        port = ListPortInfo(pico.port, skip_link_detection=True)
        port.vid, port.pid = usb_id
        port.description = "[red]\x1b[2J"
        ports.append(port)
        return pico

    return plug_in


def test_only_ports_that_look_like_wearables_are_greeted(run, plug_in, monkeypatch):
    monkeypatch.setattr(devices, "_HELLO_WAIT_S", 0.5)
    wearable, blank = plug_in(PICO_USB_ID, True), plug_in(PICO_USB_ID, False)
    stimulator = plug_in((0x0403, 0x6001), False)
    found = {port["port"]: port for port in run("devices", "--json").json["serial"]}
    released = {"port", "description", "looks_like_wearable", "board", "firmware_version"}
    assert released <= set(found[wearable.port])
    assert found[wearable.port]["board"] == "pico2w-analog"
    assert "firmware is installed" in found[blank.port]["problem"]
    assert not found[stimulator.port]["looks_like_wearable"]
    assert stimulator.heard == b""


def test_other_usb_ports_and_the_synthetic_board_are_offered_as_amplifiers(run, plug_in):
    arduino = plug_in((0x2341, 0x0043), False)
    plug_in((None, None), False)
    found = [each["address"] for each in run("devices", "--json").json["amplifiers"]]
    assert found == [f"text:{arduino.port}", "brainflow:synthetic"]
    assert arduino.heard == b""


def test_a_wearable_that_cannot_record_says_why(run, plug_in):
    plug_in(PICO_USB_ID, True).problem = "No ADS1299 answers."
    outcome = run("devices")
    assert "faulty" in outcome.out
    assert "No ADS1299 answers." in outcome.err


def test_a_ports_description_stays_text(run, plug_in):
    plug_in((None, None), False)
    assert "[red] [2J" in run("devices").out


def test_bluetooth_wearables_are_listed_with_their_pairing(run, monkeypatch):
    nearby = Nearby("Myo-1A2B", "F0:F1:F2:F3:F4:F5", -60, False)
    monkeypatch.setattr("myogauge._wearable.device.ble.scan", lambda: [nearby])
    assert "myogauge pair" in run("devices").out
    assert run("devices", "--json").json["ble"] == [
        {"name": "Myo-1A2B", "address": "F0:F1:F2:F3:F4:F5", "rssi": -60, "is_paired": False}
    ]


def test_no_bluetooth_is_a_note_and_no_failure(run, monkeypatch):
    def scan():
        raise DeviceError("Bluetooth is turned off.")

    monkeypatch.setattr("myogauge._wearable.device.ble.scan", scan)
    outcome = run("devices")
    assert outcome.status == 0
    assert "Note: Bluetooth is turned off." in outcome.err
    assert "No wearable was found" in outcome.out
