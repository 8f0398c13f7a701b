"""Small files that a person typed or a spreadsheet saved."""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches

from .errors import InputError
from .files import PathLike, read_bytes
from .inputs import note_inputs

_MAX_TABLE_BYTES = 5_000_000
_SEPARATORS = ",;\t|"
_MOST_TITLE_LINES = 50


def key_of(typed: str) -> str:
    """ "Reps At Failure", "repsAtFailure" and "reps-at-failure" are all reps_at_failure."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", typed.replace("²", "2"))
    return "_".join(re.findall(r"[^\W_]+", spaced.casefold()))


def nearest(key: str, known: Sequence[str]) -> str:
    """What to write in place of an unknown key."""
    close = get_close_matches(key, known, 1)
    return f"'{close[0]}'" if close else f"one of {', '.join(known)}"


def number_in(cell: str) -> float:
    """With a decimal point or a decimal comma. NaN for anything else."""
    try:
        return float(unicodedata.normalize("NFKC", cell).translate(str.maketrans(",−", ".-")))
    except ValueError:
        return float("nan")


def decoded(content: bytes) -> str:
    from charset_normalizer import from_bytes

    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        pass
    # A few short lines are too little to tell the code pages apart, so the commonest goes first.
    likely = from_bytes(content, cp_isolation=["utf_16", "cp1252"]).best()
    return str(likely or from_bytes(content).best() or "").lstrip("\ufeff")


def read_rows(
    path: PathLike, columns: Sequence[str], optional: Sequence[str] = ()
) -> list[dict[str, str]]:
    """Each row's cells by column. No cell is passed over, except under a name that starts with #.

    Titles above the header are left out, and so is a row of units below it.
    """
    note_inputs(path)
    lines = io.StringIO(decoded(read_bytes(path, _MAX_TABLE_BYTES)), newline=None).readlines()
    known = [*columns, *optional]
    try:
        start, separator = _header_in(lines, known)
        header, *rows = (_cells(row) for row in _rows(lines[start:], separator))
    except (csv.Error, ValueError):
        raise InputError(
            f"'{path}' is not the table needed. Give it the columns {', '.join(columns)}."
        ) from None
    keys = _keys(header, known, path)
    if missing := [column for column in columns if column not in keys]:
        raise InputError(f"'{path}' lacks the column '{missing[0]}'. Add it.")
    found = []
    for number, row in enumerate(rows, start + 2):
        where = f"'{path}', row {number}"
        named = dict.fromkeys(known, "") | dict(zip(keys, row, strict=False))
        if not any(row) or row == header or row[0].startswith("# "):
            continue
        if stray := [cell for k, cell in enumerate(row) if cell and not any(keys[k : k + 1])]:
            raise InputError(f"{where}: '{stray[0]}' is under no name. Name its column.")
        if named[columns[0]]:
            found.append({key: named[key] for key in known})
        elif found or any(re.match(r"-?[.,]?\d", named[key]) for key in known):
            raise InputError(f"{where}: '{columns[0]}' is empty. Fill it in, or remove the row.")
    return found


def _rows(lines: Sequence[str], separator: str) -> list[list[str]]:
    return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))


def _cells(row: Sequence[str]) -> list[str]:
    return [unicodedata.normalize("NFC", cell.strip()) for cell in row]


def _header_in(lines: Sequence[str], known: Sequence[str]) -> tuple[int, str]:
    """The line and the separator that give the most known names."""
    counts = {
        (k, separator): len({*known} & {*map(key_of, _rows([line], separator)[0])})
        for k, line in enumerate(lines[:_MOST_TITLE_LINES])
        for separator in _SEPARATORS
    }
    if not any(counts.values()):
        raise ValueError("no header")
    return max(counts, key=counts.__getitem__)


def _keys(header: Sequence[str], known: Sequence[str], path: PathLike) -> list[str]:
    """Empty for a column with no name, and # for one of the user's own."""
    keys = [key_of(name) for name in header]
    for k, (name, key) in enumerate(zip(header, keys, strict=True)):
        if name.startswith("#") and key not in known:
            keys[k] = "#"
        elif key and key not in known:
            raise InputError(
                f"'{path}' has the unknown column '{name}'. Call it {nearest(key, known)}, "
                f"or '#{name}' if it is only for you."
            )
        elif key and key in keys[:k]:
            raise InputError(f"'{path}' has the column '{key}' twice. Remove one.")
    return keys
