"""Results as tidy tables, for a CSV file or a DataFrame: one row for each observation."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import TYPE_CHECKING

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._core.recording import Floats, Recording
from myogauge._core.results import Analysis
from myogauge._core.study import Outcome, Study
from myogauge_shared.forecasts import Profile

from .analysis_tables import TABLES
from .spreadsheet import Row, write_rows

if TYPE_CHECKING:
    from myogauge._methods.fsi.analysis import Fsi
    from myogauge._methods.trunk.model import TrunkModel
    from myogauge._methods.trunk.prediction import TrunkLoad

# Where a CSV file's header is not the JSON key. None leaves the column out.
_CSV_HEADERS = {"set_number": "set", "number": "rep", "poles": None}


@dataclass(frozen=True)
class Table:
    columns: list[str]
    rows: Iterable[Row]


def table_of(result: object, name: str | None = None) -> Table:
    """By default, the result's first table."""
    tables = _tables_of(result)
    if name is not None and name not in tables:
        raise InputError(f"The table is '{name}'. Choose from: {', '.join(tables)}.")
    return tables[name or next(iter(tables))]()


def write_table(table: Table, path: PathLike, overwrite: bool = False) -> None:
    headers = {key: name for key in table.columns if (name := _CSV_HEADERS.get(key, key))}
    rows = ({name: row.get(key) for key, name in headers.items()} for row in table.rows)
    write_rows(rows, headers.values(), path, overwrite)


def _tables_of(result: object) -> Mapping[str, Callable[[], Table]]:
    if isinstance(result, Analysis):
        is_held = bool(result.sets) and not result.reps
        first = "windows" if result.settings.task == "hold" or is_held else "reps"
        return {name: partial(_of_analysis, result, name) for name in (first, *TABLES)}
    if isinstance(result, Study):
        return {name: partial(_of_study, result, name) for name in ("summary", *TABLES)}
    if isinstance(result, Recording):
        return {"channels": partial(_channels, result), "markers": partial(_markers, result)}
    if isinstance(result, Profile):
        return {"plateaus": partial(_plateaus, result)}
    return _tables_of_method(result)


def _of_analysis(analysis: Analysis, name: str) -> Table:
    columns, rows = TABLES[name]
    return Table(columns.split(), rows(analysis))


def _of_study(study: Study, name: str) -> Table:
    columns, rows = TABLES[name]

    def rows_of(outcome: Outcome) -> Iterator[Row]:
        for row in rows(outcome.analysis) if outcome.analysis else [{}]:
            yield {"file": outcome.file, "person": outcome.person, "error": outcome.error, **row}

    return Table(
        ["file", *columns.split(), "person", "error"],
        (r for o in study.outcomes for r in rows_of(o)),
    )


def _channels(recording: Recording) -> Table:
    columns = ["name", "kind", "unit", "fs_hz", "samples"]
    rows = ((c.name, c.kind, c.unit, c.fs_hz, len(c)) for c in recording.channels)
    return Table(columns, (dict(zip(columns, row, strict=True)) for row in rows))


def _markers(recording: Recording) -> Table:
    return Table(["t_s", "text"], map(asdict, recording.markers))


def _plateaus(profile: Profile) -> Table:
    rows = (
        {"muscle": name, "force": force, "ea": ea, "mf_hz": mf_hz}
        for name, about in profile.about.get("muscles", {}).items()
        for force, ea, mf_hz in about.get("plateaus", ())
    )
    return Table(["muscle", "force", "ea", "mf_hz"], rows)


def _tables_of_method(result: object) -> Mapping[str, Callable[[], Table]]:
    # These bring scipy, which a table of an Analysis does not need.
    from myogauge._methods.forecasting.endurance import BandCheck
    from myogauge._methods.forecasting.strength import Strength
    from myogauge._methods.fsi.analysis import Fsi
    from myogauge._methods.trunk.model import TrunkModel
    from myogauge._methods.trunk.prediction import TrunkLoad

    if isinstance(result, Fsi):
        return {"windows": partial(_fsi_windows, result), "muscles": partial(_fsi_muscles, result)}
    if isinstance(result, TrunkModel):
        return {"muscles": partial(_trunk_muscles, result)}
    if isinstance(result, TrunkLoad):
        return {"series": partial(_trunk_series, result)}
    if isinstance(result, BandCheck):
        keys = ("t_s", "trend", "low", "high", "usual_low", "usual_high")
        series = {key: getattr(result, key) for key in keys}
        return {"series": partial(_of_series, series)}
    if isinstance(result, Strength):
        holds = zip(result.by_trial, result.endurance_s, strict=True)
        rows = [{"mvc": mvc, "endurance_s": endurance_s} for mvc, endurance_s in holds]
        return {"holds": partial(Table, ["mvc", "endurance_s"], rows)}
    raise InputError(f"A {type(result).__name__} has no table. Give the result of an analysis.")


def _fsi_windows(result: "Fsi") -> Table:
    rows = (
        {**vars(w), "muscle": name, "muscle_fsi": w.muscles.get(name), "flags": " ".join(w.flags)}
        for w in result.windows
        for name in result.fresh.muscles
    )
    return Table(["t_s", "fsi", "kl", "muscle", "muscle_fsi", "flags"], rows)


def _fsi_muscles(result: "Fsi") -> Table:
    from myogauge._methods.fsi.evidence import MuscleTrend

    columns = ["muscle", *MuscleTrend.__annotations__]
    return Table(columns, ({"muscle": name, **vars(m)} for name, m in result.muscles.items()))


def _trunk_muscles(model: "TrunkModel") -> Table:
    keys = ["stress_n_cm2", "stress_error_n_cm2", "force_n", "force_error_n", "variation"]
    rows = (
        {"muscle": m.name, "group": m.group}
        | {key: (model.about.get(key) or {}).get(m.name) for key in keys}
        for m in model.muscles
    )
    return Table(["muscle", "group", *keys], rows)


def _trunk_series(load: "TrunkLoad") -> Table:
    least_n, most_n = load.compression_range_n or (load.compression_n, load.compression_n)
    return _of_series(
        {
            "t_s": load.t_s,
            "compression_n": load.compression_n,
            "shear_n": load.shear_n,
            "co_contraction": load.co_contraction,
            **{f"{name}_nm": values for name, values in load.moments_nm.items()},
            **{f"{name}_measured_nm": values for name, values in load.measured_nm.items()},
            **{f"{name}_n": values for name, values in load.forces_n.items()},
            "compression_least_n": least_n,
            "compression_most_n": most_n,
        }
    )


def _of_series(series: Mapping[str, Floats]) -> Table:
    instants = zip(*(values.tolist() for values in series.values()), strict=True)
    return Table(list(series), (dict(zip(series, each, strict=True)) for each in instants))
