"""A session's main numbers, and their course from day to day."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from myogauge._core.labels import folded
from myogauge._core.results import Analysis
from myogauge._core.sets import hardest
from myogauge._methods.amplitude import Reference, reference_of
from myogauge._methods.muscle_tables import Numbers, work_numbers

from .entries import Session

Trend = Mapping[str, Any]

_SHARED = ("exercise", "muscles", "side", "load", "load_unit")
_OF_THE_WORK = ("reps", "hold_s", "effort")


@dataclass(frozen=True)
class History:
    name: str
    trends: Sequence[Trend]

    @property
    def exercises(self) -> list[list[Trend]]:
        """The trends that differ only in their side."""
        grouped: dict[Hashable, list[Trend]] = {}
        for trend in self.trends:
            grouped.setdefault((_task_of(trend), trend["kind"]), []).append(trend)
        return [sorted(each, key=lambda trend: trend["side"]) for each in grouped.values()]

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))


def summary_of(analysis: Analysis) -> dict[str, Any]:
    """The channels' numbers are of the hardest set or hold. The leading one's stand on top too."""
    sets, result, peaks = analysis.sets, hardest(analysis.sets), reference_of([analysis])
    channels = {
        name: {
            **work_numbers(analysis, name),
            "ea_share": None,  # A reference effort may yet be added, or deleted.
            "peak_ea": peaks[name][0] if name in peaks else None,
        }
        for name in analysis.units
    }
    leader = result.leading_channel if result else analysis.leading_channel
    return channels[leader] | {
        "duration_s": analysis.duration_s,
        "sets": len(sets),
        "reps": len(analysis.reps),
        "most_reps": max((each.reps for each in sets if each.reps), default=None),
        "hold_s": max((each.duration_s for each in sets if not each.reps), default=None),
        "failure": any(each.reached_failure for each in sets),
        "effort": max((each.rpe for each in sets if each.rpe is not None), default=None),
        "corrections": len(analysis.corrections),
        "channel": leader,
        "channels": channels,
    }


def reference_for(session: Session, own: Iterable[Session]) -> Reference:
    """Each channel's strongest second in that day's reference efforts.

    Another day's would not do, nor the other side's: amplitude depends on where the electrodes are.
    """
    strongest: dict[str, tuple[float, str]] = {}
    for each in own:
        if each.kind == "reference" and each.summary and _has_same_electrodes(each, session):
            for name, channel in each.summary["channels"].items():
                if (channel["peak_ea"] or 0) > strongest.get(name, (0,))[0]:
                    strongest[name] = (channel["peak_ea"], channel["unit"])
    return strongest


def trends_of(own: Sequence[Session]) -> list[dict[str, Any]]:
    """One for each exercise, muscles, side and load, and for sets apart from holds.

    An unnamed exercise is like no other.
    """
    alike: dict[Hashable, list[Session]] = {}
    for each in own:
        if each.kind == "exercise" and each.exercise and each.summary and each.summary["sets"]:
            alike.setdefault((_task_of(vars(each)), each.side, _kind_of(each)), []).append(each)
    references = [each for each in own if each.kind == "reference"]
    return [_trend(sessions, references) for sessions in alike.values()]


def both_sides(trends: Sequence[Trend]) -> tuple[Numbers, Numbers] | None:
    """Of one exercise: the last day that has both sides, or else each side's own last day."""
    days = {trend["side"]: {day["date"]: day for day in trend["days"]} for trend in trends}
    if "left" not in days or "right" not in days:
        return None
    left, right = days["left"], days["right"]
    shared = left.keys() & right.keys()
    return left[max(shared or left)], right[max(shared or right)]


def title_of(trend: Trend) -> str:
    """Such as "curl (biceps), 10 kg"."""
    muscles = f" ({', '.join(trend['muscles'])})" if trend["muscles"] else ""
    load = "" if trend["load"] is None else f", {trend['load']:g} {trend['load_unit']}".rstrip()
    return f"{trend['exercise']}{muscles}{load}"


def _kind_of(session: Session) -> str:
    """That of its hardest set or hold."""
    summary: Mapping[str, Any] = session.summary or {}
    return "reps" if summary["channels"][summary["channel"]]["reps"] else "hold"


def _task_of(details: Mapping[str, Any]) -> Hashable:
    load = None if details["load"] is None else (details["load"], folded(details["load_unit"]))
    return folded(details["exercise"]), frozenset(map(folded, details["muscles"])), load


def _has_same_electrodes(one: Session, other: Session) -> bool:
    """What was not said is taken to agree."""
    muscles = [frozenset(map(folded, each.muscles)) for each in (one, other)]
    return (
        one.date == other.date
        and {one.side, other.side} != {"left", "right"}
        and (muscles[0] == muscles[1] or not all(muscles))
    )


def _trend(sessions: Sequence[Session], references: Sequence[Session]) -> dict[str, Any]:
    """Every day follows the same channel: the one that has led most often."""
    leaders = Counter((s.summary["channel"], s.summary["unit"]) for s in sessions if s.summary)
    ((name, unit), _), *_ = leaders.most_common()
    by_date: dict[str, list[dict[str, Any]]] = {}
    for each in sorted(sessions, key=lambda each: each.started_utc):
        by_date.setdefault(each.date, []).append(_point(each, name, unit, references))
    shared = {key: getattr(sessions[0], key) for key in _SHARED} | {"kind": _kind_of(sessions[0])}
    return shared | {"channel": name, "unit": unit, "days": list(map(_day, by_date.values()))}


def _point(session: Session, name: str, unit: str, references: Sequence[Session]) -> dict[str, Any]:
    summary: Mapping[str, Any] = session.summary or {}
    channels = summary["channels"]
    if len(channels) == 1 and not summary["corrections"]:
        name = summary["channel"]  # A lone electrode is the same muscle under any name.
    leading = channels[summary["channel"]]
    numbers = channels.get(name) or dict.fromkeys(leading) | {k: leading[k] for k in _OF_THE_WORK}
    ea, (peak, peak_unit) = numbers["ea"], reference_for(session, references).get(name, (0, ""))
    return {"date": session.date, "sessions": [session.id], **numbers} | {
        "ea": ea if numbers["unit"] == unit else None,
        "ea_share": ea / peak if ea and peak and peak_unit == numbers["unit"] else None,
    }


def _day(points: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The session with the most repetitions, or the longest hold, stands for the day."""
    best = max(points, key=lambda each: (each["reps"] or 0, each["hold_s"] or 0))
    return best | {"sessions": [each["sessions"][0] for each in points]}
