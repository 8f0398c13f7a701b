"""OpenSim storage and motion files: envelopes, joint angles, joint moments and ground forces."""

import re
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.recording import Kind, Recording

from . import encoding, header, names
from .options import Options
from .table import assemble
from .text import TextTable

_END_OF_HEADER = re.compile(r'(?:^|[\r\n])"?endheader[" \t,;]*[\r\n]', re.IGNORECASE)
_COORDINATE = re.compile(
    r"pelvis_(?:tilt|list|t[xyz])|flex_ext|_(?:flexion|extension|bending|rotation|adduction|angle)"
    r"(?:_[rl])?$",
    re.IGNORECASE,
)
_KIND_BY_ENDING: dict[str, Kind] = {
    r"(?:moment|torque)(?:_\w{1,3})?": "moment",
    r"force\w*_p[xyz]": "other",
    r"force(?:\w*_v?[xyz])?": "force",
}


def recognises(head: bytes) -> bool:
    return bool(_END_OF_HEADER.search(encoding.preview(head)))


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    end = header.line_starting(table, "endheader", "OpenSim")
    at = next((i for i, row in enumerate(table.head) if i > end and any(row)), None)
    if at is None:
        raise InputError("The OpenSim file ends after its header. Save it again.")
    titles = _titles(table, at)
    of_joints = any(_COORDINATE.search(title) for title in titles)
    labels = [header.Label(title, None, kind=_kind(title, of_joints)) for title in titles]
    columns = table.parse(at + 1, len(labels))
    return assemble(table, header.Header(at + 1, labels, None), columns, options, "OpenSim")


def _titles(table: TextTable, at: int) -> list[str]:
    """OpenSim itself parts names at any run of tabs or blanks."""
    width = max((len(header.trimmed(row)) for row in table.head[at + 1 :]), default=0)
    titles = header.trimmed(table.head[at])
    for cells in (titles, table.lines[at].split()):
        if len(placed := header.trimmed(header.aligned(table, at + 1, cells))) == width:
            return placed
    if "" in titles or len(titles) < width:
        raise InputError(
            f"Line {at + 1} names {sum(map(bool, titles))} columns, and the rows have {width}. "
            "Give each column one name, with one tab between them."
        )
    return titles


def _kind(title: str, of_joints: bool) -> Kind | None:
    """A column named after a joint may be its angle or its moment, but it is not EMG."""
    for ending, kind in _KIND_BY_ENDING.items():
        if re.search(f"{ending}$", title, re.IGNORECASE):
            return kind
    return "other" if of_joints and names.kind_of(title, None) != "emg" else None
