# Sent as source, so it is short. It gives MicroPython a pipe to the benchmark, and a flash there.
import gc
import os
import struct
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MARK = b"\xf7\x9c\x1b\xe2\x85\xd3\xaf\xfe"  # Whatever else is on standard output went to USB.
PROGRAM, ERASE, FILE, WAIT, NOTIFY, ANNOUNCE, MEMORY = range(7)
NEWS = "<HBHBB"  # Frames of time, a frame's bytes, bytes from USB, events of the radio, flags.
EVENT = "<BHB"  # Its kind, its handle or MTU, and the bytes that follow.
CONNECTS, DISCONNECTS, ASKS_FOR_MTU, WRITES = range(4)
BUTTON_IS_DOWN, CABLE_IS_IN, WANTS_MEMORY = 1, 2, 4
ANSWERS, SHARED_BYTES = 4 << 20, 16 << 20  # The flash comes first in the benchmark's file.
BLOCK_BYTES = 4096
BOARD_BLOCKS, RIG_BLOCKS = 640, 128
_ERASED = b"\xff" * BLOCK_BYTES
_message = bytearray(MARK + bytes(9))
write = sys.stdout.buffer.write


class SharedMemory:
    """Under qemu, the benchmark's file is mapped into memory."""

    def __init__(self) -> None:
        import uctypes

        self._memory = memoryview(uctypes.bytearray_at(0x60000000, SHARED_BYTES))
        self._next = 0

    def seek(self, place: int) -> None:
        self._next = place

    def readinto(self, buffer: "bytearray | memoryview", size: int = 0) -> int:
        size = size or len(buffer)
        buffer[:size] = self._memory[self._next : self._next + size]
        self._next += size
        return size

    def write(self, data: bytes) -> None:
        self._memory[self._next : self._next + len(data)] = data


class SharedAnswers(SharedMemory):
    """qemu's serial port is too slow for samples, so it brings only where each answer ends."""

    _end = 0

    def readinto(self, buffer: "bytearray | memoryview", size: int = 0) -> int:
        if self._next == self._end:
            self._next, self._end = ANSWERS, int.from_bytes(sys.stdin.buffer.read(3), "little")
        return SharedMemory.readinto(self, buffer, size)

    def read(self, size: int) -> bytes:
        buffer = bytearray(size)
        self.readinto(buffer)
        return bytes(buffer)


def send(kind: int, first: int = 0, second: int = 0) -> None:
    struct.pack_into("<BIi", _message, len(MARK), kind, first, second)
    write(_message)


class Flash:
    """The benchmark hears of each write, and keeps a copy."""

    def __init__(self, first_block: int, block_count: int) -> None:
        self._first_block, self._block_count = first_block, block_count

    def readblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        contents.seek((self._first_block + block) * BLOCK_BYTES + offset)
        contents.readinto(buffer)

    def writeblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        self._write(PROGRAM, block, buffer, offset)
        write(buffer)

    def _write(self, kind: int, block: int, buffer: "bytes | bytearray", offset: int) -> None:
        address = (self._first_block + block) * BLOCK_BYTES + offset
        contents.seek(address)
        contents.write(buffer)
        send(kind, address, len(buffer))

    def ioctl(self, operation: int, block: int) -> int:
        if operation == 6:
            self._write(ERASE, block, _ERASED, 0)
        return self._block_count if operation == 4 else BLOCK_BYTES if operation == 5 else 0


def collection_us() -> int:
    """The time of a collection that overflows the marking stack, as all of the firmware's do."""
    clock: Any = time
    crowd = [(k,) for k in range(100)]
    gc.collect()
    began_us = clock.ticks_us()
    gc.collect()
    del crowd
    return int(clock.ticks_diff(clock.ticks_us(), began_us))


def mount(flash: Flash, path: str) -> None:
    import vfs  # Not above, since the benchmark imports this file for its constants.

    try:
        system = vfs.VfsLfs2(flash, progsize=256)
    except OSError:
        vfs.VfsLfs2.mkfs(flash, progsize=256)
        system = vfs.VfsLfs2(flash, progsize=256)
    vfs.mount(system, path)
    os.chdir(path)


def receive_files() -> None:
    while True:
        send(FILE)
        name_bytes, size = struct.unpack("<HI", answers.read(6))
        if not name_bytes:
            return
        parts = answers.read(name_bytes).decode().split("/")
        content = answers.read(size) if size else b""
        for k in range(1, len(parts)):
            if parts[k - 1] not in os.listdir("/".join(parts[: k - 1]) or "."):
                os.mkdir("/".join(parts[:k]))
        with open("/".join(parts), "wb") as file:
            file.write(content)


if sys.implementation.name == "micropython":
    bare_collection_us = collection_us()
    gc.threshold(2048)  # type: ignore[attr-defined]
    is_emulated = sys.platform == "qemu"
    answers: "Any" = SharedAnswers() if is_emulated else sys.stdin.buffer
    contents: "Any" = SharedMemory() if is_emulated else open(sys.argv[-1], "r+b")  # noqa: SIM115
    sys.path[:] = [""]
    mount(Flash(BOARD_BLOCKS, RIG_BLOCKS), "/rig")
    receive_files()
    __import__("rig").power_on()
