"""The worker's tasks that write a file to download. Each returns whose it is, and what."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError
from myogauge._core.labels import folded
from myogauge._io.export.tables import table_of, write_table
from myogauge._methods.analysis import Progress
from myogauge._session.appointment.results import TRIALS, Result, result_of
from myogauge._session.library import Library, Person, Session
from myogauge._session.offline.reports import fitted_in

from .messages import for_the_app


def table(library: Library, progress: Progress, session_id: str, path: Path) -> tuple[Person, str]:
    session = library.session(session_id)
    result = result_of(library, session, progress)
    write_table(table_of(result[1] if isinstance(result, tuple) else result), path)
    return library.person(session.person_id), session.label


def of_sessions(
    library: Library, progress: Progress, ids: list[str], note: str, path: Path
) -> tuple[Person, str]:
    from myogauge._views.report import check_count, report  # Only the worker needs matplotlib.

    check_count(len(ids))
    sessions = sorted(map(library.session, set(ids)), key=lambda each: each.started_utc)
    person = library.person(sessions[0].person_id)
    results: dict[str, Any] = {}
    for k, session in enumerate(sessions):
        progress(k / len(sessions))
        label = f"{person.name}, {session.label}"
        label += f" ({k + 1})" if label in results else ""
        results[label] = _reworded(result_of(library, session, lambda _: None))
    sides = [each.side for each in sessions]
    has_both = set(sides) == {"left", "right"} and sessions[0].kind not in TRIALS
    choices: dict[str, Any] = {
        "sides": sides if has_both else None,
        "compares": _are_alike(sessions),
    }
    report(results, path, note=note or None, **choices)
    return person, sessions[-1].label


def of_history(
    library: Library, _: Progress, person_id: str, note: str, path: Path
) -> tuple[Person, str]:
    from myogauge._views.report import report

    report(library.history(person_id), path, note=note or None)
    return library.person(person_id), "history"


def of_calibration(
    library: Library, _: Progress, person_id: str, wanted: str, path: Path
) -> tuple[Person, str]:
    from myogauge._views.report import report

    for each in library.calibrations(person_id):
        if each["id"] == wanted and (fitted := fitted_in(Path(each["path"]))):
            person = library.person(person_id)
            report({f"{person.name}, {each['exercise']}": fitted}, path)
            return person, each["exercise"]
    raise InputError("There is no such profile or trunk model. Choose one from the person's list.")


def _are_alike(sessions: list[Session]) -> bool:
    """Glove trials are named for their conditions, which are what is compared."""
    tasks = {(each.kind, each.kind == "glove" or folded(each.exercise)) for each in sessions}
    return len(tasks) == 1


def _reworded(result: Result) -> Any:
    def reworded(part: Any) -> Any:
        return replace(part, warnings=tuple(map(for_the_app, part.warnings)))

    return (result[0], reworded(result[1])) if isinstance(result, tuple) else reworded(result)
