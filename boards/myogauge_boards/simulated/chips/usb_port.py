"""MicroPython's USB serial port, and the part of ``select`` that asks whether it is ready."""

from .circuit import circuit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_firmware.interfaces import Link

POLLIN, POLLOUT = 1, 4

_PACKET_BYTES = 64
_QUEUE_BYTES = 256


class UsbPort:
    """Both binary standard streams. Bytes wait in a queue, and leave it a packet at a time."""

    def __init__(self, cable: "Link") -> None:
        self._cable = cable
        self._buffer = bytearray(_PACKET_BYTES)
        self._received = self._queue = self._packet = b""

    def is_ready(self, event: int) -> bool:
        self._send_packets()
        if event == POLLOUT:
            return len(self._queue) < _QUEUE_BYTES
        if not self._received:
            count = self._cable.readinto(self._buffer)
            if count:
                self._received = bytes(self._buffer[:count])
        return bool(self._received)

    def readinto(self, target: bytearray) -> int:
        size = len(target)
        if size > len(self._received):
            raise circuit.violation("a read from USB waits until its buffer is full")
        target[:], self._received = self._received[:size], self._received[size:]
        return size

    def write(self, data: bytes) -> int:
        if len(self._queue) + len(data) > _QUEUE_BYTES:
            raise circuit.violation("a write that outgrows the USB queue stalls for half a second")
        self._queue += data
        self._send_packets()
        return len(data)

    def _send_packets(self) -> None:
        while self._packet or self._queue:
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
        if timeout_ms:
            raise circuit.violation("waiting for USB would stall the main loop")
        return self._ready if self._port.is_ready(self._event) else ()
