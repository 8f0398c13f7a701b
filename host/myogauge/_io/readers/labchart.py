"""ADInstruments LabChart text: blocks of samples, each below a header, with comments."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.recording import Marker, Recording

from . import blocks, counted, encoding, header, names, statements
from .dialect import Dialect
from .options import Options
from .text import TextTable

_SETTING = re.compile(r"([A-Za-z][A-Za-z ]*)= *\t?(.*)")
_COMMENT = re.compile(r"#(?:\*|\d+) ")


@dataclass
class _Block:
    """One run of the recorder, from its first row on."""

    row: int
    settings: dict[str, list[str]] = field(default_factory=dict)

    def cell(self, key: str, position: int = 0) -> str:
        return " ".join("".join(self.settings.get(key, [])[position : position + 1]).split())

    def unit(self, position: int) -> str | None:
        """The converted unit, or else that of the range, as in "100.00 mV"."""
        unit = self.cell("unitname", position)
        of_range = self.cell("range", position).partition(" ")[2]
        return names.standard_unit(
            of_range if unit == "*" or "unitname" not in self.settings else unit
        )


class _Sifter:
    """Takes headers, comments and the columns of date and time out of the rows."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self.blocks = [_Block(0)]
        self.comments: list[tuple[int, str]] = []
        self._rows = 0
        self._leading: int | None = None

    def __call__(self, line: str) -> str:
        if self._dialect.separator != "\t" or '"' in line:  # A spreadsheet saved it again.
            line = "\t".join(self._dialect.split(line))
        if setting := _SETTING.match(line):
            if self.blocks[-1].row < self._rows:
                self.blocks.append(_Block(self._rows))
            self.blocks[-1].settings[setting[1].replace(" ", "").lower()] = setting[2].split("\t")
            return ""
        if "#" in line:
            line, *comments = _COMMENT.split(line)
            self.comments += [(self._rows, comment.strip()) for comment in comments]
        if not (line := line.rstrip()) or not self.blocks[0].settings:
            return ""
        if self._leading is None:
            titles = header.trimmed(self.blocks[0].settings.get("channeltitle", []))
            self._leading = max(line.count("\t") + 1 - len(titles), 0)
        self._rows += 1
        return line.split("\t", self._leading)[-1]


def recognises(head: bytes) -> bool:
    text = encoding.preview(head)
    return all(
        re.search(rf'(?:^|[\r\n])"?{key}=', text, re.I) for key in ("interval", "channel ?title")
    )


def load(path: Path, options: Options) -> Recording:
    table = TextTable(path, options.progress)
    sifter = _Sifter(table.dialect)
    titles = header.trimmed(table.head[header.line_starting(table, "ChannelTitle=", "LabChart")])[
        1:
    ]
    table.use(Dialect("\t", table.dialect.decimal))
    columns = table.parse(0, max(len(titles), 1), sifter)
    first, fs_hz = sifter.blocks[0], _rate_hz(sifter.blocks[0])
    ends = [block.row for block in sifter.blocks[1:]] + [len(columns[0].numbers)]
    for number, (block, end) in enumerate(zip(sifter.blocks, ends, strict=True), 1):
        if _rate_hz(block) != fs_hz or block.settings.get("channeltitle") != first.settings.get(
            "channeltitle"
        ):
            raise InputError(
                f"Block {number} has another rate or other channels. Export one block."
            )
        for position, column in enumerate(columns):
            column.values[block.row : end] *= blocks.factor(
                block.unit(position), first.unit(position)
            )
    labels = {
        k: header.Label(title, first.unit(k), kind=names.presumed_kind(title, first.unit(k)))
        for k, title in enumerate(titles)
    }
    channels = counted.channels(columns, labels, fs_hz)
    comments = tuple(Marker(row / fs_hz, text) for row, text in sifter.comments)
    markers, warnings = blocks.joined([block.row / fs_hz for block in sifter.blocks])
    return Recording(
        tuple(channels), "LabChart text", comments + markers, (*table.warnings, *warnings)
    )


def _rate_hz(block: _Block) -> float:
    stated = re.fullmatch(r"(\d*[.,]?\d+(?:e[-+]?\d+)?) ?(\S*)", block.cell("interval"), re.I)
    unit = names.standard_unit(stated[2] or "s") if stated else None
    if not stated or unit not in names.SECONDS_PER or not float(stated[1].replace(",", ".")):
        raise InputError("The LabChart header has no interval such as '0.001 s'. Export it again.")
    return statements.rate_of_interval_hz(float(stated[1].replace(",", ".")), unit)
