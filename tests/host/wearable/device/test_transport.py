import errno
import os
import socket
import struct
import zlib
from types import SimpleNamespace

import pytest
import serial

from myogauge import DeviceError
from myogauge._wearable.device import SerialTransport, Wearable


def test_a_silent_port_gives_a_plain_error():
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"socket://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(DeviceError, match="No wearable answers"):
            Wearable.connect(url, timeout_s=0.25)


def test_an_unknown_protocol_version_is_named():
    header = b"\xf5\xc1\x09\x20\x00\x00"
    header += struct.pack("<H", zlib.crc32(header) & 0xFFFF)
    port = SimpleNamespace(name="port", read=lambda: header, write=len, close=lambda: None)
    with pytest.raises(DeviceError, match=r"protocol version 9.*Upgrade Myogauge"):
        Wearable(port, timeout_s=0.25)


def test_windows_is_asked_to_buffer_seconds_of_raw_data(monkeypatch):
    asked = {}
    port = SimpleNamespace(set_buffer_size=asked.update)
    monkeypatch.setattr(serial, "serial_for_url", lambda *_, **__: port)
    SerialTransport("COM3")
    assert asked["rx_size"] >= 5 * 2000 * 54


def test_a_missing_port_is_named(tmp_path):
    with pytest.raises(DeviceError, match="There is no port"):
        SerialTransport(str(tmp_path / "ttyACM9"))


def test_a_forbidden_port_is_explained(monkeypatch):
    def refuse(*_, **__):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial, "serial_for_url", refuse)
    with pytest.raises(DeviceError, match="no permission"):
        SerialTransport("ttyACM0")


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_busy_port_and_then_an_unplugged_one():
    board, terminal = os.openpty()
    first = SerialTransport(os.ttyname(terminal))
    with pytest.raises(DeviceError, match="busy"):
        SerialTransport(os.ttyname(terminal))
    os.close(board)
    with pytest.raises(DeviceError, match="unplugged"):
        first.read()
    first.close()
    os.close(terminal)


def test_the_port_is_found_by_its_usb_id(monkeypatch):
    ports = [SimpleNamespace(device="modem", vid=1, pid=2)]
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    with pytest.raises(DeviceError, match="No wearable was found"):
        SerialTransport()
    ports.append(SimpleNamespace(device="loop://", vid=0x2E8A, pid=5))
    assert SerialTransport().name == "loop://"
