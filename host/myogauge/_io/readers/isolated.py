"""Parses a file in a process of its own: damage can crash, hang or bloat a library."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording

from . import binary, limits
from .options import Options

Parser = Callable[[Path, Options], Recording]


def run(parse: Parser, path: Path, options: Options, format: str) -> Recording:
    limits.check_file_size(path)
    search_path = os.pathsep.join(filter(None, sys.path))
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            input=pickle.dumps((parse, path, replace(options, progress=None), format)),
            capture_output=True,
            env={**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
            timeout=limits.parsing_time_s(path),
        )
    except subprocess.TimeoutExpired:
        raise binary.damaged(format, "reading it did not end") from None
    if child.returncode == 1:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        if "memory" in cause.lower():
            raise MemoryError
        raise InputError(f"The {format} reader could not run ({cause}). Install Myogauge again.")
    if child.returncode:
        raise binary.damaged(format, "its reader crashed")
    result: Recording | str = pickle.loads(child.stdout)
    if isinstance(result, str):
        raise InputError(result)
    return result


def serve() -> None:
    """The child's side: answers with a Recording or an error's message."""
    parse, path, options, format = pickle.load(sys.stdin.buffer)
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # What a library prints must not mix with the answer.
        _limit_memory(limits.parsing_memory_bytes(path))
        try:
            with binary.damage_explained(format):
                result = parse(path, options)
        except InputError as error:
            result = str(error)
        pickle.dump(result, answer, protocol=5)


def _limit_memory(most_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # A lower limit stands, or the system has none.
            resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))
