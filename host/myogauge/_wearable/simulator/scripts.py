"""Running a script beside the device's code, on the bundled MicroPython or on the caller's."""

import os
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .node import device_packages, job_line, node_command, node_environment

INTERPRETER_VARIABLE = "MYOGAUGE_MICROPYTHON"
_ROOMY_HEAP_BYTES = 1_000_000  # A Pico's collector numbers the blocks in 16 bits.
_PLAYER = """
import sys
sys.path[:] = {search_path!r}
import script
while getattr(script, "step", bool)() is not False:
    pass
"""


def run_script(
    source: str,
    files: Mapping[str, bytes] | None = None,
    timeout_s: float = 120,
    interpreter: str | None = None,
    heap_bytes: int = _ROOMY_HEAP_BYTES,
) -> str:
    """Run ``source`` on MicroPython, with the device's packages, and return what it printed.

    The bundled MicroPython collects garbage only between calls from JavaScript. A long script
    should therefore define ``step()``, which is called until it returns False.

    Args:
        files: Contents by name, which the script can open or import.
        interpreter: A build of MicroPython's unix port. By default, the one that
            ``MYOGAUGE_MICROPYTHON`` names, or else the bundled one.
        heap_bytes: The bundled MicroPython ignores it, since its heap grows without limit.

    Raises:
        RuntimeError: The script raised. The message holds its traceback.
    """
    files = {**(files or {}), "script.py": source.encode()}
    interpreter = interpreter or os.environ.get(INTERPRETER_VARIABLE)
    if not interpreter:
        command = node_command("script.mjs")
        return _output_of(command, timeout_s, input=job_line(files), env=node_environment())
    search_path = ["", *(str(folder.parent) for folder in device_packages().values())]
    player = _PLAYER.format(search_path=search_path)
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        command = [os.path.abspath(interpreter), "-X", f"heapsize={heap_bytes}", "-c", player]
        return _output_of(command, timeout_s, cwd=folder)


def _output_of(command: list[str], timeout_s: float, **options: Any) -> str:
    done = subprocess.run(command, capture_output=True, timeout=timeout_s, **options)
    if done.returncode:
        raise RuntimeError((done.stdout + done.stderr).decode(errors="replace"))
    return str(done.stdout.decode())
