"""A Pico 2 W with ADS1299s, in lock step with the benchmark on a virtual clock."""

import json
import os
import random
import struct
import tempfile
from collections import deque
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import mpy_cross

from myogauge._wearable.installer import bundle
from myogauge._wearable.simulator.scripts import INTERPRETER_VARIABLE
from tools.run import ROOT

from .interpreter import Interpreter, counts_instructions
from .on_device import loader
from .signals import RATE_HZ, Signal

HEAP_BYTES = 445_440
# Allowed for what a board keeps on its heap and the rig does not: rp2.py, littlefs and BTstack.
PORT_BYTES = 8000
_BOARD = "pico2w-ads1299"
_INSTRUCTIONS_PER_S = 75e6  # Two cycles each.
_ERASE_S, _SLOW_ERASE_S, _SLOW_SHARE = 0.05, 0.4, 0.02
_PROGRAM_S_PER_BYTE = 0.0007 / 256
_PRESS_S = 0.3
_USB_BYTES_PER_WAIT = 512


class Pico:
    """Boots when it is first run.

    Attributes:
        signal: What the electrodes have. It starts from its beginning with each recording.
        least_wait_s: A sleep lasts at least this long, which makes long runs quicker.
        on_flash_write: Is told of each state that the flash passes through.
    """

    def __init__(
        self,
        program: Path,
        signal: Signal,
        seed: int = 0,
        spare_bytes: int = 0,
        flash: bytes | None = None,
    ) -> None:
        self.signal = signal
        self.flash = bytearray(flash or _installed_flash())
        self.now_s = self.least_wait_s = 0.0
        self.instructions = self.sample_count = self.erases = 0
        self.is_cable_in = self.is_in_range = True
        self.on_flash_write: Callable[[], None] = lambda: None
        self.to_usb = bytearray()
        self.radio_events: deque[bytes] = deque()
        self.on_notification: Callable[[bytes], None] = lambda _: None
        self.announcements: list[list[Any]] = []
        self._interpreter = Interpreter(program, bytes(self.flash))
        self._is_metered = counts_instructions(program)
        self._random = random.Random(seed)
        self._owed_s = self._pressed_until_s = 0.0
        self._was_sampling = self._wants_memory = False
        self._free_bytes = 0
        # For the rig's flash and then the board's, the files that it lacks, and what follows them.
        wiring = {} if flash else {"board.json": json.dumps({"emg": signal.names}).encode()}
        setup = struct.pack("<BI", signal.chip_count, HEAP_BYTES - PORT_BYTES - spare_bytes)
        self._files = deque([*_sent({}, b""), *_sent(wiring, setup)])

    def __enter__(self) -> "Pico":
        return self

    def __exit__(self, *_: object) -> None:
        self._interpreter.close()

    def run(self, span_s: float) -> None:
        until_s = self.now_s + span_s
        while self.now_s < until_s:
            self._serve(*self._interpreter.next_message())

    def press_button(self) -> None:
        self._pressed_until_s = self.now_s + _PRESS_S
        self.run(2 * _PRESS_S)

    def from_usb(self) -> bytes:
        received, self._interpreter.printed = self._interpreter.printed, bytearray()
        return bytes(received)

    def free_bytes(self) -> int:
        """After a collection."""
        self._wants_memory = True
        while self._wants_memory:
            self._serve(*self._interpreter.next_message())
        return self._free_bytes

    def _serve(self, kind: int, first: int, second: int, payload: bytes) -> None:
        if kind == loader.WAIT:
            self._let_time_pass(first >> 2, bool(first & 2), bool(first & 1), second)
        elif kind in (loader.PROGRAM, loader.ERASE):
            self._write_flash(first, payload or b"\xff" * second, kind == loader.ERASE)
        elif kind == loader.FILE:
            self._interpreter.send(self._files.popleft())
        elif kind == loader.NOTIFY and self.is_in_range:
            self.on_notification(payload)
        elif kind == loader.ANNOUNCE:
            self.announcements.append(json.loads(payload))
        elif kind == loader.MEMORY:
            self._free_bytes, self._wants_memory = first, False

    def _write_flash(self, address: int, content: bytes, is_erase: bool) -> None:
        for size in (len(content) // 2, len(content)):
            self.flash[address : address + size] = content[:size]
            self.on_flash_write()
        self.erases += is_erase
        if is_erase:
            self._owed_s += _SLOW_ERASE_S if self._random.random() < _SLOW_SHARE else _ERASE_S
        else:
            self._owed_s += len(content) * _PROGRAM_S_PER_BYTE

    def _let_time_pass(
        self, sleep_ms: int, can_receive: bool, is_sampling: bool, busy_us: int
    ) -> None:
        instructions = 1000 * busy_us * self._is_metered
        self.instructions += instructions
        self._owed_s += instructions / _INSTRUCTIONS_PER_S
        if sleep_ms:
            self._owed_s += max(sleep_ms / 1000, self.least_wait_s)
        frame_count = min(max(int(self._owed_s * RATE_HZ), 0), 0xFFFF)
        self._owed_s -= frame_count / RATE_HZ
        self.now_s += frame_count / RATE_HZ

        frames = typed = b""
        if is_sampling:
            self.sample_count *= self._was_sampling
            frames = self.signal.frames(self.sample_count, frame_count)
            self.sample_count += frame_count
        self._was_sampling = is_sampling
        if not self.is_cable_in:
            self.from_usb()
        elif can_receive:
            typed = bytes(self.to_usb[:_USB_BYTES_PER_WAIT])
            del self.to_usb[:_USB_BYTES_PER_WAIT]
        # A few writes fit in each of the radio's connection intervals.
        event_count = min(len(self.radio_events), 2) if sleep_ms else 0
        events = b"".join(self.radio_events.popleft() for _ in range(event_count))
        flags = (
            loader.BUTTON_IS_DOWN * (self.now_s < self._pressed_until_s)
            | loader.CABLE_IS_IN * self.is_cable_in
            | loader.WANTS_MEMORY * (self._wants_memory and sleep_ms > 0)
        )
        news = (frame_count, self.signal.frame_bytes, len(typed), event_count, flags)
        self._interpreter.send(struct.pack(loader.NEWS, *news) + frames + typed + events)


def _sent(files: dict[str, bytes], trailer: bytes) -> list[bytes]:
    messages = [
        struct.pack("<HI", len(name), len(content)) + name.encode() + content
        for name, content in files.items()
    ]
    return [*messages, bytes(6) + trailer]


@cache
def _installed_flash() -> bytes:
    """The installer's files on the board's flash, and the rig's on a flash of its own."""
    blank = b"\xff" * (loader.BOARD_BLOCKS + loader.RIG_BLOCKS) * loader.BLOCK_BYTES
    firmware = bundle.compile_modules(_BOARD) | {"main.py": bundle.main_py(_BOARD)}
    with Pico(Path(os.environ[INTERPRETER_VARIABLE]), Signal.silence(1), flash=blank) as pico:
        setup = pico._files[-1][6:]
        pico._files = deque([*_sent(_rig_files(), b""), *_sent(firmware, setup)])
        pico.run(0.001)
        return bytes(pico.flash)


def _rig_files() -> dict[str, bytes]:
    sources = {"rig": Path(loader.__file__).with_name("rig.py")}
    for path in (ROOT / "boards").rglob("*.py"):
        sources[path.relative_to(ROOT / "boards").with_suffix("").as_posix()] = path
    files = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name, path in sources.items():
            mpy_cross.run("-o", f"{scratch}/module.mpy", "-s", name, str(path)).wait()
            files[f"{name}.mpy"] = Path(scratch, "module.mpy").read_bytes()
    return files
