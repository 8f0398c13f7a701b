"""The link over MicroPython's USB serial port, which never waits for the host."""

import select

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PACKET_BYTES = const(64)
_PADDING = memoryview(bytes(_PACKET_BYTES))
_PACKETS_PER_WRITE = const(32)


class UsbLink:
    """``incoming`` and ``outgoing`` are the binary standard streams. Ctrl-C stays enabled.

    A write that outgrows the port's queue stalls for half a second if nobody reads, and polling
    promises room for just one byte. But USB empties the queue by whole packets. So only whole
    packets are put in, and room for one byte then means room for a packet. A frame's last packet
    is padded with zeros, which the host's decoder skips.
    """

    is_wired = True

    def __init__(self, incoming: "Any", outgoing: "Any") -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._readable, self._writable = select.poll(), select.poll()
        self._readable.register(incoming, select.POLLIN)
        self._writable.register(outgoing, select.POLLOUT)
        self._byte = bytearray(1)
        self._packet = bytearray(_PACKET_BYTES)

    def readinto(self, buffer: bytearray) -> int:
        count = 0
        while count < len(buffer) and _is_ready(self._readable):
            self._incoming.readinto(self._byte)  # A longer read would wait to be filled.
            buffer[count] = self._byte[0]
            count += 1
        return count

    def write(self, data: memoryview) -> int:
        """``data`` must end where a frame does."""
        size = min(len(data), _PACKETS_PER_WRITE * _PACKET_BYTES)
        for start in range(0, size, _PACKET_BYTES):
            if not _is_ready(self._writable):
                return start
            rest = size - start
            if rest >= _PACKET_BYTES:
                self._outgoing.write(data[start : start + _PACKET_BYTES])
            else:
                self._packet[:rest] = data[start:]
                self._packet[rest:] = _PADDING[rest:]
                self._outgoing.write(self._packet)
        return size


def _is_ready(poller: "Any") -> bool:
    for _ in poller.ipoll(0):  # Unlike poll, it allocates nothing.
        return True
    return False
