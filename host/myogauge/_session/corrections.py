"""Making and undoing corrections. Whoever reads the recording afterwards gets them with it."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

from myogauge._core.corrections import Correction, load_corrections, save_corrections
from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._core.labels import find_channel
from myogauge._core.locks import check_unlocked
from myogauge._core.results import Analysis
from myogauge._io.readers import main_file, read
from myogauge._io.sources import ReadOptions
from myogauge._methods.corrections import corrected
from myogauge._methods.review import Review
from myogauge_shared.settings import Settings

from .offline.analysis import analyze_kept_part, with_outlines
from .offline.choices import Choices

_ROUNDING_S = 0.051


def correct(
    path: PathLike,
    corrections: list[Correction],
    chosen: Choices | Settings | None = None,
    **reading: Unpack[ReadOptions],
) -> Analysis:
    """All are stored, or none. Each is checked against the results as they then stand."""
    file, recording = main_file(Path(path)), read(path, **reading)
    check_unlocked(file)
    stored, uncorrected = list(load_corrections(file)), None

    def analysis() -> Analysis:
        nonlocal uncorrected
        whole = replace(recording, corrections=tuple(stored))
        uncorrected = uncorrected or analyze_kept_part(whole, chosen)
        return corrected(uncorrected, stored)

    for each in corrections:
        if each.kind not in ("trim", "leave_out"):
            stored.append(_checked(each, analysis()))
            continue
        if each.channel is not None:
            each = replace(
                each, channel=find_channel(recording.emg, each.channel, "The channel").name
            )
        stored.append(each)
        uncorrected = None
    result = analysis()
    save_corrections(file, stored)
    return with_outlines(result, recording)


def undo_correction(path: PathLike, number: int | None = None) -> Correction:
    """Take back one of a recording's corrections.

    Args:
        path: The recording.
        number: Its place in ``Recording.corrections``, counted from 1. By default, the last.

    Returns:
        The correction that was taken back.

    Raises:
        InputError: There is no such correction.

    Example:
        >>> analysis = myogauge.correct("ben_2.csv", myogauge.Correction("trim", 2, 30))
        >>> myogauge.undo_correction("ben_2.csv").kind
        'trim'
    """
    file = main_file(Path(path))
    corrections = list(load_corrections(file))
    if not corrections:
        raise InputError(f"'{path}' has no corrections to undo. Check the name.")
    if number is not None and number not in range(1, len(corrections) + 1):
        raise InputError(f"'{path}' has no correction {number}. Give 1 to {len(corrections)}.")
    undone = corrections.pop(-1 if number is None else int(number) - 1)
    save_corrections(file, corrections)
    return undone


def _within_its_repetition(removal: Correction, analysis: Analysis) -> Correction:
    """Tables round a repetition's start, perhaps to a moment before it."""
    for rep in analysis.reps:
        if abs(rep.start_s - (removal.start_s or 0)) <= _ROUNDING_S:
            return replace(removal, start_s=round((rep.start_s + rep.end_s) / 2, 2))
    return removal


def _checked(correction: Correction, analysis: Analysis) -> Correction:
    """A note on the last set is tied to that set, whatever is added or trimmed later."""
    review = Review(analysis)
    if correction.start_s is not None and not review.covers(correction.start_s):
        raise InputError(
            f"{correction.start_s:g} s is outside the recording or its trim. Give a time from "
            f"{analysis.start_s:g} to {analysis.start_s + analysis.duration_s:.1f} s."
        )
    if correction.kind == "remove_rep":
        correction = _within_its_repetition(correction, analysis)
    review.apply(correction)
    if correction.start_s is None:
        last = analysis.sets[-1]
        return replace(correction, start_s=round((last.start_s + last.end_s) / 2, 1))
    return correction
