"""Each muscle's amplitude and median frequency in the terminal, and left against right."""

from collections.abc import Iterator, Mapping, Sequence

from rich.console import RenderableType
from rich.text import Text

from myogauge._core.results import Analysis
from myogauge._core.sets import hardest
from myogauge._methods import muscle_tables
from myogauge._methods.amplitude import numbers_of
from myogauge._methods.muscle_tables import Numbers

from . import output
from .output import plain

_SHOWN_WITH_THE_FINDING = ("verdict", "level", "mf_drop")


def slopes(analysis: Analysis) -> Iterator[RenderableType]:
    if not (result := hardest(analysis.sets)):
        return
    rows: list[Numbers] = [
        vars(numbers_of(analysis, result, name)) | dict.fromkeys(_SHOWN_WITH_THE_FINDING)
        for name in analysis.units
    ]
    if columns := muscle_tables.columns_of(rows):
        which = f" in number {result.number}" if len(analysis.sets) > 1 else ""
        yield Text(f"Amplitude and median frequency{which}", "bold")
        yield table_of({"Channel": list(analysis.units)} | columns)
        yield Text("A slope is along a straight line, in % of where the line starts.", "dim")
        if analysis.reference_ea:
            yield Text(muscle_tables.REFERENCE, "dim")


def sides(analysis: Analysis) -> Iterator[RenderableType]:
    pairs = list(muscle_tables.sides_of(analysis))
    for names, left, right in pairs:
        yield from side_by_side(names, left, right)
    if pairs:
        yield Text(muscle_tables.SIDES_CAUTION, "dim")


def side_by_side(title: str, left: Numbers, right: Numbers) -> Iterator[RenderableType]:
    table = output.table("Measure", "Left", "Right", "Left - right", numbers=(1, 2, 3))
    for row in muscle_tables.side_by_side(left, right):
        table.add_row(*map(plain, row))
    yield Text(f"Left against right: {plain(title)}", "bold")
    yield table


def table_of(columns: Mapping[str, Sequence[str]]) -> RenderableType:
    headers = (header.replace(" (", "\n(") for header in columns)
    table = output.table(*headers, numbers=range(1, len(columns)))
    for row in zip(*columns.values(), strict=True):
        table.add_row(*map(plain, row))
    return table
