"""Compile every file that runs on MicroPython, so that no CPython-only syntax gets in."""

import sys
import tempfile
from pathlib import Path

import mpy_cross

from myogauge._wearable.installer.bundle import TYPES_ONLY
from tools.run import ROOT

DEVICE_FOLDERS = ("shared", "firmware", "boards")


def main() -> int:
    sources = sorted(path for name in DEVICE_FOLDERS for path in (ROOT / name).rglob("*.py"))
    sources.remove(ROOT / "firmware" / TYPES_ONLY)
    with tempfile.TemporaryDirectory() as scratch:
        output = str(Path(scratch, "compiled.mpy"))
        failed = [path for path in sources if mpy_cross.run("-o", output, str(path)).wait()]
    print(f"mpy-cross compiled {len(sources) - len(failed)} of {len(sources)} device files")
    return 1 if failed or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
