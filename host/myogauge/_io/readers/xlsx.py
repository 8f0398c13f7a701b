"""Excel workbooks: a sheet is read as the plain table that it would be saved as."""

import csv
import datetime
import tempfile
import zipfile
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError
from myogauge._core.recording import Recording

from . import binary, limits, table
from .options import Options

_MOST_ROWS = 1_048_576
_ROWS_TO_CHOOSE_BY = 200


def recognises(head: bytes) -> bool:
    parts = (b"xl/", b"[Content_Types].xml")
    return head.startswith(b"PK\x03\x04") and any(part in head for part in parts)


def load(path: Path, options: Options) -> Recording:
    limits.check_file_size(path)
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "sheet.tsv")
        with binary.damage_explained("Excel"):
            warnings = _save_sheet(path, text)
        recording = table.load(text, options)
    return replace(recording, format="xlsx", warnings=(*warnings, *recording.warnings))


def _save_sheet(path: Path, text: Path) -> list[str]:
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        limits.check_unpacked_size(sum(member.file_size for member in archive.infolist()))
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise InputError("This document is not a workbook. Save the table as xlsx or CSV.")
    # An open file, because openpyxl would judge a path by its extension.
    with (
        path.open("rb") as file,
        closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book,
        text.open("w", encoding="utf-8", newline="") as output,
    ):
        filled = [_filled_rows(sheet) for sheet in book.worksheets]
        sheets = [s for s, n in zip(book.worksheets, filled, strict=True) if 2 * n >= max(filled)]
        writer, width = csv.writer(output, delimiter="\t", lineterminator="\n"), 0
        for row in islice(sheets[0].values, _MOST_ROWS):
            cells = [_text(value) for value in row]
            used = max((k for k, cell in enumerate(cells, 1) if cell), default=0)
            width = max(width, used)
            limits.check_channels(width)
            writer.writerow(cells[:used] + [""] * (width - used))
    note = f"Only the sheet {sheets[0].title!r} was read. To read another, move it to the front."
    return [note] if len(sheets) > 1 else []


def _filled_rows(sheet: Any) -> int:
    """How many of the first rows hold a number, which tells samples from a cover sheet."""
    sheet.reset_dimensions()  # The stated ones are often wrong.
    rows = islice(sheet.values, _ROWS_TO_CHOOSE_BY)
    return sum(any(_text(value).lstrip("-")[:1].isdigit() for value in row) for row in rows)


def _text(value: Any) -> str:
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, datetime.timedelta):
        return repr(value.total_seconds())
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None or value == "#N/A" else " ".join(str(value).split())
