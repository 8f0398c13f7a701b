"""The lines that arrive on a serial port. Nothing is ever sent to it."""

import re
import threading
import time
from collections import deque

import serial

from myogauge._core.errors import DeviceError
from myogauge._wearable.device.transport import DRIVER_BUFFER_BYTES, why_unopened

REMEDY = "Check its cable and its power, and that the sketch is still running."

_USUAL_BAUD = 115_200
_READ_BYTES = 1 << 16
_READ_EVERY_S = 0.01
_MOST_WAITING_READS = 1000
_LONGEST_LINE = 1000


class LinePort:
    """``address`` is a port or a pyserial URL, perhaps with "@BAUD".

    A thread empties the port, whose own buffer may hold less than one slow write to the log.

    Attributes:
        arrived_at_s: When the last of the lines that were given came in, by ``time.monotonic``.
        unfinished: What has come since the last end of a line.
    """

    def __init__(self, address: str) -> None:
        with_baud = re.fullmatch(r"(.+)@([1-9]\d{2,7})", address)
        self.name = with_baud[1] if with_baud else address
        self.baud = int(with_baud[2]) if with_baud else _USUAL_BAUD
        self.arrived_at_s = 0.0
        self.unfinished = b""
        self._port = _open(self.name, self.baud)
        self._reads: deque[tuple[float, bytearray]] = deque()
        self._closing = threading.Event()
        self._reader = threading.Thread(target=self._keep_reading, daemon=True)
        self._reader.start()

    def lines(self) -> list[str]:
        """Raises DeviceError once the board is gone, and all that it sent has been given."""
        if not (self._reader.is_alive() or self._reads):
            raise DeviceError(
                f"The amplifier on '{self.name}' was unplugged or switched off. {REMEDY}"
            )
        received = bytearray(self.unfinished)
        while self._reads and len(received) < _READ_BYTES:
            self.arrived_at_s, part = self._reads.popleft()
            received += part
        *whole, unfinished = bytes(received).replace(b"\r", b"\n").split(b"\n")
        self.unfinished = unfinished[-_LONGEST_LINE:]
        return [line[:_LONGEST_LINE].decode(errors="replace") for line in whole if line.strip()]

    def close(self) -> None:
        self._closing.set()
        self._reader.join()
        self._port.close()

    def _keep_reading(self) -> None:
        while not self._closing.wait(_READ_EVERY_S):
            if len(self._reads) >= _MOST_WAITING_READS:
                continue
            received = bytearray()
            try:
                while len(received) < _READ_BYTES and (part := self._port.read(_READ_BYTES)):
                    received += part
            except OSError:
                return
            finally:
                if received:
                    self._reads.append((time.monotonic(), received))


def _open(name: str, baud: int) -> serial.Serial:
    try:
        port = serial.serial_for_url(name, baudrate=baud, timeout=0, exclusive=True)
    except (OSError, ValueError) as error:
        if_missing = "Plug the board in. 'myogauge devices' lists the ports."
        raise DeviceError(why_unopened(name, error, if_missing)) from error
    if hasattr(port, "set_buffer_size"):
        port.set_buffer_size(rx_size=DRIVER_BUFFER_BYTES)
    return port
