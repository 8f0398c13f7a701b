"""What a report is made of. Every string is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from matplotlib.figure import Figure as Canvas


@dataclass(frozen=True)
class Figure:
    """``plot`` knows it by ``name``. ``caption`` says how to read it, and is its alt text."""

    name: str
    title: str
    caption: str
    canvas: Canvas


@dataclass(frozen=True)
class Table:
    """``note`` explains the terms in it."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""


@dataclass(frozen=True)
class Section:
    """One result, in the order of the page.

    Attributes:
        finding: Its first sentence is the headline.
        measures: The numbers to follow from day to day, by label.
        methods: What only a specialist needs, at the end.
    """

    kind: str
    finding: Sequence[str]
    trust: Sequence[str]
    body: Sequence[Figure | Table]
    closing: Sequence[Table]
    measures: dict[str, float | None] = field(default_factory=dict)
    methods: Sequence[Figure | Table] = ()


def settings_table(rows: dict[str, str]) -> Table:
    return Table("Settings", ("Setting", "Value"), list(rows.items()))
