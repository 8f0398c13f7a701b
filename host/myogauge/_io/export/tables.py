"""Results as tidy tables: one row for each observation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._core.results import Analysis, Forecast

from .spreadsheet import Row, write_rows

if TYPE_CHECKING:
    from myogauge._methods.fsi.analysis import Fsi
    from myogauge._methods.trunk.model import TrunkModel
    from myogauge._methods.trunk.prediction import TrunkLoad

TableName = Literal["reps", "windows", "summary"]

_POLES = tuple(f"pole{k}_{part}" for k in range(1, 6) for part in ("re", "im"))
COLUMNS = {
    "reps": "set rep start_s end_s duration_s channel unit ea mf_hz dimitrov mean_pole_magnitude "
    f"{' '.join(_POLES)} reps_left reps_left_low reps_left_high flags",
    "windows": "t_s channel unit ea mf_hz fatigue mf_drop quadrant active force "
    "time_left time_left_low time_left_high flags",
    "summary": "channel unit duration_s sets reps final_fatigue final_mf_drop flagged_share "
    "lost_samples",
}


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: Iterator[Row]


def write_csv(
    result: "Analysis | Fsi | TrunkModel | TrunkLoad",
    path: PathLike,
    table: TableName | None = None,
    overwrite: bool = False,
) -> None:
    """Write a result as a tidy table.

    Args:
        table: For an Analysis: "reps", "windows" or "summary". By default, as its task suggests.
    """
    found = of_analysis(result, table) if isinstance(result, Analysis) else _of_other(result)
    write_rows(found.rows, found.columns, path, overwrite)


def of_analysis(analysis: Analysis, name: TableName | None) -> Table:
    name = name or ("reps" if analysis.settings.task == "reps" else "windows")
    if name not in COLUMNS:
        raise InputError(f"The table is '{name}'. Choose from: {', '.join(COLUMNS)}.")
    rows = {"reps": _repetitions, "windows": _windows, "summary": _summary}[name]
    return Table(COLUMNS[name].split(), rows(analysis))


def _repetitions(analysis: Analysis) -> Iterator[Row]:
    for rep in analysis.reps:
        span = {"set": rep.set_number, "rep": rep.number, "duration_s": rep.duration_s, **vars(rep)}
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
            }


def _summary(analysis: Analysis) -> Iterator[Row]:
    for name, windows in analysis.windows.items():
        index, drop = analysis.final_fatigue(name) or (None, None)
        yield {
            "channel": name,
            "unit": analysis.units[name],
            "duration_s": analysis.duration_s,
            "sets": len({rep.set_number for rep in analysis.reps}),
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


def _of_other(result: "Fsi | TrunkModel | TrunkLoad") -> Table:
    from myogauge._methods.fsi.analysis import Fsi
    from myogauge._methods.trunk.model import TrunkModel

    if isinstance(result, Fsi):
        rows = (
            {
                **vars(w),
                "muscle": name,
                "muscle_fsi": w.muscles.get(name),
                "flags": " ".join(w.flags),
            }
            for w in result.windows
            for name in result.fresh.muscles
        )
        return Table(["t_s", "fsi", "kl", "muscle", "muscle_fsi", "flags"], rows)
    if isinstance(result, TrunkModel):
        keys = ["stress_n_cm2", "stress_error_n_cm2", "force_n", "force_error_n", "variation"]
        rows = (
            {"muscle": m.name, "group": m.group}
            | {key: (result.about.get(key) or {}).get(m.name) for key in keys}
            for m in result.muscles
        )
        return Table(["muscle", "group", *keys], rows)
    series = {
        "t_s": result.t_s,
        "compression_n": result.compression_n,
        "shear_n": result.shear_n,
        "co_contraction": result.co_contraction,
        **{f"{name}_nm": values for name, values in result.moments_nm.items()},
        **{f"{name}_measured_nm": values for name, values in result.measured_nm.items()},
        **{f"{name}_n": values for name, values in result.forces_n.items()},
    }
    instants = zip(*(values.tolist() for values in series.values()), strict=True)
    return Table(list(series), (dict(zip(series, each, strict=True)) for each in instants))
