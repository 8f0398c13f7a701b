"""Other people's packages, each pinned in an environment of its own, timed beside ours.

A peer's script defines ``run(**arrays)``, which returns a dictionary of arrays. Only that call is
timed, so the script imports at its top. It cannot import Myogauge.
"""

import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

_T = TypeVar("_T")

_ENVIRONMENTS = Path(__file__).parents[2] / ".peers_cache"
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
_RUNNER = """
import runpy, sys, time
import numpy as np
script, given, found, repeats = sys.argv[1:]
run, arrays, times_s = runpy.run_path(script)["run"], dict(np.load(given)), []
for _ in range(int(repeats)):
    start_s = time.process_time()
    results = run(**arrays)
    times_s.append(time.process_time() - start_s)
np.savez(found, _cpu_s=min(times_s), **results)
"""


@dataclass(frozen=True)
class PeerRun:
    cpu_s: float
    results: dict[str, NDArray[Any]]


class Peer:
    """``requirements`` are pip's, the peer first: ``Peer("tftb==0.2.0")``."""

    def __init__(self, *requirements: str) -> None:
        self.requirements = requirements
        self.name = requirements[0].replace("==", " ")
        digest = hashlib.sha256(repr((requirements, sys.version_info[:2])).encode()).hexdigest()
        self._folder = _ENVIRONMENTS / f"{self.name.replace(' ', '-')}-{digest[:8]}"
        self._python = self._folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def install(self) -> None:
        finished = self._folder / "installed"
        if finished.exists() and self._python.exists():
            return
        print(f"Installing {self.name} into {self._folder}", file=sys.stderr)
        self._call(sys.executable, "-m", "venv", "--clear", "--without-pip", self._folder)
        pip = (sys.executable, "-m", "pip", "--python", self._python)
        self._call(*pip, "install", "--no-compile", *self.requirements)
        finished.touch()

    def run(self, script: Path, *, repeats: int = 1, **arrays: ArrayLike) -> PeerRun:
        """The least CPU time of ``repeats`` calls, on one thread. Installs the peer if need be."""
        self.install()
        with TemporaryDirectory() as folder:
            given, found = Path(folder, "given.npz"), Path(folder, "found.npz")
            np.savez(given, allow_pickle=False, **arrays)
            self._call(self._python, "-I", "-c", _RUNNER, script, given, found, str(repeats))
            with np.load(found) as file:
                results = dict(file)
        return PeerRun(float(results.pop("_cpu_s")), results)

    def _call(self, *command: str | Path) -> None:
        environment = os.environ | _ONE_THREAD | {"MPLBACKEND": "Agg"}
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        if done.returncode:
            raise RuntimeError(f"{self.name} failed:\n{done.stderr}")


def restart_on_one_thread() -> None:
    """BLAS reads its thread count as it loads, so this runs the command again if it is not 1."""
    if not _ONE_THREAD.items() <= os.environ.items():
        sys.exit(
            subprocess.call([sys.executable, *sys.orig_argv[1:]], env=os.environ | _ONE_THREAD)
        )


def timed(call: Callable[[], _T], repeats: int = 1) -> tuple[float, _T]:
    """Our side, timed as a peer is: the least CPU seconds, and the result."""
    times_s = []
    for _ in range(repeats):
        start_s = time.process_time()
        result = call()
        times_s.append(time.process_time() - start_s)
    return min(times_s), result
