"""An installation: check, copy, restart, and hear the wearable answer."""

import json
import math
import re
import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath

from myogauge._core.errors import DeviceError, InputError
from myogauge._core.files import read_bytes
from myogauge._core.typed import decoded
from myogauge._wearable.device import SerialTransport, Wearable
from myogauge_shared.protocol.reports import Identity

from . import bundle
from .raw_repl import RawRepl, Survey, open_raw_repl

REBOOT_S = 1.0
RETURN_WAIT_S = 20.0
_HELLO_WAIT_S = 8.0
_MAX_CONFIG_BYTES = 8192
# For main.py, board.json, the folders and the file system's own bookkeeping.
_SPARE_BLOCKS = 32
_OLDEST_ULAB = (6, 5, 5)  # The first known to have the spectrogram's scratchpad.
_HOW_TO_FLASH = (
    "Get a MicroPython image for the Pico 2 W with a complete ulab (docs/hardware.md says where). "
    "Hold BOOTSEL while you plug the board in, copy the .uf2 file to the drive that appears, "
    "and install again."
)


@dataclass(frozen=True)
class Installed:
    """The wearable as it answered afterwards, and what the user should know."""

    port: str
    identity: Identity
    notes: tuple[str, ...]


def install(
    board: str,
    port: str | None = None,
    config: Path | None = None,
    force: bool = False,
    on_progress: Callable[[int, int], None] = lambda copied, total: None,
) -> Installed:
    """Replace the firmware. The wearable's key, sets and settings stay as they are.

    Args:
        port: By default, the one board that is plugged in.
        config: To become its board.json. Without it, the one that it has is kept.
        force: Set another program's main.py aside.
        on_progress: Told how many modules are copied, and how many there are.
    """
    config_text = None if config is None else _read_config(config)
    modules = bundle.compile_modules(board)
    # mpremote does not say why a port cannot be opened.
    with closing(SerialTransport(port)) as transport:
        name = transport.name
    with open_raw_repl(name) as repl:
        survey = repl.survey()
        _check_image(survey, bundle.bytecode_version(modules))
        _try_imports(repl, board)
        old = _old_firmware(repl)
        _check_room(survey, old, modules)
        # With no main.py meanwhile, an interrupted installation never runs a mix of versions.
        notes = _retire_main(repl, force)
        _replace_modules(repl, old, modules, on_progress)
        if config_text is not None:
            notes += _replace_config(repl, config_text)
        repl.write_whole("main.py", bundle.main_py(board))
    try:
        name, identity = _greet_after_restart(port)
    except DeviceError as error:
        raise DeviceError(" ".join(["The firmware is installed.", *notes, str(error)])) from error
    if identity.problem:
        verdict = "The firmware is installed, but the wearable cannot record."
        raise DeviceError(" ".join([verdict, identity.problem, *notes]))
    return Installed(name, identity, (*notes, *identity.notices))


def _read_config(path: Path) -> bytes:
    """As plain JSON: Notepad's byte-order marks and UTF-16 would defeat MicroPython's reader."""
    from myogauge._wearable.schemas import BoardFile

    text = decoded(read_bytes(path, _MAX_CONFIG_BYTES))
    remedy = "The board's README has an example of board.json."
    try:
        fields = BoardFile.checked(json.loads(text))
        given = {key: value for key, value in fields.items() if value is not None}
        return json.dumps(given, ensure_ascii=False).encode()
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"'{path}' is not valid JSON ({error}). {remedy}") from error
    except ValueError as error:
        raise InputError(f"'{path}' cannot be used ({error}). {remedy}") from error


def _check_image(survey: Survey, bytecode_version: int) -> None:
    if "pico2w" not in survey.machine.lower().replace(" ", ""):
        raise DeviceError(
            f"This board calls itself '{survey.machine}', and the firmware needs a Raspberry Pi "
            f"Pico 2 W. If it is one, it has another board's image. {_HOW_TO_FLASH}"
        )
    if survey.ulab_version is None:
        raise DeviceError(f"This board's MicroPython has no ulab. {_HOW_TO_FLASH}")
    if tuple(map(int, re.findall(r"\d+", survey.ulab_version)[:3])) < _OLDEST_ULAB:
        raise DeviceError(
            f"This board's ulab is {survey.ulab_version}, and the firmware needs "
            f"{'.'.join(map(str, _OLDEST_ULAB))} or later. {_HOW_TO_FLASH}"
        )
    if survey.bytecode_version != bytecode_version:
        raise DeviceError(
            f"This board's MicroPython reads .mpy version {survey.bytecode_version}, and the "
            f"firmware is version {bytecode_version}, as in MicroPython 1.29. {_HOW_TO_FLASH}"
        )


def _try_imports(repl: RawRepl, board: str) -> None:
    for script in bundle.import_trials(board):
        if failure := repl.failure_of(script):
            raise DeviceError(
                f"This board's MicroPython lacks a part that the firmware imports ({failure}), "
                f"so nothing was changed. {_HOW_TO_FLASH}"
            )


def _old_firmware(repl: RawRepl) -> dict[str, int | None]:
    found: dict[str, int | None] = {}
    for package in repl.names().intersection(bundle.PACKAGES):
        found |= repl.tree(package)
    return found


def _check_room(survey: Survey, old: dict[str, int | None], modules: dict[str, bytes]) -> None:
    def blocks(sizes: Iterable[int | None]) -> int:
        return sum(math.ceil((size or 0) / survey.block_bytes) for size in sizes)

    needed = blocks(map(len, modules.values())) + _SPARE_BLOCKS
    lacking = needed - blocks(old.values()) - survey.free_blocks
    if lacking > 0:
        raise DeviceError(
            f"The board's flash lacks {math.ceil(lacking * survey.block_bytes / 1000)} kB for the "
            "firmware. Fetch its sets with 'myogauge collect', or delete other files from it."
        )


def _retire_main(repl: RawRepl, force: bool) -> list[str]:
    if "main.py" not in repl.names():
        return []
    content = repl.read("main.py")
    if content in map(bundle.main_py, bundle.BOARD_PACKAGES):
        repl.remove("main.py")
        return []
    if not force:
        raise DeviceError(
            "The board has a main.py that Myogauge did not write, so nothing was changed. "
            "Add --force to replace it. A copy then stays on the board."
        )
    copy = _unused_name(repl, "main.py")
    repl.rename("main.py", copy)
    return [f"The board's earlier main.py is kept on it as {copy}."]


def _replace_modules(
    repl: RawRepl,
    old: dict[str, int | None],
    modules: dict[str, bytes],
    on_progress: Callable[[int, int], None],
) -> None:
    for path, size in old.items():
        (repl.remove_folder if size is None else repl.remove)(path)
    folders = {str(folder) for path in modules for folder in PurePosixPath(path).parents[:-1]}
    for folder in sorted(folders):
        repl.make_folder(folder)
    for copied, (path, content) in enumerate(modules.items(), 1):
        repl.write(path, content)
        on_progress(copied, len(modules))


def _replace_config(repl: RawRepl, text: bytes) -> list[str]:
    notes = []
    if "board.json" in repl.names() and (earlier := repl.read("board.json")) != text:
        copy = _unused_name(repl, "board.json")
        repl.write(copy, earlier)
        notes.append(f"The board's earlier board.json is kept on it as {copy}.")
    repl.write_whole("board.json", text)
    return notes


def _unused_name(repl: RawRepl, name: str) -> str:
    taken = repl.names()
    return next(copy for number in count(1) if (copy := f"{name}.old{number}") not in taken)


def _greet_after_restart(port: str | None) -> tuple[str, Identity]:
    # Opened too early, the port is still the one that is about to vanish.
    time.sleep(REBOOT_S)
    deadline_s = time.monotonic() + RETURN_WAIT_S
    while True:
        try:
            transport = SerialTransport(port)
            break
        except DeviceError:
            if time.monotonic() > deadline_s:
                raise
            time.sleep(0.2)
    with Wearable(transport, timeout_s=_HELLO_WAIT_S) as wearable:
        return transport.name, wearable.identity
