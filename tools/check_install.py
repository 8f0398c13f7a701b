"""Install Myogauge outside the checkout, from a wheel and from a git URL, and run its demo."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from tools.run import ROOT


def check(requirement: str, folder: Path) -> None:
    venv.create(folder, with_pip=True)
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    install = [str(scripts / "python"), "-m", "pip", "install", "--quiet", "--no-compile"]
    subprocess.run([*install, requirement], check=True, cwd=folder)
    # With only its own scripts on the path, the demo cannot lean on an installed node.
    demo = subprocess.run(
        [str(scripts / "myogauge"), "demo", "--speed", "max", "--json"],
        check=True,
        cwd=folder,
        env={**os.environ, "PATH": str(scripts)},
        stdout=subprocess.PIPE,
    )
    result = json.loads(demo.stdout)
    if "MicroPython" not in result["runtime"] or not result["reps"]:
        sys.exit(f"{folder.name}: the demo found no repetitions on MicroPython")
    print(f"{folder.name}: {len(result['reps'])} repetitions on {result['runtime']}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        build = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir"]
        subprocess.run([*build, str(scratch), str(ROOT)], check=True)
        (wheel,) = scratch.glob("*.whl")
        check(str(wheel), scratch / "from-wheel")
        check(f"git+{ROOT.as_uri()}", scratch / "from-git")


if __name__ == "__main__":
    main()
