"""Writing a user's file whole or not at all, and the JSON files that Myogauge keeps."""

import csv
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from myogauge._core.errors import InputError, OutputError

PathLike = str | os.PathLike[str]

_MAX_DOCUMENT_BYTES = 50_000_000


def config_folder() -> Path:
    from platformdirs import user_config_path

    chosen = os.environ.get("MYOGAUGE_CONFIG_DIR")
    return Path(chosen) if chosen else user_config_path("myogauge", appauthor=False)


def check_writable(path: PathLike, overwrite: bool) -> None:
    """Refuse now what ``new_file`` would refuse after a long computation."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise OutputError(f"'{path}' is a folder or a device. Give a file name.")
    if target.exists() and not overwrite:
        raise OutputError(
            f"'{path}' exists already. Choose another name, or add --force to replace it."
        )
    if not target.parent.is_dir():
        raise OutputError(f"The folder of '{path}' does not exist. Make it, or choose another.")


def unused_path(path: Path) -> Path:
    """``path``, or else the first free one of NAME-2, NAME-3 and so on."""
    found, number = path, 1
    while found.exists():
        number += 1
        found = path.with_stem(f"{path.stem}-{number}")
    return found


@contextmanager
def new_file(path: PathLike, overwrite: bool = False) -> Iterator[Path]:
    """Yields a draft to write, which takes the place of ``path`` only if all goes well."""
    check_writable(path, overwrite)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".myogauge-{os.urandom(6).hex()}{target.suffix}")
    try:
        yield draft
        check_writable(path, overwrite)
        draft.replace(target)
    except OSError as error:
        raise OutputError(
            f"'{path}' cannot be written: {error.strerror or error}. "
            "Choose a folder that you may write to and that has room."
        ) from error
    finally:
        draft.unlink(missing_ok=True)


def write_document(
    path: PathLike, kind: str, version: int, fields: Mapping[str, Any], overwrite: bool
) -> None:
    document = {"format": f"myogauge {kind}", "version": version, **fields}
    with new_file(path, overwrite) as draft:
        draft.write_text(json.dumps(document, indent=1, allow_nan=False) + "\n", encoding="utf-8")


@contextmanager
def read_document(path: PathLike, kind: str, version: int) -> Iterator[dict[str, Any]]:
    """Yields the fields. Whatever the caller cannot make sense of is reported as damage."""
    try:
        if not Path(path).is_file():
            raise InputError(f"There is no {kind} '{path}'. Check the name and the folder.")
        with open(path, "rb") as file:
            fields = json.loads(file.read(_MAX_DOCUMENT_BYTES), parse_constant=_refuse)
        found = fields.pop("format")
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}. Check it.") from error
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        found = None
    if found != f"myogauge {kind}":
        what = f"It is a {found}. " if isinstance(found, str) and len(found) < 40 else ""
        raise InputError(f"'{path}' is not a Myogauge {kind}. {what}Give one that Myogauge saved.")
    try:
        if (stated := fields.pop("version")) > version:
            raise InputError(
                f"'{path}' has format {stated}, and this Myogauge reads up to {version}. "
                "Upgrade Myogauge."
            )
        yield fields
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        raise InputError(
            f"The {kind} '{path}' is damaged ({error}). Copy it again, or make it anew."
        ) from error


def read_rows(path: PathLike, columns: Sequence[str]) -> list[dict[str, str]]:
    """A small table that a person typed or a spreadsheet saved. Keys are in lower case.

    A row whose first wanted cell is empty, such as one of units, is left out.
    """
    try:
        with open(path, "rb") as file:
            text = _decoded(file.read(_MAX_DOCUMENT_BYTES))
        lines = [line for line in text.lstrip("\ufeff").splitlines() if line.strip(",;\t ")]
        start = next(k for k, line in enumerate(lines) if all(c in line.lower() for c in columns))
        header, *rows = csv.reader(lines[start:], delimiter=max(",;\t", key=lines[start].count))
        keys = [name.strip().lower() for name in header]
        if set(columns) <= set(keys):
            cells = ([cell.strip() for cell in row] + [""] * len(keys) for row in rows)
            named = (dict(zip(keys, row, strict=False)) for row in cells)
            return [row for row in named if row[columns[0]]]
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}. Check it.") from error
    except (StopIteration, csv.Error):
        pass
    raise InputError(f"'{path}' is not the table needed. Give it the columns {', '.join(columns)}.")


def _decoded(content: bytes) -> str:
    from charset_normalizer import from_bytes

    try:
        return content.decode()
    except UnicodeDecodeError:
        return str(from_bytes(content).best() or "")


def _refuse(constant: str) -> NoReturn:
    raise ValueError(constant)
