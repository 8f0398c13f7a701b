"""Results as files: fitted models, tables and reports."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from myogauge._core.files import PathLike, check_writable
from myogauge._core.recording import Recording
from myogauge._core.results import Analysis
from myogauge._core.study import Study
from myogauge._io import saving
from myogauge._io.export.tables import table_of, write_table
from myogauge._io.sources import ReadOptions
from myogauge._methods.forecasting.endurance import BandCheck
from myogauge._methods.fsi.analysis import Fsi
from myogauge._methods.trunk.model import TrunkModel
from myogauge._methods.trunk.prediction import TrunkLoad
from myogauge._session.library.history import History
from myogauge._session.offline.choices import Choices
from myogauge._session.offline.reports import by_date, fitted_in, result_of
from myogauge_shared.forecasts import Profile

from .checks import public
from .recordings import RecordingLike, as_recording, each_of, is_path

Reportable = Analysis | Fsi | Profile | TrunkModel | tuple[TrunkModel, TrunkLoad] | RecordingLike

save = public(saving.save)


@public
def write_csv(
    result: Analysis | Study | Fsi | TrunkModel | TrunkLoad | Profile | BandCheck,
    path: PathLike,
    table: str | None = None,
    overwrite: bool = False,
) -> None:
    """Write a result as a tidy table, which a spreadsheet opens without running any of it.

    Args:
        result: Of any analysis.
        path: The file to write.
        table: One of those that the result's class lists. By default, the first that suits.
        overwrite: Whether to replace a file.

    Raises:
        InputError: The result has no such table.
        OutputError: The path is taken, or cannot be written.

    Example:
        >>> myogauge.write_csv(myogauge.analyze("set.csv"), "reps.csv")
    """
    write_table(table_of(result, table), path, overwrite)


@public
def report(
    results: Reportable | Study | History | list[PathLike] | Mapping[str, Reportable | list[Fsi]],
    path: PathLike,
    *,
    note: str | None = None,
    overwrite: bool = False,
    sides: Sequence[str] | None = None,
    **reading: Unpack[ReadOptions],
) -> None:
    """Write an HTML page with the finding, how far to trust it, and the figures.

    Args:
        results: A result, or a recording to analyse. A trunk task is the pair of its model and
            its load. Up to 60 show the change from day to day: a ``Study``, a folder, a list of
            files, or a dict in order of time, by a label such as the date. Lists of glove
            trials in a dict, as for ``compare``, are compared as conditions. Or a person's
            ``Library.history``.
        path: The page to write.
        note: Your own words, shown under the finding.
        overwrite: Whether to replace a file.
        sides: "left" or "right" for each result, to compare the two. By default, a word in each
            one's label or file name says which.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Raises:
        InputError: Something cannot be reported, or there are too many.
        OutputError: The path is taken, or cannot be written.

    Example:
        >>> myogauge.report(myogauge.analyze("set.csv"), "set.html", note="Left arm, 10 kg")
    """
    from myogauge._views import report as page  # It brings matplotlib.

    check_writable(path, overwrite)
    if isinstance(results, History):
        page.report(results, path, note=note, overwrite=overwrite)
        return
    named: Mapping[str, Any]
    files: list[Path] = []
    if isinstance(results, Study):
        files = list(map(Path, results.analyses))
        named = by_date(files, list(results.analyses.values()))
    elif is_path(results) or (isinstance(results, list) and all(map(is_path, results))):
        files = each_of(results)
        page.check_count(len(files))
        named = by_date(files, files)
    else:
        named = results if isinstance(results, Mapping) else {"": results}
    page.check_count(len(named))
    if sides is not None and files:
        page.check_sides(sides, len(files))
        sides = list(by_date(files, sides).values())
    finished = {label: _finished(each, reading) for label, each in named.items()}
    page.report(finished, path, note=note, overwrite=overwrite, sides=sides)


def _finished(given: Any, reading: ReadOptions) -> Any:
    """A recording is analysed. Of anything else, the report says whether it takes it."""
    if is_path(given):
        file = Path(given)
        return fitted_in(file) or result_of(as_recording(file, **reading), str(file), Choices())
    if isinstance(given, Recording) or hasattr(given, "__array__"):
        return result_of(as_recording(given, **reading), "The recording", Choices())
    return given
