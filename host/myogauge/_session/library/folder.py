"""The library's folder, which alone is the truth. Every change is one rename."""

import hashlib
import os
import re
import shutil
import stat
import time
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from myogauge._core.corrections import file_beside
from myogauge._core.errors import InputError, OutputError
from myogauge._core.files import PathLike, new_file, read_document, write_document
from myogauge._core.locks import check_unlocked

from .formats import FORMAT_VERSION, checked_entry

_OTHER_USERS = stat.S_IRWXG | stat.S_IRWXO
_LABEL = "library.json"
_ID = re.compile(r"[0-9a-f]{16}")
_DRAFT, _DELETED = ".draft-", ".deleted-"
# Until then, another process may still be writing it.
_DRAFT_LIFE_S = 24 * 3600


@dataclass(frozen=True)
class Place:
    """Where a person, a session or a calibration lies: a folder that has KIND.json in it."""

    kind: str
    person_id: str
    id: str


def new_id() -> str:
    return os.urandom(8).hex()


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root
        with self.plain_errors():
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not (root / _LABEL).exists():
                names = {name for name in os.listdir(root) if not name.startswith(".")}
                if names and not names <= {"people", "index.sqlite"}:
                    raise InputError(
                        f"'{root}' holds other files, and is not a Myogauge library. "
                        "Choose a library, or a new or empty folder."
                    )
                write_document(root / _LABEL, "library", FORMAT_VERSION, {}, overwrite=True)
            with read_document(root / _LABEL, "library", FORMAT_VERSION):
                (root / "people").mkdir(mode=0o700, exist_ok=True)
            # A folder that was there, or was unpacked from an archive, is usually open to all.
            _keep_private(root)
            is_open = os.name == "posix" and root.stat().st_mode & _OTHER_USERS
        self.warnings = (
            [f"Other users can read '{root}'. Keep it on your own disk."] if is_open else []
        )

    def path(self, place: Place, *names: str) -> Path:
        inner = () if place.kind == "person" else (f"{place.kind}s", place.id)
        return self.root.joinpath("people", place.person_id, *inner, *names)

    def places(self, only_person_id: str | None = None) -> Iterator[Place]:
        for person_id in [only_person_id] if only_person_id else _ids_in(self.root / "people"):
            person = Place("person", person_id, person_id)
            yield person
            for kind in ("session", "calibration"):
                for entry_id in _ids_in(self.path(person) / f"{kind}s"):
                    yield Place(kind, person_id, entry_id)

    def stamp(self, place: Place) -> str:
        """It changes whenever one of the entry's files does."""
        try:
            with os.scandir(self.path(place)) as found:
                files = [(each.name, each.stat()) for each in found if each.is_file()]
        except OSError:
            return ""
        return ascii(sorted((name, each.st_size, each.st_mtime_ns) for name, each in files))

    def read(self, place: Place) -> dict[str, Any]:
        """The entry's fields, checked as if they had just been typed."""
        file = self.path(place) / f"{place.kind}.json"
        with read_document(file, place.kind, FORMAT_VERSION) as fields:
            try:
                entry = checked_entry(place.kind, fields)
            except InputError as error:
                raise ValueError(error) from None
        if "file" in entry and entry.get("analysed") != contents_of(file.with_name(entry["file"])):
            entry |= {"summary": None, "error": None}
        return entry

    def write(self, place: Place, fields: Mapping[str, Any], draft: Path | None = None) -> None:
        file = (draft or self.path(place)) / f"{place.kind}.json"
        write_document(file, place.kind, FORMAT_VERSION, fields, overwrite=True)

    @contextmanager
    def draft(self, place: Place) -> Iterator[Path]:
        """Yields a folder to fill, which becomes the entry only if all goes well."""
        target = self.path(place)
        draft = target.with_name(_DRAFT + place.id)
        with self.plain_errors():
            try:
                target.parent.mkdir(exist_ok=True)
                draft.mkdir()
                yield draft
                _flush(draft)
                draft.rename(target)
            finally:
                shutil.rmtree(draft, ignore_errors=True)

    def work_folder(self, person: Place, name: str) -> Path:
        digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()
        folder = self.path(person) / "unfinished" / digest[:16]
        with self.plain_errors():
            folder.mkdir(parents=True, exist_ok=True)
        return folder

    def delete(self, place: Place) -> None:
        doomed = self.path(place).with_name(_DELETED + place.id)
        with self.plain_errors():
            _check_idle(self.path(place))
            self.path(place).rename(doomed)
            shutil.rmtree(doomed)

    def export(self, person: Place, path: PathLike, overwrite: bool) -> None:
        if Path(path).resolve().is_relative_to(self.root.resolve()):
            raise OutputError(f"'{path}' is inside the library. Choose a place outside it.")
        _check_idle(self.path(person))
        with (
            new_file(path, overwrite) as draft,
            zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
        ):
            _keep_private(draft)
            for file in (self.root / _LABEL, *sorted(self.path(person).rglob("*"))):
                name = file.relative_to(self.root)
                if file.is_file() and not any(part.startswith(".") for part in name.parts):
                    archive.write(file, name.as_posix())

    @contextmanager
    def plain_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError(
                f"The library '{self.root}' cannot be written: {error.strerror or error}. "
                "Check that it is a folder that you may write to, and that the disk has room."
            ) from error


def contents_of(recording: Path) -> list[int]:
    """What a summary was made from, in terms that survive copying the folder."""
    corrections = file_beside(recording)
    return [
        recording.stat().st_size if recording.exists() else 0,
        zlib.crc32(corrections.read_bytes()) if corrections.exists() else 0,
    ]


def is_being_recorded(file: Path) -> bool:
    try:
        check_unlocked(file)
    except OutputError:
        return True
    return False


def _check_idle(folder: Path) -> None:
    if any(map(is_being_recorded, folder.rglob("*.myolog"))):
        raise OutputError("A recording is under way there. Stop it first.")


def _flush(folder: Path) -> None:
    """The original may be erased next, so a copy must outlast a power cut too."""
    for name in os.listdir(folder):
        with open(folder / name, "ab") as file:
            os.fsync(file.fileno())


def _keep_private(path: Path) -> None:
    with suppress(OSError):  # A memory stick may have no owners.
        path.chmod(stat.S_IMODE(path.stat().st_mode) & ~_OTHER_USERS)


def _ids_in(folder: Path) -> Iterator[str]:
    """It also clears away what a kill left behind."""
    for name in os.listdir(folder) if folder.is_dir() else ():
        if _ID.fullmatch(name):
            yield name
        elif name.startswith(_DELETED) or (name.startswith(_DRAFT) and _is_old(folder / name)):
            shutil.rmtree(folder / name, ignore_errors=True)


def _is_old(draft: Path) -> bool:
    try:
        return time.time() - draft.stat().st_mtime > _DRAFT_LIFE_S
    except FileNotFoundError:
        return False
