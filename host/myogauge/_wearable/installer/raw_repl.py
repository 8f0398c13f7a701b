"""A board stopped at MicroPython's raw REPL, through mpremote."""

import ast
import io
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stdout, suppress
from dataclasses import dataclass

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport as Remote

from myogauge._core.errors import DeviceError

ANSWER_WAIT_S = 5.0
_CHUNK_BYTES = 1024

# MicroPython cannot stop a watchdog, which would reset the board in mid-copy. The RP2350 can:
# this clears ENABLE in WATCHDOG_CTRL, through the register's bit-clearing alias.
_STOP_WATCHDOG = """
import sys
if 'RP2350' in getattr(sys.implementation, '_machine', ''):
    import machine
    machine.mem32[0x400D8000 + 0x3000] = 1 << 30
"""

_SURVEY = """
import os, sys
try:
    from ulab import __version__ as ulab_version
except ImportError:
    ulab_version = None
volume = os.statvfs('/')
print((
    getattr(sys.implementation, '_machine', sys.platform),
    getattr(sys.implementation, '_mpy', 0) & 0xFF,
    ulab_version, volume[1], volume[3],
))
"""


@dataclass(frozen=True)
class Survey:
    """What a board says of itself. ``ulab_version`` is None if its image has no ulab."""

    machine: str
    bytecode_version: int
    ulab_version: str | None
    block_bytes: int
    free_blocks: int


class RawRepl:
    """Paths are relative to the board's root, with forward slashes."""

    def __init__(self, remote: Remote) -> None:
        self._remote = remote

    def survey(self) -> Survey:
        return Survey(*ast.literal_eval(self._remote.exec(_SURVEY).decode().strip()))

    def failure_of(self, script: str) -> str | None:
        """The last line of the traceback, if the script raises."""
        try:
            self._remote.exec(script)
        except TransportExecError as error:
            return _cause(error)
        return None

    def names(self) -> set[str]:
        return {entry.name for entry in self._remote.fs_listdir()}

    def tree(self, folder: str) -> dict[str, int | None]:
        """Each file's size and None for each folder, which comes after its contents."""
        found: dict[str, int | None] = {}
        for entry in self._remote.fs_listdir(folder):
            path = f"{folder}/{entry.name}"
            found |= self.tree(path) if entry.st_mode & 0x4000 else {path: entry.st_size}
        return found | {folder: None}

    def read(self, path: str) -> bytes:
        return bytes(self._remote.fs_readfile(path, _CHUNK_BYTES))

    def write(self, path: str, content: bytes) -> None:
        self._remote.fs_writefile(path, content, _CHUNK_BYTES)

    def write_whole(self, path: str, content: bytes) -> None:
        """After a power cut, the file is either as it was or complete."""
        self.write(f"{path}.part", content)
        self.rename(f"{path}.part", path)

    def rename(self, path: str, new_path: str) -> None:
        self._remote.exec(f"import os\nos.rename({path!r}, {new_path!r})")

    def make_folder(self, path: str) -> None:
        self._remote.fs_mkdir(path)

    def remove_folder(self, path: str) -> None:
        self._remote.fs_rmdir(path)

    def remove(self, path: str) -> None:
        self._remote.fs_rmfile(path)


@contextmanager
def open_raw_repl(port: str) -> Iterator[RawRepl]:
    """Interrupt whatever the board runs, and restart it afterwards, whatever happened.

    Raises:
        DeviceError: The board does not answer, or is lost on the way.
    """
    try:
        remote = Remote(port, timeout=ANSWER_WAIT_S)
        with closing(remote.serial):
            remote.serial.write_timeout = ANSWER_WAIT_S
            _interrupt(remote, port)
            try:
                yield RawRepl(remote)
            finally:
                _restart(remote)
    except (TransportError, OSError) as error:
        raise DeviceError(
            f"The board on '{port}' was lost or failed during the installation "
            f"({_cause(error)}). Check the cable and install again. Its data is unharmed."
        ) from error


def _interrupt(remote: Remote, port: str) -> None:
    try:
        # mpremote prints whatever it heard when it gives up.
        with redirect_stdout(io.StringIO()):
            remote.enter_raw_repl(soft_reset=False, timeout_overall=ANSWER_WAIT_S)
            remote.exec(_STOP_WATCHDOG)
            # A soft reset frees the old program's memory and ends its interrupts.
            remote.enter_raw_repl(soft_reset=True, timeout_overall=ANSWER_WAIT_S)
    except TransportError as error:
        raise DeviceError(
            f"MicroPython does not answer on '{port}'. Unplug the board, plug it in and try "
            "again. A new board first needs a MicroPython image with ulab (docs/hardware.md)."
        ) from error


def _restart(remote: Remote) -> None:
    # The pause lets the board acknowledge the command before its USB port vanishes.
    with suppress(TransportError, OSError):
        remote.exec_raw_no_follow("import machine, time\ntime.sleep_ms(100)\nmachine.reset()")


def _cause(error: Exception) -> str:
    if isinstance(error, TransportExecError):
        return str(error.error_output).strip().rpartition("\n")[2]
    return str(error)
