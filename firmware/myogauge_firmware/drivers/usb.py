"""The link over MicroPython's USB serial port, which an absent host cannot stall."""

import select
from struct import pack_into
from time import sleep_us, ticks_add, ticks_diff, ticks_us

from machine import mem32
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PACKET_BYTES = const(64)
_BYTES_PER_WRITE = const(4096)
_ROOM_WAIT_MS = const(2)  # A host that is reading takes a packet in far less.

_FRAME_NUMBER = 0x50110048  # SOF_RD. A host that is awake starts a frame every millisecond.
_FRAME_MASK = const(0x7FF)
_SHORTEST_FRAME_US = const(999)
_TRUSTED_US = const(2500)  # The port suspends 3 ms after the last frame.
_STALE_US = const(4_000_000)  # Longer than the frame number takes to wrap.
_LOOK_US = const(100)
_LOOKS_PER_FRAME = const(11)


class UsbLink:
    """``incoming`` and ``outgoing`` are the binary standard streams. Ctrl-C stays enabled.

    A write that outgrows the port's queue stalls for half a second if nobody reads, and polling
    promises room for just one byte. But USB empties the queue by whole packets. So only whole
    packets are put in, and room for one byte then means room for a packet. A frame's last packet
    is padded with zeros, which the host's decoder skips.

    A pulled cable or a sleeping host suspends the port. Polling then promises room that is not
    there, and on MicroPython 1.26 the write never returns. So it counts only while frames come.
    """

    is_wired = True

    def __init__(self, incoming: "Any", outgoing: "Any") -> None:
        self._incoming, self._write = incoming, outgoing.write
        readable, writable = select.poll(), select.poll()
        readable.register(incoming, select.POLLIN)
        writable.register(outgoing, select.POLLOUT)
        # Unlike poll, ipoll allocates nothing.
        self._readable, self._writable = readable.ipoll, writable.ipoll
        self._byte = bytearray(1)
        self._packet = bytearray(_PACKET_BYTES)
        self._is_flowing = self._is_silent = False
        self._frame = 0
        self._frame_us = ticks_add(ticks_us(), -_STALE_US)  # It began no earlier.

    def readinto(self, buffer: bytearray) -> int:
        count = 0
        while count < len(buffer) and any(self._readable(0)):
            self._incoming.readinto(self._byte)  # A longer read would wait to be filled.
            buffer[count] = self._byte[0]
            count += 1
        return count

    def write(self, data: memoryview) -> int:
        """``data`` must end where a frame does."""
        if not self._is_awake():
            return 0
        start, size = 0, min(len(data), _BYTES_PER_WRITE)
        while start < size:
            if not (any(self._writable(0)) or self._wait_for_room(start)):
                return start
            if size - start >= _PACKET_BYTES:
                self._write(data, start, _PACKET_BYTES)
            else:
                pack_into("64s", self._packet, 0, data[start:])
                self._write(self._packet)
            start += _PACKET_BYTES
        self._is_flowing = True
        return size

    def _wait_for_room(self, written: int) -> bool:
        """The queue holds only 2 ms of 16 channels. A host that has stopped costs one wait."""
        if (written or self._is_flowing) and any(self._writable(_ROOM_WAIT_MS)):
            return self._is_awake()
        self._is_flowing = False
        return False

    def _is_awake(self) -> bool:
        """Whether a frame began too recently for the port to be suspended."""
        frame, now_us = mem32[_FRAME_NUMBER], ticks_us()
        passed = (frame - self._frame) & _FRAME_MASK
        self._frame = frame
        self._frame_us = ticks_add(self._frame_us, passed * _SHORTEST_FRAME_US)
        if 0 <= ticks_diff(now_us, self._frame_us) < _TRUSTED_US:
            return True
        # Too few frames have come for the time. Watch for one more, unless none came last time.
        for _ in range(_LOOKS_PER_FRAME if passed or not self._is_silent else 0):
            sleep_us(_LOOK_US)
            if mem32[_FRAME_NUMBER] != frame:
                self._frame, self._frame_us, self._is_silent = frame + 1, now_us, False
                return True
            now_us = ticks_us()
        # Neither the ticks' wrapping nor the frame number's may make it look fresh.
        self._frame_us, self._is_silent = ticks_add(now_us, -_STALE_US), True
        return False
