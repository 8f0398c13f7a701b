"""Left against right: two channels of one recording, or two recordings."""

from collections.abc import Iterator, Mapping

from myogauge._core import wording
from myogauge._core.results import Analysis
from myogauge._methods import muscle_tables
from myogauge._methods.muscle_tables import Numbers

from .parts import Section, Table


def table(title: str, left: Numbers, right: Numbers) -> Table:
    headers = ("Measure", "Left", "Right", "Left − right")
    note = f"{wording.LEVEL} {muscle_tables.TERMS} {muscle_tables.SIDES_CAUTION}"
    return Table(title, headers, muscle_tables.side_by_side(left, right), note)


def of_channels(analysis: Analysis) -> Iterator[Table]:
    for names, left, right in muscle_tables.sides_of(analysis):
        yield table(f"Left against right: {names}", left, right)


def of_recordings(named: Mapping[str, Analysis], sides: Mapping[str, str | None]) -> Section:
    """The last recording of each side."""
    last = {sides[label]: label for label in named}
    left, right = named[last["left"]], named[last["right"]]
    muscles = [(name, name) for name in left.units if name in right.units]
    muscles.sort(key=lambda pair: pair[0] != left.leading_channel)
    trust = [
        f"Left is {last['left']}, and right is {last['right']}. Each one's hardest set or hold "
        "is compared, and its doubts are below.",
        "The sides compare only if the task and the load were the same.",
    ]
    if not muscles:
        muscles = [(left.leading_channel, right.leading_channel)]
        trust.append(
            "The recordings name their channels differently. Check that the muscles match."
        )
    pairs = {
        " and ".join(dict.fromkeys(names)): (
            muscle_tables.work_numbers(left, names[0]),
            muscle_tables.work_numbers(right, names[1]),
        )
        for names in muscles
    }
    finding = list(muscle_tables.sides_in_words(*next(iter(pairs.values()))))
    if len(pairs) > 1:
        finding.append(f"The verdicts are those of {muscles[0][0]}.")
    tables = [table(f"Left against right: {names}", *pair) for names, pair in pairs.items()]
    return Section("Left against right", finding, trust, tables, [])
