"""A session's main numbers, and their course from day to day."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from myogauge._core.labels import folded
from myogauge._core.results import Analysis
from myogauge._core.sets import SetChannel, hardest
from myogauge._methods.amplitude import series_of, strongest_second

from .entries import Session


def summary_of(analysis: Analysis) -> dict[str, Any]:
    """The muscles' numbers are those of the hardest set or hold. The leading one's stand on top."""
    sets, result, peaks = analysis.sets, hardest(analysis.sets), strongest_second(analysis)
    channels = {}
    for name, unit in analysis.units.items():
        ea, mf = series_of(analysis, result, name)
        reading = result.channels[name] if result else SetChannel()
        measured = {"mf_hz": mf.mean, "ea": ea.mean, "peak_ea": peaks.get(name), "unit": unit}
        channels[name] = vars(reading) | measured
    leader = result.leading_channel if result else analysis.leading_channel
    return {
        "duration_s": analysis.duration_s,
        "sets": len(sets),
        "reps": len(analysis.reps),
        "most_reps": max((each.reps for each in sets if each.reps), default=None),
        "hold_s": max((each.duration_s for each in sets if not each.reps), default=None),
        "failure": any(each.reached_failure for each in sets),
        "effort": max((each.rpe for each in sets if each.rpe is not None), default=None),
        "corrections": len(analysis.corrections),
        "channel": leader,
        **channels[leader],
        "channels": channels,
    }


def reference_for(
    session: Session, own: Iterable[Session]
) -> tuple[dict[str, float], dict[str, str]]:
    """Each channel's strongest second in that day's reference efforts, and its unit.

    Another day's would not do, nor the other side's: amplitude depends on where the electrodes are.
    """
    peaks: dict[str, float] = {}
    units: dict[str, str] = {}
    for each in own:
        is_same_side = each.side == session.side or not {each.side, session.side} <= {
            "left",
            "right",
        }
        muscles, others = _muscles(session), _muscles(each)
        is_same_place = is_same_side and (muscles == others or not (muscles and others))
        if (
            each.kind == "reference"
            and each.summary
            and is_same_place
            and each.date == session.date
        ):
            for name, channel in each.summary["channels"].items():
                if (channel["peak_ea"] or 0) > peaks.get(name, 0):
                    peaks[name], units[name] = channel["peak_ea"], channel["unit"]
    return peaks, units


def trends_of(own: Sequence[Session]) -> list[dict[str, Any]]:
    """One for each exercise, muscles, side and load. An unnamed exercise is like no other."""
    alike: dict[tuple[Any, ...], list[Session]] = {}
    for each in own:
        if each.kind == "exercise" and each.exercise and each.summary and each.summary["sets"]:
            load = None if each.load is None else (each.load, folded(each.load_unit))
            key = (folded(each.exercise), _muscles(each), each.side, load)
            alike.setdefault(key, []).append(each)
    references = [each for each in own if each.kind == "reference"]
    return [_trend(sessions, references) for sessions in alike.values()]


def _muscles(session: Session) -> frozenset[str]:
    return frozenset(map(folded, session.muscles))


def _trend(sessions: Sequence[Session], references: Sequence[Session]) -> dict[str, Any]:
    """Every day follows the same channel: the one that has led most often."""
    leaders = Counter(
        (each.summary["channel"], each.summary["unit"]) for each in sessions if each.summary
    )
    ((name, unit), _), *_ = leaders.most_common()
    by_date: dict[str, list[Session]] = {}
    for each in sorted(sessions, key=lambda each: each.started_utc):
        by_date.setdefault(each.date, []).append(each)
    days = [
        _day([_point(each, name, unit, references) for each in day]) for day in by_date.values()
    ]
    shared = ("exercise", "muscles", "side", "load", "load_unit")
    return {key: getattr(sessions[0], key) for key in shared} | {
        "channel": name,
        "unit": unit,
        "days": days,
    }


def _point(session: Session, name: str, unit: str, references: Sequence[Session]) -> dict[str, Any]:
    summary: Mapping[str, Any] = session.summary or {}
    if len(summary["channels"]) == 1:  # One electrode is the same muscle under any name.
        name = summary["channel"]
    channel = summary["channels"].get(name, {})
    peaks, units = reference_for(session, references)
    ea = channel.get("ea")
    return {
        "date": session.date,
        "sessions": [session.id],
        "reps": summary["most_reps"],
        "hold_s": summary["hold_s"],
        "effort": summary["effort"],
        **{key: channel.get(key) for key in ("verdict", "level", "mf_drop", "mf_hz")},
        "ea": ea if channel.get("unit") == unit else None,
        "ea_share": ea / peaks[name] if ea and units.get(name) == channel["unit"] else None,
    }


def _day(points: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The day's longest set or hold stands for it, with all of its own numbers."""
    best = max(points, key=lambda each: (each["reps"] or 0, each["hold_s"] or 0))
    return best | {"sessions": [each["sessions"][0] for each in points]}
