"""NumPy's .npy and .npz. Nothing is ever unpickled."""

import math
import zipfile
from pathlib import Path
from typing import IO, Any

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording

from . import arrays, binary, limits
from .options import Options

_MAGIC = b"\x93NUMPY"


def recognises(head: bytes) -> bool:
    first_member = head[30 : 30 + int.from_bytes(head[26:28], "little")]
    return head.startswith(_MAGIC) or (head[:4] == b"PK\x03\x04" and first_member[-4:] == b".npy")


def load(path: Path, options: Options) -> Recording:
    limits.check_file_size(path)
    with binary.damage_explained("NumPy"), path.open("rb") as file:
        if file.read(len(_MAGIC)) == _MAGIC:
            tree = {"": _array(file, path.stat().st_size)}
        else:
            tree = _members(file)
        return arrays.recording(tree, "NumPy", options)


def _members(file: IO[bytes]) -> dict[str, Any]:
    tree = {}
    with zipfile.ZipFile(file) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        limits.check_unpacked_size(sum(member.file_size for member in members))
        for member in members:
            with archive.open(member) as stream:
                tree[member.filename.removesuffix(".npy")] = _array(stream, member.file_size)
    return tree


def _array(file: IO[bytes], size: int) -> Any:
    npy = np.lib.format
    file.seek(0)
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise InputError(
            "The file holds pickled Python objects, which are unsafe to open. Save plain "
            "arrays, as in numpy.savez(path, emg=samples, fs=1000)."
        )
    limits.check_values(math.prod(shape))
    binary.require_bytes(file.tell() + math.prod(shape) * dtype.itemsize, size)
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)
