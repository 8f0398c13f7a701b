"""CSV that a spreadsheet opens without running any of it."""

import csv
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from myogauge._core.files import PathLike, new_file

Row = Mapping[str, Any]


def cell(value: Any) -> Any:
    """Text that looks like a formula gets a leading apostrophe. An unknown value is empty."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def writer(path: Path) -> Iterator[Any]:
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        yield csv.writer(file)


def write_rows(
    rows: Iterable[Row], columns: Iterable[str], path: PathLike, overwrite: bool
) -> None:
    columns = list(columns)
    with new_file(path, overwrite) as draft, writer(draft) as table:
        table.writerow(map(cell, columns))
        table.writerows([cell(row.get(column)) for column in columns] for row in rows)
