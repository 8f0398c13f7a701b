"""HDF5: an OpenSignals recording, or plain arrays. MATLAB's version 7.3 is HDF5 too."""

from pathlib import Path
from typing import Any

import numpy as np

from myogauge._core.recording import Recording

from . import arrays, isolated, limits, opensignals_hdf5
from .options import Options


def recognises(head: bytes) -> bool:
    return head.startswith(b"\x89HDF\r\n\x1a\n")


def load(path: Path, options: Options) -> Recording:
    return isolated.run(_parse, path, options, "HDF5")


def _parse(path: Path, options: Options) -> Recording:
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        _check_datasets(file)
        found = opensignals_hdf5.recording(file)
        return found or arrays.recording(_value(file), "HDF5", options)


def variables(path: Path) -> dict[str, Any]:
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        _check_datasets(file)
        return dict(_value(file))


def _check_datasets(file: Any) -> None:
    """Before any is read: a small file can declare vast arrays, or point into other files."""
    import h5py

    nodes: list[Any] = []
    links: list[Any] = []
    file.visititems(lambda _, node: nodes.append(node))
    file.visititems_links(lambda _, link: links.append(link))
    datasets = [node for node in nodes if isinstance(node, h5py.Dataset)]
    limits.check_values(sum(dataset.size or 0 for dataset in datasets))
    linked = any(isinstance(link, h5py.ExternalLink) for link in links)
    if linked or any(dataset.external or dataset.is_virtual for dataset in datasets):
        raise ValueError("its samples lie in other files")


def _value(node: Any) -> Any:
    import h5py

    if isinstance(node, h5py.Group):
        parts = {name: _value(part) for name, part in node.items() if not name.startswith("#")}
        return _attributes(node) | parts
    if not isinstance(node, h5py.Dataset) or node.attrs.get("MATLAB_empty") or not node.size:
        return np.empty(0)
    values, matlab_class = np.asarray(node[()]), node.attrs.get("MATLAB_class")
    if h5py.check_ref_dtype(node.dtype):
        return [_value(node.file[reference]) for reference in values.ravel()]
    if matlab_class == b"char":
        rows = [row.astype("<u2").tobytes().decode("utf-16-le").strip() for row in values.T]
        return rows[0] if len(rows) == 1 else rows
    if matlab_class == b"logical" or "MATLAB_object_decode" in node.attrs:
        return np.empty(0)
    if matlab_class:
        return values.T.squeeze()
    attributes = _attributes(node)
    return {node.name.rpartition("/")[2]: values} | attributes if attributes else values


def _attributes(node: Any) -> dict[str, Any]:
    return {name: node.attrs[name] for name in node.attrs if not name.startswith("MATLAB_")}
