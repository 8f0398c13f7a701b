"""A muscle's numbers in words, alone and left against right, the same in every view."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from myogauge._core import wording
from myogauge._core.results import Analysis
from myogauge._core.sets import hardest
from myogauge._core.sides import left_and_right
from myogauge._methods.amplitude import numbers_of

# The fields of MuscleNumbers, and where the work itself is compared, "reps" and "hold_s".
Numbers = Mapping[str, Any]

TERMS = (
    "EA (electrical activity) is the signal's RMS amplitude, and MF its median frequency. A slope "
    "is the change per second along a straight line, in % of where the line starts."
)
REFERENCE = "The reference is the strongest second of the maximal or standard effort."
SIDES_CAUTION = (
    "EA depends on the skin and the electrodes, so the sides compare only as shares of a reference "
    "effort. No test says whether a difference is more than chance."
)


@dataclass(frozen=True)
class _Measure:
    key: str
    label: str
    decimals: int = 0
    scale: float = 1
    signed: bool = False

    def cell(self, value: float | None) -> str:
        if value is None:
            return wording.UNKNOWN
        sign = "+" if self.signed else ""
        return f"{self.scale * value:{sign}z.{self.decimals}f}"

    def difference(self, one: float, other: float) -> str:
        """Of the rounded values, so that it adds up on the page."""
        return f"{float(self.cell(one)) - float(self.cell(other)):+z.{self.decimals}f}"


_MEASURES = (
    _Measure("reps", "Repetitions"),
    _Measure("hold_s", "Hold (s)"),
    _Measure("verdict", "Verdict"),
    _Measure("level", "Level", 2),
    _Measure("mf_drop", "Fall of MF (%)", scale=100),
    _Measure("mf_hz", "Mean MF (Hz)"),
    _Measure("mf_relative_slope_per_s", "MF slope (%/s)", 2, 100, signed=True),
    _Measure("ea", "Mean EA"),
    _Measure("ea_share", "EA (% of reference)", scale=100),
    _Measure("ea_relative_slope_per_s", "EA slope (%/s)", 2, 100, signed=True),
    _Measure("effort", "Effort (0-10)"),
)
_WORDED: Mapping[str, Callable[[Numbers], str]] = {
    "verdict": lambda numbers: wording.VERDICTS[numbers["verdict"]],
    "ea": lambda numbers: f"{wording.amplitude(numbers['ea'])} {wording.unit(numbers['unit'])}",
    "effort": lambda numbers: f"{numbers['effort']:g}",
}


def columns_of(rows: Sequence[Numbers]) -> dict[str, list[str]]:
    """By label. A measure that no row has is left out."""
    return {each.label: [_cell(each, row) for row in rows] for each in _known(rows)}


def side_by_side(left: Numbers, right: Numbers) -> list[list[str]]:
    """For each measure: its label, left, right, and left less right."""
    rows = []
    for each in _known([left, right]):
        values = left.get(each.key), right.get(each.key)
        difference = ""
        if each.key not in _WORDED and values[0] is not None and values[1] is not None:
            difference = each.difference(values[0], values[1])
        rows.append([each.label, _cell(each, left), _cell(each, right), difference])
    return rows


def share_in_words(share: float | None) -> list[str]:
    """Nothing without a reference effort."""
    return (
        [f"Mean amplitude was {wording.percent(share)} of the reference effort's."] if share else []
    )


def sides_in_words(left: Numbers, right: Numbers) -> Iterator[str]:
    yield f"Left: {_in_words(left)}. Right: {_in_words(right)}."
    for key, what in (
        ("reps", "count"),
        ("hold_s", "hold time"),
        ("ea_share", "share of its reference"),
    ):
        if left.get(key) and right.get(key):
            yield f"The left's {what} is {wording.percent(left[key] / right[key])} of the right's."


def sides_of(analysis: Analysis) -> Iterator[tuple[str, Numbers, Numbers]]:
    """Each pair of channels' names, and their numbers in the hardest set or hold."""
    if result := hardest(analysis.sets):
        for pair in left_and_right(list(analysis.units)):
            left, right = (vars(numbers_of(analysis, result, name)) for name in pair)
            yield " and ".join(pair), left, right


def work_numbers(analysis: Analysis, name: str) -> Numbers:
    """The hardest set or hold, and one muscle in it."""
    result = hardest(analysis.sets)
    return {
        "reps": result.reps or None if result else None,
        "hold_s": result.duration_s if result and not result.reps else None,
        "effort": result and result.rpe,
        **vars(numbers_of(analysis, result, name)),
    }


def _known(rows: Sequence[Numbers]) -> list[_Measure]:
    return [each for each in _MEASURES if any(row.get(each.key) is not None for row in rows)]


def _cell(measure: _Measure, numbers: Numbers) -> str:
    value = numbers.get(measure.key)
    if value is not None and measure.key in _WORDED:
        return _WORDED[measure.key](numbers).strip()
    return measure.cell(value)


def _in_words(numbers: Numbers) -> str:
    parts = []
    if numbers.get("reps"):
        parts.append(wording.count(numbers["reps"], "repetition"))
    elif numbers.get("hold_s"):
        parts.append(f"a hold of {numbers['hold_s']:.0f} s")
    if numbers.get("level") is None:
        return ", ".join([*parts, "fatigue is undecided"])
    return ", ".join(
        [*parts, wording.VERDICTS[numbers["verdict"]], f"level {numbers['level']:.2f}"]
    )
