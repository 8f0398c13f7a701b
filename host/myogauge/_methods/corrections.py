"""How a person's corrections change a recording and its results."""

from collections.abc import Sequence
from dataclasses import replace

from myogauge._core.corrections import Correction
from myogauge._core.errors import InputError
from myogauge._core.recording import Marker, Recording
from myogauge._core.results import Analysis
from myogauge._methods.count_doubts import count_doubts
from myogauge._methods.rep_limits import why_withheld
from myogauge._methods.review import Review, summary_of


def kept_part(
    recording: Recording, span_s: tuple[float, float] | None = None
) -> tuple[Recording, float]:
    """What is left by its trim, its left-out channels and ``span_s``, and the second it starts."""
    others = (each for each in recording.corrections if each.kind not in ("trim", "leave_out"))
    part = replace(kept_channels(recording), corrections=tuple(others))
    span_s = kept_span(recording.corrections, span_s)
    return (part.crop(*span_s), span_s[0]) if span_s else (part, 0.0)


def kept_channels(recording: Recording) -> Recording:
    left_out = {each.channel for each in recording.corrections}
    part = replace(
        recording, channels=tuple(c for c in recording.channels if c.name not in left_out)
    )
    if recording.emg and not part.emg:
        raise InputError("The corrections leave out every EMG channel. Keep at least one.")
    return part


def kept_span(
    corrections: Sequence[Correction], span_s: tuple[float, float] | None = None
) -> tuple[float, float] | None:
    """A later trim replaces an earlier one, so that it can widen it."""
    trims = [
        (each.start_s or 0.0, each.end_s or 0.0) for each in corrections if each.kind == "trim"
    ]
    if not (trims and span_s):
        return trims[-1] if trims else span_s
    start_s, end_s = max(trims[-1][0], span_s[0]), min(trims[-1][1], span_s[1])
    if start_s >= end_s:
        raise InputError(
            f"The recording is trimmed to {trims[-1][0]:g}-{trims[-1][1]:g} s. "
            "Give a --span within that, or undo the trim."
        )
    return start_s, end_s


def as_exported(recording: Recording, span_s: tuple[float, float] | None = None) -> Recording:
    """Other tools know nothing of corrections, so those that cut nothing become markers."""
    part, start_s = kept_part(recording, span_s)
    marked = [
        Marker(each.start_s - start_s, f"Correction: {each}")
        for each in recording.corrections
        if each.kind != "trim" and each.start_s is not None
        if 0 <= each.start_s - start_s < part.duration_s
    ]
    markers = sorted([*part.markers, *marked], key=lambda marker: marker.t_s)
    return replace(part, markers=tuple(markers), corrections=())


def corrected(analysis: Analysis, corrections: Sequence[Correction]) -> Analysis:
    """One that no longer fits, as with other settings, gives a warning."""
    if not corrections:
        return analysis
    review, misfits = Review(analysis), []
    for each in corrections:
        if each.start_s is None or review.covers(each.start_s):
            try:
                review.apply(each)
            except InputError as error:
                misfits.append(f'The correction "{each}" was not applied. {error}')
    result = with_doubts_renewed(review.result(), analysis)
    return replace(result, corrections=tuple(corrections), warnings=(*result.warnings, *misfits))


def with_doubts_renewed(analysis: Analysis, before: Analysis) -> Analysis:
    """Warnings name counts and times, which are no longer those of ``before``."""
    outdated = _doubts(before)
    others = (each for each in analysis.warnings if each not in outdated)
    return replace(analysis, warnings=tuple(dict.fromkeys((*others, *_doubts(analysis)))))


def _doubts(analysis: Analysis) -> list[str]:
    summaries = [summary_of(rep, analysis.fs_hz) for rep in analysis.reps]
    return [*count_doubts(analysis), *why_withheld(analysis.settings, analysis.fs_hz, summaries)]
