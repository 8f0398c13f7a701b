"""Writing a user's file whole or not at all, and the JSON files that Myogauge keeps."""

import errno
import json
import os
import stat
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError, OutputError
from myogauge._core.inputs import check_not_input
from myogauge._core.locks import check_unlocked

PathLike = str | os.PathLike[str]

_MAX_DOCUMENT_BYTES = 50_000_000


def config_folder() -> Path:
    from platformdirs import user_config_path

    chosen = os.environ.get("MYOGAUGE_CONFIG_DIR")
    return Path(chosen) if chosen else user_config_path("myogauge", appauthor=False)


def check_writable(path: PathLike, overwrite: bool) -> None:
    """Every output passes here, and may do so early to be refused before a long computation.

    Not even ``overwrite`` replaces an input, or a log that is being recorded.
    """
    target = Path(os.path.realpath(path))
    with write_errors_explained(path):
        if target.exists():
            if not target.is_file():
                raise OutputError(f"'{path}' is a folder or a device. Give a file name.")
            check_not_input(path)
            check_unlocked(target)
            if not overwrite:
                raise FileExistsError
        if not target.parent.is_dir():
            raise OutputError(f"The folder of '{path}' does not exist. Make it, or choose another.")
        tempfile.TemporaryFile(dir=target.parent).close()


@contextmanager
def write_errors_explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise OutputError(
            f"'{path}' exists already. Choose another name, or add --force to replace it."
        ) from None
    except OSError as error:
        remedy = "a folder that you may write to and that has room"
        raise OutputError(
            f"'{path}' cannot be written: {error.strerror or error}. "
            f"Choose {'a shorter name' if error.errno == errno.ENAMETOOLONG else remedy}."
        ) from error


def unused_path(path: Path) -> Path:
    """``path``, or else the first free one of NAME-2, NAME-3 and so on."""
    found, number = path, 1
    while os.path.exists(found):
        number += 1
        found = path.with_stem(f"{path.stem}-{number}")
    return found


@contextmanager
def new_file(path: PathLike, overwrite: bool = False) -> Iterator[Path]:
    """Yields a draft to write, which takes the place of ``path`` only if all goes well."""
    check_writable(path, overwrite)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".myogauge-{os.urandom(6).hex()}{target.suffix[:10]}")
    with write_errors_explained(path):
        try:
            yield draft
            check_writable(path, overwrite)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


def write_document(
    path: PathLike, kind: str, version: int, fields: Mapping[str, Any], overwrite: bool
) -> None:
    document = {"format": f"myogauge {kind}", "version": version, **fields}
    with new_file(path, overwrite) as draft:
        draft.write_text(json.dumps(document, indent=1, allow_nan=False) + "\n", encoding="utf-8")


@contextmanager
def read_document(path: PathLike, kind: str, version: int) -> Iterator[dict[str, Any]]:
    """Yields the fields. Whatever the caller cannot make sense of is reported as damage."""
    if not os.path.exists(path):
        raise InputError(f"There is no {kind} '{path}'. Check the name and the folder.")
    content = read_bytes(path, _MAX_DOCUMENT_BYTES)
    try:
        fields = json.loads(content)
        found = fields.pop("format")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        found = None
    if found != f"myogauge {kind}":
        what = f"It is a {found}. " if isinstance(found, str) and len(found) < 40 else ""
        raise InputError(f"'{path}' is not a Myogauge {kind}. {what}Give one that Myogauge saved.")
    try:
        stated = fields.pop("version", None)
        if type(stated) not in (int, float) or not (0 < stated < 1e6 and stated % 1 == 0):
            raise ValueError("'version' should be a whole number from 1")
        if stated > version:
            raise InputError(
                f"'{path}' has format {stated}, and this Myogauge reads up to {version}. "
                "Upgrade Myogauge."
            )
        yield fields
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(
            f"The {kind} '{path}' is damaged ({error}). Copy it again, or make it anew."
        ) from error


def read_bytes(path: PathLike, most_bytes: int) -> bytes:
    """The whole of a small file."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise InputError(f"'{path}' is a folder, a pipe or a device. Name a file.")
        with open(path, "rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}. Check it.") from error
    if len(content) > most_bytes:
        raise InputError(f"'{path}' is over {most_bytes // 1000:,} kB. Check that it is the one.")
    return content
