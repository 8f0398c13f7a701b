"""Joins the blocks of a recorder that was stopped and started again."""

from collections.abc import Sequence

from myogauge._core.errors import InputError
from myogauge._core.recording import Marker

from . import names


def joined(onsets_s: Sequence[float]) -> tuple[tuple[Marker, ...], tuple[str, ...]]:
    """The markers and the warning for blocks that start at these times."""
    markers = tuple(Marker(t_s, f"Block {k}") for k, t_s in enumerate(onsets_s[1:], 2))
    warning = (
        f"The file's {len(onsets_s)} blocks were joined without the pauses between them. "
        "A marker shows where each starts."
    )
    return markers, (warning,) if markers else ()


def factor(unit: str | None, first_unit: str | None) -> float:
    """What brings a block to the first one's unit, which a change of range can change."""
    ratio = names.ratio(unit, first_unit)
    if ratio is None:
        raise InputError(f"A unit changes from {first_unit} to {unit}. Export one block.")
    return ratio
