"""The recordings that a list of files and folders stands for."""

import os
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
_OTHER_NAMES = ("readme", "license", "changes", "participants")


def recordings_in(paths: Iterable[Path] | None, output: Path | None = None) -> list[Path]:
    """Each file as given, and in a folder's place all that it holds, by name, but ``output``."""
    files: list[Path] = []
    for path in paths or ():
        found = list(islice(_within(path, output), MAX_FILES + 1)) if path.is_dir() else [path]
        if not found:
            raise InputError(f"The folder '{path}' holds no recordings. Name one that does.")
        files += found
        if len(files) > MAX_FILES:
            raise InputError(f"There are over {MAX_FILES:,} files. Give fewer at a time.")
    return files


def _within(top: Path, output: Path | None) -> Iterator[Path]:
    for folder, folders, names in os.walk(top):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            lower, file = name.lower(), Path(folder, name)
            is_other = lower.endswith(_OTHER_ENDINGS) or lower.startswith((".", *_OTHER_NAMES))
            # A WFDB record is two files, and its header stands for both.
            is_other |= name.endswith(".dat") and file.with_suffix(".hea").name in names
            if not (is_other or (output and file.resolve() == output.resolve())):
                yield file
