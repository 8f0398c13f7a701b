"""The tables of an Analysis. Each has a row for every channel."""

from collections.abc import Callable, Iterator

from myogauge._core.results import Analysis, Forecast, is_added
from myogauge._core.sets import hardest
from myogauge._methods.amplitude import numbers_of, share_of

from .spreadsheet import Row

_POLES = tuple(f"pole{k}_{part}" for k in range(1, 6) for part in ("re", "im"))
_MUSCLE = "mf_hz mf_slope_hz_per_s mf_relative_slope_per_s ea ea_relative_slope_per_s ea_share"


def _repetitions(analysis: Analysis) -> Iterator[Row]:
    for rep in analysis.reps:
        span = {**vars(rep), "duration_s": rep.duration_s}
        for name, measured in rep.channels.items():
            parts = [part for pole in measured.poles or () for part in pole]
            yield {
                **span,
                **vars(measured),
                **dict(zip(_POLES, parts, strict=False)),
                **_forecast("reps_left", rep.reps_left),
                "channel": name,
                "unit": analysis.units[name],
                "flags": " ".join(measured.flags),
                "ea_share": share_of(analysis, name, measured.ea),
                "added": is_added(analysis, rep),
            }


def _windows(analysis: Analysis) -> Iterator[Row]:
    for name, windows in analysis.windows.items():
        for window in windows:
            yield {
                **vars(window),
                **_forecast("time_left", window.time_left),
                "channel": name,
                "unit": analysis.units[name],
                "flags": " ".join(window.flags),
                "ea_share": share_of(analysis, name, window.ea),
            }


def _sets(analysis: Analysis) -> Iterator[Row]:
    for result in analysis.sets:
        span = {**vars(result), "set_number": result.number, "duration_s": result.duration_s}
        for name in result.channels:
            yield {**span, **vars(numbers_of(analysis, result, name)), "channel": name}


def _summary(analysis: Analysis) -> Iterator[Row]:
    result = hardest(analysis.sets)
    for name, windows in analysis.windows.items():
        index, drop = analysis.final_fatigue(name) or (None, None)
        yield {
            "channel": name,
            "duration_s": analysis.duration_s,
            "sets": len(analysis.sets),
            **vars(numbers_of(analysis, result, name)),
            "hold_s": max(
                (each.duration_s for each in analysis.sets if not each.reps), default=None
            ),
            "reached_failure": result and result.reached_failure,
            "rpe": result and result.rpe,
            "corrections": " ".join(map(str, analysis.corrections)),
            "reps": len(analysis.reps),
            "final_fatigue": index,
            "final_mf_drop": drop,
            "flagged_share": sum(bool(w.flags) for w in windows) / len(windows)
            if windows
            else None,
            "lost_samples": analysis.lost_samples,
        }


def _forecast(name: str, left: Forecast | None) -> Row:
    values = (left.value, left.low, left.high) if left else (None, None, None)
    return dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))


# By name: the columns, and what makes the rows.
TABLES: dict[str, tuple[str, Callable[[Analysis], Iterator[Row]]]] = {
    "reps": (
        "set_number number start_s end_s duration_s channel unit ea mf_hz dimitrov "
        f"mean_pole_magnitude poles {' '.join(_POLES)} "
        "reps_left reps_left_low reps_left_high flags ea_share added",
        _repetitions,
    ),
    "windows": (
        "t_s channel unit ea mf_hz fatigue mf_drop quadrant active force "
        "time_left time_left_low time_left_high flags relative_heart_rate ea_share",
        _windows,
    ),
    "sets": (
        "set_number kind start_s end_s duration_s reps channel verdict level mf_drop "
        f"unit {_MUSCLE} reached_failure rpe",
        _sets,
    ),
    "summary": (
        "channel unit duration_s sets reps final_fatigue final_mf_drop flagged_share lost_samples "
        f"verdict level mf_drop hold_s {_MUSCLE} reached_failure rpe corrections",
        _summary,
    ),
}
