"""Correcting a recording's results."""

from collections.abc import Sequence
from typing import Unpack

from myogauge._core.corrections import Correction
from myogauge._core.files import PathLike
from myogauge._core.results import Analysis
from myogauge._io.sources import ReadOptions
from myogauge._session import corrections as correcting

from .analysis import own_analysis
from .checks import public
from .settings import AnySettings

undo_correction = public(correcting.undo_correction)


@public
def correct(
    path: PathLike,
    corrections: Correction | Sequence[Correction],
    settings: AnySettings | None = None,
    **reading: Unpack[ReadOptions],
) -> Analysis:
    """Store corrections beside a recording. Every later analysis, report, export and fit follows.

    Args:
        path: The recording, which is not changed.
        corrections: One or several. All are stored, or none.
        settings: As for ``analyze``.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        The corrected analysis, in which a set whose repetitions changed is judged anew.

    Raises:
        InputError: A correction does not fit the results as they stand.
        OutputError: The recording's folder cannot be written.

    Example:
        >>> myogauge.correct("ben_1.csv", myogauge.Correction("effort", rpe=8)).sets[0].rpe
        8.0
    """
    listed = [corrections] if isinstance(corrections, Correction) else list(corrections)
    return own_analysis(correcting.correct(path, listed, settings, **reading))
