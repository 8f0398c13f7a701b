"""The caller's MicroPython as a child process, and the messages that come out of it."""

import mmap
import os
import struct
import subprocess
import tempfile
from pathlib import Path

from .on_device import loader

_HEAD = struct.Struct("<BIi")
_UNIX_HEAP_BYTES = 600_000
_ELF_FOR_ARM = b"\x28\x00"
_QEMU = """qemu-system-arm -M mps2-an500,memory-backend=ram -icount shift=0
    -display none -monitor null -semihosting -serial stdio"""
_RAW_REPL, _RUN = b"\x01", b"\x04"
_WITH_PAYLOAD = (loader.PROGRAM, loader.NOTIFY, loader.ANNOUNCE)


class InterpreterError(Exception):
    """MicroPython ended. The message is the last that it printed."""


def counts_instructions(program: Path) -> bool:
    """Whether it is an image for qemu, and not a build of the unix port."""
    with program.open("rb") as file:
        return file.read(20)[18:] == _ELF_FOR_ARM


class Interpreter:
    """Runs the loader. ``printed`` gathers whatever is not one of the rig's messages."""

    def __init__(self, program: Path, flash: bytes) -> None:
        self.printed = bytearray()
        self._unread = bytearray()
        self._shared: mmap.mmap | None = None
        self._file = tempfile.NamedTemporaryFile(buffering=0)  # noqa: SIM115
        self._file.write(flash)
        self._file.truncate(loader.SHARED_BYTES)
        source, path = Path(loader.__file__).read_text(encoding="utf-8"), self._file.name
        command = [str(program), "-X", f"heapsize={_UNIX_HEAP_BYTES}", "-c", source, path]
        if is_emulated := counts_instructions(program):
            memory = f"memory-backend-file,id=ram,share=on,size=16M,mem-path={path}"
            command = [*_QEMU.split(), "-object", memory, "-kernel", str(program)]
        self._child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        assert self._child.stdin
        assert self._child.stdout
        self._input, self._output = self._child.stdin, self._child.stdout.fileno()
        if is_emulated:
            self._read_more()
            self.send(_RAW_REPL + source.encode() + _RUN)
            self._shared = mmap.mmap(self._file.fileno(), loader.SHARED_BYTES)

    def send(self, data: bytes | bytearray) -> None:
        if self._shared:
            end = loader.ANSWERS + len(data)
            self._shared[loader.ANSWERS : end] = data
            data = end.to_bytes(3, "little")
        try:
            self._input.write(data)
            self._input.flush()
        except BrokenPipeError:
            pass  # The next read says why.

    def next_message(self) -> tuple[int, int, int, bytes]:
        """Its kind, two numbers and a payload."""
        while (start := self._unread.find(loader.MARK)) < 0:
            self._read_more()
        self.printed += self._take(start)
        head = self._take(len(loader.MARK) + _HEAD.size)
        kind, first, second = _HEAD.unpack_from(head, len(loader.MARK))
        return kind, first, second, self._take(second if kind in _WITH_PAYLOAD else 0)

    def close(self) -> None:
        self._child.kill()
        self._child.communicate()
        self._file.close()

    def _take(self, size: int) -> bytes:
        while len(self._unread) < size:
            self._read_more()
        taken = bytes(self._unread[:size])
        del self._unread[:size]
        return taken

    def _read_more(self) -> None:
        chunk = os.read(self._output, 1 << 16)
        self._unread += chunk
        # Under qemu, an exception leaves MicroPython at its prompt.
        if not chunk or self._unread.endswith(b"\r\n" + _RUN + b">"):
            raise InterpreterError(self._unread[-1500:].decode(errors="replace"))
