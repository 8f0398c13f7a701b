"""A person's exercises from day to day, and their left against their right."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from myogauge._core import wording
from myogauge._methods import muscle_tables
from myogauge._session.library.history import History, Trend, both_sides, title_of

from . import sides
from .drawing import BLUE, GREY, ORANGE, finish, floats, line, panels
from .parts import Figure, Section, Table

_DRAWN = {
    "reps": ("Repetitions", 1),
    "hold_s": ("Hold (s)", 1),
    "level": ("Fatigue level", 1),
    "mf_drop": ("Fall of MF (%)", 100),
    "ea_share": ("EA (% of ref.)", 100),
}
_STYLES = {"left": ("o-", BLUE), "right": ("s--", ORANGE), "both": ("D:", GREY), "": ("^-.", GREY)}
_MOST_DATES = 4
_TRUST = (
    "Only sessions with the same exercise, muscles, side and load are compared. Of a day's "
    "sessions, the one with the most repetitions or the longest hold is shown.",
    "No test says whether a change is more than chance. Each session's own report has its doubts.",
)


def of_history(history: History) -> Iterator[Section]:
    if not history.trends:
        finding = [f"{history.name} has no exercise to follow yet."]
        trust = ["A session counts once it has the name of an exercise, and a set or hold."]
        yield Section("History", finding, trust, [], [])
    for trends in sorted(history.exercises, key=_day_count, reverse=True):
        finding = [f"{history.name}: {title_of(trends[0])}", *map(_change, trends)]
        body: list[Figure | Table] = [_figure(trends)] if _day_count(trends) > 1 else []
        if pair := both_sides(trends):
            dates = " and ".join(dict.fromkeys(day["date"] for day in pair))
            finding += [f"The sides compare on {dates}.", *muscle_tables.sides_in_words(*pair)]
            body.append(sides.table(f"Left against right, {dates}", *pair))
        kind = "History of sets" if trends[0]["kind"] == "reps" else "History of holds"
        yield Section(kind, finding, _TRUST, [*body, *map(_table, trends)], [])


def _day_count(trends: Sequence[Trend]) -> int:
    return len({day["date"] for trend in trends for day in trend["days"]})


def _change(trend: Trend) -> str:
    side = f"{trend['side'].capitalize()}: " if trend["side"] else ""
    key, what = ("reps", "repetitions") if trend["kind"] == "reps" else ("hold_s", "seconds held")
    first, last = (
        f"{day[key]:.0f} on {day['date']}" for day in (trend["days"][0], trend["days"][-1])
    )
    change = f"went from {first} to {last}" if len(trend["days"]) > 1 else f"were {first}"
    return f"{side}{what if side else what.capitalize()} {change}."


def _figure(trends: Sequence[Trend]) -> Figure:
    days = [day for trend in trends for day in trend["days"]]
    known = [key for key in _DRAWN if any(day[key] is not None for day in days)]
    drawn = panels(len(known), columns=1, height_in=1.4)
    for axes, key in zip(drawn, known, strict=True):
        quantity, scale = _DRAWN[key]
        for trend in trends:
            values = scale * floats([day[key] for day in trend["days"]])
            style = _STYLES[trend["side"]] if len(trends) > 1 else ("o-", BLUE)
            name = trend["side"].capitalize() or ("No side given" if len(trends) > 1 else None)
            line(
                axes,
                list(map(_ordinal, trend["days"])),
                values,
                *style,
                label=name,
            )
        low, high = axes.get_ylim()
        axes.set(ylabel=quantity, ylim=(min(low, 0), high + 0.1 * abs(high)))
        axes.locator_params(axis="y", integer=key == "reps")
        _date_along(axes, sorted(set(map(_ordinal, days))))
    caption = f"{wording.LEVEL} MF is the signal's median frequency, which falls as a muscle tires."
    if "ea_share" in known:
        caption += f" EA is its amplitude. {muscle_tables.REFERENCE}"
    return finish(drawn, "days", "From day to day", caption)


def _ordinal(day: Mapping[str, Any]) -> int:
    return date.fromisoformat(day["date"]).toordinal()


def _date_along(axes: Any, ordinals: Sequence[int]) -> None:
    first, last = ordinals[0], ordinals[-1]
    ticks = range(first, last + 1, max(-((first - last) // (_MOST_DATES - 1)), 1))
    axes.set_xticks(ticks, [date.fromordinal(each).isoformat() for each in ticks])
    margin = 0.5 + (last - first) / 12
    axes.set_xlim(first - margin, last + margin)


def _table(trend: Trend) -> Table:
    columns = {"Date": [day["date"] for day in trend["days"]]}
    columns |= muscle_tables.columns_of(trend["days"])
    title = ", ".join(filter(None, ("Each day", trend["side"]))) + f": {trend['channel']}"
    note = f"{wording.LEVEL} {muscle_tables.TERMS} Between days, EA compares only as a share."
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)), note)
