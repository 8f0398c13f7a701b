"""MATLAB files of versions 5 to 7.3: a Noraxon export, or plain variables."""

from pathlib import Path
from typing import Any

from myogauge._core.recording import Recording

from . import arrays, hdf5, isolated, noraxon
from .options import Options

_HEADER_BYTES = 128
_VERSION_5 = (b"\x00\x01IM", b"\x01\x00MI")
_VERSION_7_3 = (b"\x00\x02IM", b"\x02\x00MI")


def recognises(head: bytes) -> bool:
    return head[_HEADER_BYTES - 4 : _HEADER_BYTES] in _VERSION_5 + _VERSION_7_3


def load(path: Path, options: Options) -> Recording:
    return isolated.run(_parse, path, options, "MAT")


def _parse(path: Path, options: Options) -> Recording:
    tree = _variables(path)
    return noraxon.recording(tree) or arrays.recording(tree, "MAT", options)


def _variables(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        if file.read(_HEADER_BYTES).endswith(_VERSION_7_3):
            return hdf5.variables(path)
        from scipy.io import loadmat

        contents = loadmat(file, simplify_cells=True)
    # scipy files MATLAB's objects, which it cannot decode, under "None".
    return {k: v for k, v in contents.items() if not k.startswith("__") and k != "None"}
