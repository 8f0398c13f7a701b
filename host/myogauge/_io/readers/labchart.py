"""ADInstruments LabChart text: blocks of samples, each below a header, with comments."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Marker, Recording

from . import counted, encoding, header, names, roles
from .options import Options
from .text import TextTable

_SETTING = re.compile(r"([A-Za-z]+)=\t?(.*)")
_COMMENT = re.compile(r"#(?:\*|\d+) ")


@dataclass
class _Block:
    """One run of the recorder, from its first row on."""

    row: int
    settings: dict[str, list[str]] = field(default_factory=dict)

    def cell(self, key: str, position: int = 0) -> str:
        return "".join(self.settings.get(key, [])[position : position + 1]).strip()

    def unit(self, position: int) -> str | None:
        """The converted unit, or else that of the range, as in "100.00 mV"."""
        unit = self.cell("UnitName", position)
        of_range = self.cell("Range", position).partition(" ")[2]
        return names.standard_unit(
            of_range if unit == "*" or "UnitName" not in self.settings else unit
        )


class _Sifter:
    """Takes headers, comments and the columns of date and time out of the rows."""

    def __init__(self) -> None:
        self.blocks = [_Block(0)]
        self.comments: list[tuple[int, str]] = []
        self._rows = 0
        self._leading: int | None = None

    def __call__(self, line: str) -> str:
        if setting := _SETTING.match(line):
            if self.blocks[-1].row < self._rows:
                self.blocks.append(_Block(self._rows))
            self.blocks[-1].settings[setting[1]] = setting[2].split("\t")
            return ""
        if "#" in line:
            line, *comments = _COMMENT.split(line)
            self.comments += [(self._rows, comment.strip()) for comment in comments]
        if not (line := line.rstrip()):
            return ""
        if self._leading is None:
            titles = header.trimmed(self.blocks[0].settings.get("ChannelTitle", []))
            self._leading = max(line.count("\t") + 1 - len(titles), 0)
        self._rows += 1
        return line.split("\t", self._leading)[-1]


def recognises(head: bytes) -> bool:
    text = encoding.preview(head)
    return text.lstrip().startswith("Interval=") and "ChannelTitle=\t" in text


def load(path: Path, options: Options) -> Recording:
    table, sifter = TextTable(path, options.progress), _Sifter()
    titles = header.trimmed(table.head[header.line_starting(table, "ChannelTitle=", "LabChart")])[
        1:
    ]
    columns = table.parse(0, max(len(titles), 1), sifter)
    first, fs_hz = sifter.blocks[0], _rate_hz(sifter.blocks[0])
    ends = [block.row for block in sifter.blocks[1:]] + [len(columns[0].numbers)]
    for number, (block, end) in enumerate(zip(sifter.blocks, ends, strict=True), 1):
        if _rate_hz(block) != fs_hz or block.settings.get("ChannelTitle") != first.settings.get(
            "ChannelTitle"
        ):
            raise InputError(
                f"Block {number} has another rate or other channels. Export one block."
            )
        for position, column in enumerate(columns):
            column.values[block.row : end] *= _factor(block.unit(position), first.unit(position))
    labels = {k: header.Label(title, first.unit(k)) for k, title in enumerate(titles)}
    markers = [Marker(row / fs_hz, text) for row, text in sifter.comments]
    markers += [Marker(b.row / fs_hz, f"Block {k}") for k, b in enumerate(sifter.blocks[1:], 2)]
    if len(sifter.blocks) > 1:
        table.warnings.append(
            f"The file's {len(sifter.blocks)} blocks were joined without the pauses between them. "
            "A marker shows where each starts."
        )
    channels = _with_kinds(counted.channels(columns, labels, fs_hz), table, options)
    return Recording(tuple(channels), "LabChart text", tuple(markers), tuple(table.warnings))


def _rate_hz(block: _Block) -> float:
    stated = re.fullmatch(r"(\d*[.,]?\d+(?:e[-+]?\d+)?) ?(\S*)", block.cell("Interval"), re.I)
    unit = names.standard_unit(stated[2] or "s") if stated else None
    if not stated or unit not in names.SECONDS_PER or not float(stated[1].replace(",", ".")):
        raise InputError("The LabChart header has no interval such as '0.001 s'. Export it again.")
    return float(f"{1 / float(stated[1].replace(',', '.')) / names.SECONDS_PER[unit]:.9g}")


def _factor(unit: str | None, first_unit: str | None) -> float:
    """A change of range between blocks can change the unit."""
    if unit in names.MICROVOLTS_PER and first_unit in names.MICROVOLTS_PER:
        return names.MICROVOLTS_PER[unit] / names.MICROVOLTS_PER[first_unit]
    if unit != first_unit:
        raise InputError(f"A unit changes from {first_unit} to {unit}. Export one block.")
    return 1.0


def _with_kinds(channels: list[Channel], table: TextTable, options: Options) -> list[Channel]:
    """Any amplifier's output is a voltage, so that means EMG only if no title says EMG."""
    kinds = [names.kind_of(c.name, c.unit) for c in channels]
    guessed = [
        c
        for c, kind in zip(channels, kinds, strict=True)
        if "emg" not in kinds and not kind and c.unit in names.MICROVOLTS_PER
    ]
    channels = [
        replace(c, kind="emg" if c in guessed else kind or "other")
        for c, kind in zip(channels, kinds, strict=True)
    ]
    return channels if options.emg else roles.without_slow_emg(channels, table.warnings)
