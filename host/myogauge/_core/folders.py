"""The recordings that a list of files and folders stands for."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from .errors import InputError

MAX_FILES = 10_000

# What lies beside recordings in a folder, but is none.
_OTHER_ENDINGS = (
    ".json",
    ".md",
    ".html",
    ".pdf",
    ".png",
    ".jpg",
    "-journal",
    "_channels.tsv",
    "_events.tsv",
    "_electrodes.tsv",
    "_scans.tsv",
)
_OTHER_NAMES = ("readme", "license", "changes", "participants", "index.sqlite")
_TABLE_OF_RESULTS = re.compile(rb"file,.*,error\b|muscle,group,stress")
_HEAD_BYTES = 4096


def recordings_in(
    paths: Iterable[Path] | None, output: Path | None = None, labels: Path | None = None
) -> list[Path]:
    """Each file as given, and in a folder's place all that it holds, by name.

    A folder that cannot be listed stays, so that reading it says why. Left out of a folder are
    ``labels``, and ``output`` if it is the table of an earlier run.
    """
    files: list[Path] = []
    others = (output if output and _is_table_of_results(output) else None, labels)
    left_out = {other.resolve() for other in others if other}
    for path in paths or ():
        held = islice(_within(path, left_out, set()), MAX_FILES + 1)
        found = list(held) if os.path.isdir(path) else [path]
        if not found:
            raise InputError(f"The folder '{path}' holds no recordings. Name one that does.")
        files += found
        if len(files) > MAX_FILES:
            raise InputError(f"There are over {MAX_FILES:,} files. Give fewer at a time.")
    return files


def _within(folder: Path, left_out: set[Path], seen: set[Path]) -> Iterator[Path]:
    """A link to a folder is followed, once."""
    if folder.resolve() in seen:
        return
    seen.add(folder.resolve())
    try:
        names = {name for name in os.listdir(folder) if not name.startswith(".")}
    except OSError:
        yield folder
        return
    folders = {name for name in names if os.path.isdir(folder / name)}
    for name in sorted(names - folders):
        lower, file = name.lower(), folder / name
        is_other = lower.endswith(_OTHER_ENDINGS) or lower.startswith(_OTHER_NAMES)
        # A WFDB record is two files, and its header stands for both.
        is_other |= name.endswith(".dat") and file.with_suffix(".hea").name in names
        if not (is_other or Path(os.path.realpath(file)) in left_out):
            yield file
    for name in sorted(folders):
        yield from _within(folder / name, left_out, seen)


def _is_table_of_results(path: Path) -> bool:
    """A study's table or a trunk model's, whose first column no recording has."""
    if not os.path.isfile(path):
        return False
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    return not head or bool(_TABLE_OF_RESULTS.match(head))
