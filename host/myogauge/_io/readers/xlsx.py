"""Excel workbooks: a sheet is read as the plain table that it would be saved as."""

import csv
import datetime
import re
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from myogauge._core.errors import InputError, listed
from myogauge._core.recording import Recording

from . import binary, isolated, limits, names, selection, table
from .options import Options

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

FORMAT = "xlsx"
_ROWS_TO_CHOOSE_BY = 4000
_RATE_TO_CHOOSE_BY_HZ = 1000.0
_EXCELS_COLUMNS = 16_384
_MOST_EMPTY_ROWS, _MOST_EMPTY_CELLS = 100_000, 1_000_000


def recognises(head: bytes) -> bool:
    parts = (b"xl/", b"[Content_Types].xml")
    return head.startswith(b"PK\x03\x04") and any(part in head for part in parts)


def load(path: Path, options: Options) -> Recording:
    with binary.damage_explained("Excel"), zipfile.ZipFile(path) as archive:
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise InputError("This document is not a workbook. Save the table as xlsx or CSV.")
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked_text(unpacked, path, "Save the sheet as CSV")
        _check_widths(archive)
    return isolated.run(_parse, path, options, "Excel")


def _check_widths(archive: zipfile.ZipFile) -> None:
    """Counting cells is many times faster than parsing them. A wide sheet may lie beside EMG."""
    sheets = (name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+", name))
    widths = [_widest_row(archive, name) for name in sheets] or [0]
    limits.check_channels(max(widths) if max(widths) > _EXCELS_COLUMNS else min(widths))


def _widest_row(archive: zipfile.ZipFile, sheet: str) -> int:
    widest = unended = 0
    with archive.open(sheet) as file:
        while block := file.read(1 << 22):
            counts = [row.count(b"</c>") for row in block.split(b"row>")]
            counts[0] += unended
            widest, unended = max(widest, *counts), counts[-1]
    return widest


def _parse(path: Path, options: Options) -> Recording:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    # An open file, because the library would judge a path by its extension.
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    titles = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    warnings = []
    if options.sheet is not None:
        sheet = _sheet(book, _named(titles, options.sheet))
    else:
        sheet, others = _likeliest(book, titles, options)
        if others:
            warnings.append(
                f"The sheet {sheet.name!r} was read, and not {listed(others)}. "
                "Name another with --sheet."
            )
    recording = _as_table(sheet, options)
    return replace(recording, format=FORMAT, warnings=(*warnings, *recording.warnings))


def _sheet(book: "CalamineWorkbook", title: str) -> "CalamineSheet":
    from python_calamine import CalamineError

    try:
        return book.get_sheet_by_name(title)
    except CalamineError as error:
        if "cell limit" not in str(error).lower():
            raise
    raise InputError(
        f"The sheet {title!r} spans too many cells. Delete any stray cell far from the table "
        "(Ctrl+End finds it), or save the table as CSV."
    )


def _named(titles: list[str], wanted: str) -> str:
    for title in sorted(titles, key=lambda title: title != wanted):
        if names.folded(title) == names.folded(wanted):
            return title
    raise InputError(
        f"--sheet {wanted!r} is not a sheet of this file. Choose from: {listed(titles, 64)}."
    )


def _likeliest(
    book: "CalamineWorkbook", titles: list[str], options: Options
) -> tuple["CalamineSheet", list[str]]:
    """The first of the sheets that look most like EMG, and the others of some length."""
    sheets = [_sheet(book, title) for title in titles]
    if len(sheets) == 1:
        return sheets[0], []
    # A cover sheet or a summary is far shorter than the samples.
    least_rows = min(max(sheet.height for sheet in sheets) / 10, _ROWS_TO_CHOOSE_BY)
    ranks = {s: _rank(s, options) for s in sheets if s.height >= least_rows}
    best = max(ranks, key=ranks.__getitem__)
    return best, [repr(sheet.name) for sheet in ranks if sheet is not best]


def _rank(sheet: "CalamineSheet", options: Options) -> tuple[bool, ...]:
    """The signs that a sheet holds the EMG, strongest first; none if it holds no samples."""
    assumed = Options(fs_hz=_RATE_TO_CHOOSE_BY_HZ)
    try:
        channels = _as_table(sheet, assumed, _ROWS_TO_CHOOSE_BY).channels
    except InputError:
        return ()
    wanted = {names.folded(name) for name in options.emg or ()}
    emg = [channel for channel in channels if channel.kind == "emg"]
    labels = [sheet.name, *(channel.name for channel in emg)]
    return (
        wanted <= {names.folded(channel.name) for channel in channels},
        any(map(selection.is_raw, emg)),
        any(names.is_emg(label) or names.is_muscle(label) for label in labels),
        bool(emg) and names.presumed_kind(sheet.name, None) == "emg",
    )


def _as_table(sheet: "CalamineSheet", options: Options, most_rows: int | None = None) -> Recording:
    with tempfile.TemporaryDirectory() as folder:
        text = Path(folder, "sheet.tsv")
        with text.open("w", encoding="utf-8", newline="") as output:
            writer = csv.writer(output, delimiter="\t", lineterminator="\n")
            writer.writerows(islice(_rows(sheet), most_rows))
        return table.load(text, options)


def _rows(sheet: "CalamineSheet") -> Iterator[list[str]]:
    if sheet.start is None:
        raise InputError(f"The sheet {sheet.name!r} is empty. Export the recording again.")
    indent = [""] * sheet.start[1]
    limits.check_channels(len(indent) + sheet.width)
    # One stray cell far out widens the sheet, but not the rows above it.
    width = empty_rows = 0
    most_empty_rows = min(_MOST_EMPTY_ROWS, _MOST_EMPTY_CELLS // sheet.width)
    for row in sheet.iter_rows():
        empty_rows = empty_rows + 1 if width and row.count("") == len(row) else 0
        if empty_rows > most_empty_rows:
            raise InputError(
                f"The sheet {sheet.name!r} has over {most_empty_rows:,} empty rows, and then more "
                f"cells down to row {sheet.start[0] + sheet.height:,}. Delete the rows between."
            )
        if row[width:].count("") < len(row) - width:
            width = max(k for k, value in enumerate(row, 1) if value != "")
        yield indent + [_text(value) for value in row[:width]]


def _text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, datetime.timedelta):
        return repr(value.total_seconds())
    if isinstance(value, bool):
        return str(int(value))
    return " ".join(str(value).split())
