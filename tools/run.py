"""Set Myogauge up in ``.venv`` and run it, with nothing but Python 3.11 or later.

python tools/run.py demo        any myogauge command
python tools/run.py test        the tests but the long ones; further arguments go to pytest
python tools/run.py test -m long
python tools/run.py setup       only install, with the development tools
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def install(with_dev_tools: bool) -> None:
    """Does nothing if this pyproject.toml is installed already."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()[:16]
    dev_stamp = ENVIRONMENT / f"installed-dev-{digest}"
    stamp = dev_stamp if with_dev_tools else ENVIRONMENT / f"installed-{digest}"
    if stamp.exists() or dev_stamp.exists():
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute, once.", file=sys.stderr)
    # An environment cannot be rebuilt by its own Python, which an activated shell runs.
    if Path(sys.prefix).resolve() != ENVIRONMENT.resolve():
        venv.create(ENVIRONMENT, with_pip=True)
    project = f"{ROOT}[dev]" if with_dev_tools else str(ROOT)
    command = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", project]
    if subprocess.run(command, stdout=sys.stderr).returncode:
        sys.exit("The installation failed; pip says why above. Mend that and run this again.")
    stamp.touch()


def run(*arguments: str, folder: Path | None = None) -> int:
    with subprocess.Popen([str(PYTHON), "-m", *arguments], cwd=folder) as child:
        # Ctrl-C reaches the child too, which ends its recording cleanly.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return child.wait()


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"This is Python {sys.version.split()[0]}. Myogauge needs 3.11 or later.")
    if not arguments:
        sys.exit(__doc__)
    install(with_dev_tools=arguments[0] in ("test", "setup"))
    if arguments[0] == "setup":
        return 0
    if arguments[0] == "test":
        workers = min((os.cpu_count() or 1) + 1, 8)  # Some tests wait for a simulated wearable.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each child compiles all it imports.
        options = (f"--numprocesses={workers}", "--dist=worksteal", "-m", "not long")
        return run("pytest", *options, *arguments[1:], folder=ROOT)
    return run("myogauge", *arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
