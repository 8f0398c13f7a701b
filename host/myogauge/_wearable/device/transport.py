"""Bytes to and from a wearable, and plain words for whatever goes wrong with a port."""

import errno
from typing import Protocol

import serial

from myogauge._core.errors import DeviceError

# MicroPython's USB vendor and product on the Raspberry Pi Pico and the ESP32-S3.
USB_IDS = {(0x2E8A, 0x0005), (0x303A, 0x4001)}
_READ_WAIT_S = 0.02
_WRITE_WAIT_S = 2.0
_READ_BYTES = 1 << 16
# Windows buffers 4 kB unless asked, which is 38 ms of 16 channels. This is 10 s.
DRIVER_BUFFER_BYTES = 1 << 20


class Transport(Protocol):
    """An ordered stream that may lose or damage bytes. A broken one raises DeviceError."""

    name: str

    def read(self) -> bytes:
        """Whatever arrives within some tens of milliseconds, which may be nothing."""

    def write(self, data: bytes) -> None:
        """May be called while another thread reads."""

    def close(self) -> None: ...


class SerialTransport:
    """A serial port or a pyserial URL. With no name, the one wearable that is plugged in."""

    def __init__(self, port: str | None = None) -> None:
        self.name = port or _find_port()
        try:
            self._port = serial.serial_for_url(
                self.name,
                baudrate=115200,
                timeout=_READ_WAIT_S,
                write_timeout=_WRITE_WAIT_S,
                exclusive=True,
            )
        except (OSError, ValueError) as error:
            if_missing = "Plug the wearable in, or give --serial no name to have it found."
            raise DeviceError(why_unopened(self.name, error, if_missing)) from error
        if hasattr(self._port, "set_buffer_size"):
            self._port.set_buffer_size(rx_size=DRIVER_BUFFER_BYTES, tx_size=_READ_BYTES)

    def read(self) -> bytes:
        try:
            return self._port.read(_READ_BYTES)
        except OSError as error:
            raise self._unplugged() from error

    def write(self, data: bytes) -> None:
        try:
            self._port.write(data)
        except serial.SerialTimeoutException as error:
            raise DeviceError(
                f"The device on '{self.name}' takes no commands. Unplug it and plug it in again."
            ) from error
        except OSError as error:
            raise self._unplugged() from error

    def close(self) -> None:
        self._port.close()

    def _unplugged(self) -> DeviceError:
        return DeviceError(
            f"The wearable on '{self.name}' was unplugged or switched off. "
            "Check its cable and its power."
        )


def _find_port() -> str:
    from serial.tools.list_ports import comports

    found = sorted(port.device for port in comports() if (port.vid, port.pid) in USB_IDS)
    if not found:
        raise DeviceError(
            "No wearable was found on USB. Plug it in with a cable that carries data, "
            "or name its port after --serial."
        )
    if len(found) > 1:
        raise DeviceError(
            f"Several boards are plugged in: {', '.join(found)}. Name one after --serial."
        )
    return found[0]


def why_unopened(name: str, error: Exception, if_missing: str) -> str:
    # On Windows pyserial gives no error number, and a port in use is a PermissionError.
    number = getattr(error, "errno", None)
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return f"The port '{name}' is busy. Close the other program that uses it, such as Thonny."
    if number in (errno.EACCES, errno.EPERM):
        return (
            f"You have no permission to use the port '{name}'. On Linux, join the group that "
            "owns it (usually dialout), then log in again."
        )
    if number == errno.ENOENT or "FileNotFoundError" in str(error):
        return f"There is no port '{name}'. {if_missing}"
    return f"'{name}' cannot be opened as a serial port ({error}). Check its name and the cable."
