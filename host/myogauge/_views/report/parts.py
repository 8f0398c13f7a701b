"""What a report is made of. Every string is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Figure:
    """``caption`` says how to read it, and is its alternative text too."""

    title: str
    caption: str
    svg: bytes


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Section:
    """One result, in the order of the page.

    Attributes:
        finding: Its first sentence is the headline.
        measures: The numbers to follow from day to day, by label.
    """

    kind: str
    finding: Sequence[str]
    trust: Sequence[str]
    body: Sequence[Figure | Table]
    closing: Sequence[Table]
    measures: dict[str, float | None] = field(default_factory=dict)


def settings_table(rows: dict[str, str]) -> Table:
    return Table("Settings", ("Setting", "Value"), list(rows.items()))
