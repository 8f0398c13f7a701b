"""The worker's tasks for one session, and what the page is told of it."""

from contextlib import suppress
from functools import lru_cache
from typing import Any

from myogauge._core import wording
from myogauge._core.corrections import Correction
from myogauge._core.errors import InputError
from myogauge._core.findings import findings
from myogauge._core.recording import Channel, Recording
from myogauge._core.results import Analysis
from myogauge._core.sets import SetResult, hardest
from myogauge._io.log.samples import log_of
from myogauge._methods.amplitude import numbers_of
from myogauge._methods.analysis import Progress
from myogauge._methods.muscle_tables import share_in_words
from myogauge._session.appointment.results import TRIALS, in_sentences, result_of
from myogauge._session.library import Library, Session
from myogauge._views.doubts import doubtful_spans, doubts_of

from .messages import for_the_app
from .outline import outline_of, outline_of_ea


def show(library: Library, progress: Progress, session_id: str) -> dict[str, Any]:
    """A session that cannot be analysed is still shown, so that it can be mended or deleted."""
    try:
        return _review(library, session_id, library.analyze(session_id, progress))
    except InputError as error:
        review = _review(library, session_id, None)
        return review if "is_trial" in review else review | {"problem": for_the_app(str(error))}


def correct(library: Library, _: Progress, session_id: str, change: Correction) -> dict[str, Any]:
    return _review(library, session_id, library.correct(session_id, change))


def undo(library: Library, _: Progress, session_id: str, number: int) -> dict[str, Any]:
    return _review(library, session_id, library.undo(session_id, number))


def delete(library: Library, _: Progress, session_id: str) -> None:
    opened.cache_clear()
    library.delete_session(session_id)


def signal(
    library: Library, progress: Progress, session_id: str, start_s: float, end_s: float
) -> dict[str, Any]:
    recording, outlines = opened(library, session_id), {}
    log, channels = log_of(recording), _drawn(recording)
    if log and not log.header.keeps_raw:
        windows = library.analyze(session_id).windows
        return {name: outline_of_ea(each, start_s, end_s) for name, each in windows.items()}
    for k, channel in enumerate(channels):
        progress(k / len(channels))
        outlines[channel.name] = outline_of(channel, start_s, end_s)
    return outlines


@lru_cache(maxsize=1)
def opened(library: Library, session_id: str) -> Recording:
    """Zooming asks for the same one many times."""
    return library.read(session_id)


def described(session: Session) -> dict[str, Any]:
    keys = ("id", "person_id", "started_utc", "date", "kind", "exercise", "muscles", "side", "load")
    more = ("load_unit", "notes", "source", "summary", "error")
    fields = {key: getattr(session, key) for key in (*keys, *more)}
    return fields | {key: session.extra.get(key) for key in ("prescription", "step")}


def _review(library: Library, session_id: str, analysis: Analysis | None) -> dict[str, Any]:
    session = library.session(session_id)
    review: dict[str, Any] = {
        "session": described(session),
        "name": library.person(session.person_id).name,
    }
    with suppress(InputError):
        recording = opened(library, session_id)
        review["duration_s"] = recording.duration_s
        review["channels"] = [
            {"name": each.name, "kind": each.kind, "unit": each.unit} for each in _drawn(recording)
        ]
    review |= _results(analysis) if analysis else {}
    return review | (_of_trial(library, session) if session.kind in TRIALS else {})


def _drawn(recording: Recording) -> list[Channel]:
    sensors = (each for each in recording.channels if each.kind in ("force", "travel"))
    return [*recording.emg, *sensors]


def _of_trial(library: Library, session: Session) -> dict[str, Any]:
    """A glove trial or a trunk task has a result of its own, and no repetitions to correct."""
    uncounted: dict[str, Any] = {"is_trial": True, "sets": [], "reps": [], "baseline": None}
    try:
        result = result_of(library, session, lambda _: None)
    except InputError as error:
        return uncounted | {"problem": for_the_app(str(error))}
    found, warnings = in_sentences(result)
    return uncounted | {"findings": found, "warnings": list(map(for_the_app, warnings))}


def _results(analysis: Analysis) -> dict[str, Any]:
    numbers = numbers_of(analysis, hardest(analysis.sets), analysis.leading_channel)
    doubts = (
        f"{doubt.capitalize()} ({', '.join(shares)} of the time). {remedy}"
        for doubt, shares, remedy in doubts_of(analysis)
    )
    return {
        "findings": [*findings(analysis), *share_in_words(numbers.ea_share)],
        "kept_s": [analysis.start_s, analysis.start_s + analysis.duration_s],
        "baseline": analysis.baseline if analysis.settings.profile else None,
        "warnings": [*doubts, *map(for_the_app, analysis.warnings)],
        "sets": list(map(_set, analysis.sets)),
        "reps": [
            {key: getattr(rep, key) for key in ("set_number", "number", "start_s", "end_s")}
            for rep in analysis.reps
        ],
        "doubts": {
            name: [span._asdict() for span in doubtful_spans(windows)]
            for name, windows in analysis.windows.items()
        },
        "markers": list(map(vars, analysis.markers)),
        "corrections": list(map(str, analysis.corrections)),
    }


def _set(result: SetResult) -> dict[str, Any]:
    keys = ("number", "kind", "start_s", "end_s", "reached_failure", "rpe")
    cells = (wording.work([result]).capitalize(), *wording.verdict(result))
    return {key: getattr(result, key) for key in keys} | {"cells": cells}
