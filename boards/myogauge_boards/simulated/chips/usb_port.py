"""MicroPython's USB serial port, and the part of ``select`` that asks whether it is ready."""

from .circuit import TICKS_MASK, DataSheetError, circuit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_firmware.interfaces import Link

POLLIN, POLLOUT = 1, 4

_PACKET_BYTES = 64
_QUEUE_BYTES = 256
_SUSPEND_US = 3000
_LONGEST_WAIT_MS = 2


class UsbPort:
    """Both binary standard streams. Bytes wait in a queue, and leave it a packet at a time.

    ``waits`` counts the polls that waited in vain. They take no time on the virtual clock.
    """

    def __init__(self, cable: "Link") -> None:
        self.waits = 0
        self._cable = cable
        self._buffer = bytearray(_PACKET_BYTES)
        self._received = self._queue = self._packet = b""
        self._asleep_since_us = 0

    def set_awake(self, is_awake: bool) -> None:
        """A pulled cable and a sleeping host look alike: the bus falls silent."""
        circuit.usb_is_awake, self._asleep_since_us = is_awake, circuit.ticks_us

    def is_ready(self, event: int) -> bool:
        self._send_packets()
        if event == POLLOUT:
            # A suspended port is not connected, and one that is not connected claims to have room.
            return len(self._queue) < _QUEUE_BYTES or self._is_suspended()
        if circuit.usb_is_awake and not self._received:
            count = self._cable.readinto(self._buffer)
            if count:
                self._received = bytes(self._buffer[:count])
        return bool(self._received)

    def readinto(self, target: bytearray) -> int:
        size = len(target)
        if size > len(self._received):
            raise DataSheetError("a read from USB waits until its buffer is full")
        target[:], self._received = self._received[:size], self._received[size:]
        return size

    def write(self, data: bytes, offset: int = 0, size: int = _QUEUE_BYTES + 1) -> int:
        data = data[offset : offset + size]
        if len(self._queue) + len(data) > _QUEUE_BYTES:
            raise DataSheetError("a write that outgrows the USB queue stalls, on 1.26 for ever")
        self._queue += data
        self._send_packets()
        return len(data)

    def _is_suspended(self) -> bool:
        if circuit.usb_is_awake:
            return False
        # The last frame began on the millisecond.
        silent_us = (circuit.ticks_us - self._asleep_since_us) & TICKS_MASK
        return silent_us + self._asleep_since_us % 1000 >= _SUSPEND_US

    def _send_packets(self) -> None:
        while circuit.usb_is_awake and (self._packet or self._queue):
            if not self._packet:
                self._packet, self._queue = self._queue[:_PACKET_BYTES], self._queue[_PACKET_BYTES:]
            sent = self._cable.write(memoryview(self._packet))
            if not sent:
                return
            self._packet = self._packet[sent:]


class poll:  # noqa: N801
    def register(self, port: UsbPort, event: int) -> None:
        self._port, self._event = port, event
        self._ready = ((port, event),)

    def ipoll(self, timeout_ms: int) -> tuple[tuple[UsbPort, int], ...]:
        if not 0 <= timeout_ms <= _LONGEST_WAIT_MS:
            raise DataSheetError("waiting for USB would stall the main loop")
        if self._port.is_ready(self._event):
            return self._ready
        self._port.waits += timeout_ms > 0
        return ()
