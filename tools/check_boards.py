"""Type-check the boards and their drivers against the stubs of the Pico 2 W's MicroPython.

The stubs replace the standard library, so they are installed in a folder of their own.
"""

import os
import subprocess
import sys
from pathlib import Path

from tools.run import ROOT

STUBS = (
    "micropython-rp2-rpi-pico2-w-stubs==1.29.0.post1",
    "micropython-stdlib-stubs==1.29.0.post2",
)
FOLDER = ROOT / ".stubs_cache" / "_".join(stub.split("==")[1] for stub in STUBS)
CHECKED = (
    "boards/myogauge_boards/pico2w",
    "boards/myogauge_boards/pico2w_ads1299",
    "boards/myogauge_boards/pico2w_analog",
    "firmware/myogauge_firmware/drivers",
)


def install_stubs() -> Path:
    installed = FOLDER / "installed"
    if not installed.exists():
        options = ["--quiet", "--upgrade", "--target", str(FOLDER)]
        subprocess.run([sys.executable, "-m", "pip", "install", *options, *STUBS], check=True)
        installed.touch()
    return FOLDER


def main() -> int:
    stubs = install_stubs()
    search_path = [str(stubs), "boards", "firmware", "shared"]
    config = stubs / "mypy.ini"  # Silences the stubs' own errors, for which there is no flag.
    config.write_text("[mypy]\nfollow_imports_for_stubs = True\n")
    command = [
        *(sys.executable, "-m", "mypy", f"--config-file={config}"),
        *("--strict", "--explicit-package-bases"),
        # What the boards import is checked by plain mypy, where numpy stands for ulab.
        *("--follow-imports=silent", "--no-site-packages"),
        *(f"--custom-typeshed-dir={stubs}", f"--cache-dir={stubs / '.cache'}", *CHECKED),
    ]
    environment = {**os.environ, "MYPYPATH": os.pathsep.join(search_path)}
    return subprocess.run(command, cwd=ROOT, env=environment).returncode


if __name__ == "__main__":
    sys.exit(main())
