"""MATLAB files of versions 4 to 7.3: an instrument's export, or plain variables."""

import re
import struct
from pathlib import Path
from typing import Any

from myogauge._core.recording import Recording

from . import arrays, hdf5, isolated, mat_exports, noraxon
from .options import Options

_HEADER_BYTES = 128
_VERSION_5 = (b"\x00\x01IM", b"\x01\x00MI")
_VERSION_7_3 = (b"\x00\x02IM", b"\x02\x00MI")


def recognises(head: bytes) -> bool:
    return head[_HEADER_BYTES - 4 : _HEADER_BYTES] in _VERSION_5 + _VERSION_7_3 or _is_version_4(
        head
    )


def _is_version_4(head: bytes) -> bool:
    """There is no signature, but the first variable's type, shape and name come first."""
    for order, machine in (("<", 0), (">", 1)) if len(head) > 20 else ():
        type_code, _, _, imaginary, name_bytes = struct.unpack_from(f"{order}5I", head)
        typed = re.fullmatch(rf"{machine}0[0-5][0-2]", f"{type_code:04}") and imaginary < 2
        if typed and re.fullmatch(rb"[A-Za-z]\w*\0+", head[20 : 20 + name_bytes]):
            return True
    return False


def load(path: Path, options: Options) -> Recording:
    return isolated.run(_parse, path, options, "MAT")


def _parse(path: Path, options: Options) -> Recording:
    tree = _variables(path)
    return (
        noraxon.recording(tree)
        or mat_exports.recording(tree)
        or arrays.recording(tree, "MAT", options)
    )


def _variables(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        if file.read(_HEADER_BYTES).endswith(_VERSION_7_3):
            return hdf5.variables(path)
        from scipy.io import loadmat

        contents = loadmat(file, simplify_cells=True)
    # scipy files MATLAB's objects, which it cannot decode, under "None".
    # MegaWin pads its names with zeros.
    return {
        k.rstrip("\0"): v for k, v in contents.items() if not k.startswith("__") and k != "None"
    }
