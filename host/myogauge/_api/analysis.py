"""Repetitions and fatigue, in one recording or in a whole study."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._core.results import Analysis
from myogauge._core.study import Outcome, Study
from myogauge._io.log.samples import log_of
from myogauge._io.sources import ReadOptions
from myogauge._methods.amplitude import with_reference
from myogauge._methods.analysis import Progress
from myogauge._session.offline.analysis import (
    analyze_each,
    analyze_recording,
    reference_from,
    with_outlines,
)

from .checks import public
from .messages import for_programs
from .recordings import RecordingLike, as_recording, each_of, files_of, is_path
from .settings import AnySettings, own_settings


@public
def analyze(
    recording: RecordingLike,
    settings: AnySettings | None = None,
    progress: Progress | None = None,
    *,
    reference: RecordingLike | Iterable[RecordingLike] | None = None,
    **reading: Unpack[ReadOptions],
) -> Analysis:
    """Find the sets and holds, their fatigue, and the repetitions and forecasts of a recording.

    This is the source that runs on the wearable, so the results are the wearable's. A log whose
    samples hold less than the wearable saw gives the wearable's stored results.

    Args:
        recording: Anything that ``as_recording`` takes. A profile uses its first force channel.
        settings: The task, band and mains frequency, and any model or profile. By default, those
            that a log was recorded with, or else ``Settings()``.
        progress: Called now and then with the fraction done.
        reference: A maximal or standard effort with the same electrodes, or a list of them.
            Tables and reports then give amplitude as a share of its strongest second.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        The sets and holds, the repetitions, and each channel's windows.

    Raises:
        InputError: There is no EMG; it is too short, too slow or on too many channels; or the
            settings do not suit it.

    Example:
        >>> analysis = myogauge.analyze("set.csv", myogauge.Settings(model="biceps-curl"))
        >>> len(analysis.reps)
        10
    """
    if isinstance(recording, list | tuple) and any(map(is_path, recording)):
        raise InputError("`analyze` takes one recording. For several, use `analyze_study`.")
    try:
        signals = as_recording(recording, **reading)
    except InputError as error:
        if isinstance(recording, str | os.PathLike) and os.path.isdir(recording):
            raise InputError(f"{error} For all of its files, use `analyze_study`.") from None
        raise
    analysis, log = analyze_recording(signals, settings, progress), log_of(signals)
    if log and (profile := log.header.settings.profile) and not analysis.settings.profile:
        note = f"The log's profile '{profile.name}' was not used. To use it, give no settings."
        analysis = replace(analysis, warnings=(*analysis.warnings, note))
    if reference is not None:
        efforts = (as_recording(each, **reading) for each in each_of(reference))
        analysis = with_reference(analysis, reference_from(efforts, analysis.settings))
    return own_analysis(with_outlines(analysis, signals))


@public
def analyze_study(
    files: PathLike | Iterable[PathLike],
    settings: AnySettings | None = None,
    *,
    workers: int = 0,
    labels: PathLike | None = None,
    **reading: Unpack[ReadOptions],
) -> Study:
    """Analyse many files. One that fails is noted, and the others are still analysed.

    Args:
        files: A folder, or a list of files and folders: up to 10,000 recordings.
        settings: As for ``analyze``.
        workers: How many further processes share the work. A script that asks for any must start
            under ``if __name__ == "__main__":``.
        labels: A table with the columns ``file`` and ``person``. Without it, a file's name starts
            with its person, as in anna_set3.csv.
        **reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``as_recording``.

    Returns:
        Each file's analysis or error.

    Raises:
        InputError: There are no files, or too many.

    Example:
        >>> study = myogauge.analyze_study(["anna_1.csv", "anna_2.csv"])
        >>> study.to_frame()["reps"].tolist()
        [9, 11]
    """
    if workers < 0 or workers % 1:
        raise InputError(f"`workers` is {workers}. Give a whole number from 0 up.")
    table = Path(labels) if labels else None
    recordings = [
        each for each in files_of(files) if not table or each.resolve() != table.resolve()
    ]
    outcomes = analyze_each(recordings, settings, reading, int(workers), table)
    return Study(tuple(map(_own_outcome, outcomes)))


def own_analysis(analysis: Analysis) -> Analysis:
    return replace(analysis, settings=own_settings(analysis.settings))


def _own_outcome(outcome: Outcome) -> Outcome:
    if outcome.analysis:
        return replace(outcome, analysis=own_analysis(outcome.analysis))
    return replace(outcome, error=for_programs(outcome.error or ""))
