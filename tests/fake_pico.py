"""A Pico on a pseudo-terminal: MicroPython's raw REPL over a folder, and the firmware's hello."""

import builtins
import errno
import os
import select
import threading
from types import SimpleNamespace
from unittest.mock import Mock

from myogauge_shared.protocol import reports
from myogauge_shared.protocol.commands import CommandDecoder
from myogauge_shared.protocol.framing import encode_frame
from myogauge_shared.settings import Input

RAW_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
# The RP2350's WATCHDOG_CTRL through its bit-clearing alias, and its ENABLE bit.
WATCHDOG_OFF = {0x400DB000: 1 << 30}
COMMANDS_UNTIL_WATCHDOG_BITES = 3


class FakePico:
    """Commands run on this Python, with stand-ins for MicroPython's modules."""

    def __init__(self, flash):
        import tty

        self.flash = flash
        self.machine = "Raspberry Pi Pico 2 W with RP2350"
        self.mpy = 0x1F06
        self.ulab = Mock(__version__="6.12.1-2D-c")
        self.lacking = None
        self.free_blocks = 600
        self.problem = None
        self.is_deaf = False
        self.writes_until_failure = None
        self.heard = b""
        self.changes = []
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.port = os.ttyname(self._slave)
        self.boot()
        self._is_plugged_in = True
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def unplug(self):
        self._is_plugged_in = False
        self._thread.join()
        os.close(self._master)
        os.close(self._slave)

    def boot(self):
        main = self.flash / "main.py"
        runs_firmware = main.exists() and "myogauge_boards" in main.read_text()
        self._has_watchdog = runs_firmware
        self._mode = "firmware" if runs_firmware else "prompt"
        self._decoder, self._typed, self._unfed, self._registers = CommandDecoder(), b"", 0, {}
        self._soft_reset()

    def _soft_reset(self):
        replaced = {"__import__": self._import, "open": self._open, "print": self._print}
        self._globals = {"__builtins__": vars(builtins) | replaced}

    def _serve(self):
        while self._is_plugged_in:
            if select.select([self._master], [], [], 0.01)[0]:
                received = os.read(self._master, 65536)
                self.heard += received
                for byte in b"" if self.is_deaf else received:
                    self._take(bytes([byte]))

    def _send(self, data):
        os.write(self._master, data)

    def _take(self, byte):
        if byte == b"\x03":
            self._mode, self._typed = "raw" if self._mode == "raw" else "prompt", b""
        elif self._mode == "firmware":
            for command in self._decoder.feed(byte):
                self._greet(command)
        elif byte == b"\x01" and self._typed == b"\x05A":
            self._typed = b""
            self._send(b"R\x00")  # No raw-paste mode.
        elif byte == b"\x01":
            self._mode, self._typed = "raw", b""
            self._send(RAW_BANNER)
        elif self._mode == "raw" and byte == b"\x04":
            source, self._typed = self._typed, b""
            self._run(source)
        elif self._mode == "raw":
            self._typed += byte

    def _greet(self, command):
        identity = reports.Identity(
            "MicroPython", "1.2.3", "pico2w-analog", 1000, [Input("biceps")], self.problem
        )
        reply = reports.Reply(command.session, command.number, True, identity.to_json())
        self._send(bytes(encode_frame(reports.REPLY, reply.encode())))

    def _run(self, source):
        self._unfed += self._has_watchdog and self._registers != WATCHDOG_OFF
        if self._unfed > COMMANDS_UNTIL_WATCHDOG_BITES:
            self.boot()
            return
        self._send(b"OK")
        if not source:
            self._soft_reset()
            self._send(b"\r\nMPY: soft reboot\r\n" + RAW_BANNER)
            return
        complaint = ""
        try:
            exec(source, self._globals)
        except OSError as error:
            complaint = (
                f"Traceback:\r\nOSError: [Errno {error.errno}] {errno.errorcode[error.errno]}"
            )
        except Exception as error:
            complaint = f"Traceback:\r\n{error!r}"
        if self._mode == "raw":
            self._send(b"\x04" + complaint.encode() + b"\x04>")

    def _print(self, value, end="\r\n"):
        self._send(f"{value}{end}".encode())

    def _open(self, path, mode):
        if "w" in mode:
            if self.writes_until_failure is not None:
                self.writes_until_failure -= 1
                if self.writes_until_failure < 0:
                    raise OSError(errno.EIO, "")
            self.changes.append(path)
        return open(self.flash / path, mode)

    def _rename(self, path, new_path):
        self.changes.append(new_path)
        os.replace(self.flash / path, self.flash / new_path)

    def _ilistdir(self, path=""):
        for entry in (self.flash / path).iterdir():
            yield entry.name, 0x4000 if entry.is_dir() else 0x8000, 0, entry.stat().st_size

    def _import(self, name, *_):
        modules = {
            "os": SimpleNamespace(
                ilistdir=self._ilistdir,
                rename=self._rename,
                mkdir=lambda path: (self.flash / path).mkdir(),
                rmdir=lambda path: (self.flash / path).rmdir(),
                remove=lambda path: (self.flash / path).unlink(),
                statvfs=lambda _: (4096, 4096, 640, self.free_blocks, self.free_blocks),
            ),
            "sys": SimpleNamespace(
                platform="rp2",
                implementation=SimpleNamespace(
                    name="micropython", _machine=self.machine, _mpy=self.mpy
                ),
            ),
            "machine": Mock(mem32=self._registers, reset=self.boot),
            "ulab": self.ulab,
        }
        # A Pico cannot import from inside a built-in module.
        if name == self.lacking or "." in name:
            raise ImportError(f"no module named '{name}'")
        return modules.get(name) or Mock()
