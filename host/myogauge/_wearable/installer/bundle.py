"""The files that one board needs, compiled to MicroPython's bytecode."""

import ast
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path, PurePosixPath

import mpy_cross

from myogauge._core.errors import DeviceError, InputError

from .built_ins import with_built_ins_bound
from .constants import with_const

BOARD_PACKAGES = {"pico2w-analog": "pico2w_analog", "pico2w-ads1299": "pico2w_ads1299"}
PACKAGES = ("myogauge_shared", "myogauge_firmware", "myogauge_boards")
MAIN_HEADING = b"# Starts Myogauge. Written by 'myogauge install', which will replace it.\n"

# It declares types for the type checker, and MicroPython cannot import it.
TYPES_ONLY = "myogauge_firmware/interfaces.py"
HOST_ONLY = "myogauge_shared/numpy_shortcuts.py"
# It looks up the parts of ulab as it is imported, and imports nothing of ours.
_ULAB_USER = PurePosixPath("myogauge_shared/ulab_shortcuts.py")
_OPTIONAL_MODULES = {"bluetooth"}


def main_py(board: str) -> bytes:
    return (
        MAIN_HEADING
        + f"from myogauge_boards.{BOARD_PACKAGES[board]} import run\n\nrun()\n".encode()
    )


def compile_modules(board: str) -> dict[str, bytes]:
    """Each .mpy file's contents, by its path on the board."""
    if board not in BOARD_PACKAGES:
        raise InputError(f"There is no board '{board}'. Choose {' or '.join(BOARD_PACKAGES)}.")
    with tempfile.TemporaryDirectory() as scratch:
        return {
            str(name.with_suffix(".mpy")): _compile(source, name, Path(scratch))
            for name, source in _sources(board).items()
        }


def import_trials(board: str) -> list[str]:
    """Scripts that import from MicroPython what the firmware does, in its own words.

    They need none of its files, so they can be tried before anything on the board is changed.
    """
    sources = {name: path.read_text(encoding="utf-8") for name, path in _sources(board).items()}
    statements = {
        ast.unparse(statement)
        for source in sources.values()
        for statement in ast.parse(source).body
        if _needs_built_in(statement)
    }
    return ["\n".join(sorted(statements)), sources[_ULAB_USER]]


def bytecode_version(modules: dict[str, bytes]) -> int:
    """From the header's second byte. The sub-version matters only to native code."""
    return next(iter(modules.values()))[1]


def _sources(board: str) -> dict[PurePosixPath, Path]:
    others = {"simulated", *BOARD_PACKAGES.values()} - {BOARD_PACKAGES[board]}
    unwanted = (TYPES_ONLY, HOST_ONLY, *(f"myogauge_boards/{other}/" for other in others))
    sources = {}
    for package in PACKAGES:
        # The device's code is found, never imported: it is not written for this Python.
        spec = find_spec(package)
        if spec is None or spec.origin is None:
            raise DeviceError(f"The firmware's package {package} is missing. Reinstall Myogauge.")
        folder = Path(spec.origin).parent
        for source in sorted(folder.rglob("*.py")):
            name = PurePosixPath(package, *source.relative_to(folder).parts)
            if not str(name).startswith(unwanted):
                sources[name] = source
    return sources


def _needs_built_in(statement: ast.stmt) -> bool:
    match statement:
        case ast.Import([ast.alias(module), *_]) | ast.ImportFrom(str(module), level=0):
            return module.partition(".")[0] not in {*PACKAGES, *_OPTIONAL_MODULES}
    return False


def _compile(source: Path, name: PurePosixPath, scratch: Path) -> bytes:
    prepared, output = scratch / "module.py", scratch / "module.mpy"
    text = with_built_ins_bound(with_const(source.read_text(encoding="utf-8")))
    prepared.write_text(text, encoding="utf-8")
    # Both save heap: -O3 leaves out line numbers, and -s gives tracebacks the very name that the
    # board keeps anyway, as the module's __file__.
    arguments = ("-O3", "-o", str(output), "-s", str(name.with_suffix(".mpy")), str(prepared))
    try:
        with mpy_cross.run(
            *arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        ) as compiler:
            complaint = compiler.communicate()[0].decode(errors="replace").strip()
    except OSError as error:
        raise DeviceError(f"mpy-cross cannot be run ({error}). Reinstall Myogauge.") from error
    if compiler.returncode:
        raise DeviceError(f"{name} does not compile ({complaint}). Reinstall Myogauge.")
    return output.read_bytes()
