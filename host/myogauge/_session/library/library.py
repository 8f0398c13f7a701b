"""The library: what can be asked of it and done to it."""

import os
import shutil
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from platformdirs import user_data_path

from myogauge._core.corrections import Correction
from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._core.labels import folded
from myogauge._core.recording import Recording
from myogauge._core.results import Analysis
from myogauge._io.log.samples import log_of
from myogauge._io.readers import read
from myogauge._io.sources import ReadOptions
from myogauge._methods.amplitude import with_reference
from myogauge._methods.analysis import Progress
from myogauge._methods.forecasting.files import load_model, load_profile
from myogauge._methods.forecasting.reps import FEWEST_SETS, fit_reps
from myogauge._methods.forecasting.sets import FEWEST_REPETITIONS
from myogauge._methods.forecasting.trials import Trial
from myogauge._session.corrections import correct, undo_correction
from myogauge._session.offline.analysis import analyze_recording
from myogauge_shared.settings import Settings

from . import entries, history
from .entries import Details, Person, Session
from .folder import Folder, Place, contents_of, new_id
from .importing import copy_into
from .index import Entry, Index

# Older sets say less about the person today, and each must be analysed again.
_MOST_SETS_TO_FIT = 12


class Library:
    """People, their sessions and their calibrations, in a folder that can be copied.

    Any thread may call it. An id that is not in the library raises ``InputError``.

    Args:
        folder: It is made if need be. By default ``MYOGAUGE_LIBRARY``, or else "library" in your
            system's usual data folder for Myogauge.

    Raises:
        InputError: The folder holds something else, or a library of a newer format.
        OutputError: It cannot be written.

    Example:
        >>> library = myogauge.Library("clinic")
        >>> anna = library.add_person("Anna")
        >>> session = library.import_session(anna.id, "anna_1.csv", exercise="curl", load=10)
        >>> library.trends(anna.id)[0]["days"][0]["reps"]
        9
    """

    def __init__(self, folder: PathLike | None = None) -> None:
        chosen = folder or os.environ.get("MYOGAUGE_LIBRARY")
        usual = user_data_path("myogauge", appauthor=False) / "library"
        self.folder = Path(chosen or usual).absolute()
        self._files = Folder(self.folder)
        self._index = Index(self._files)
        self._changing = threading.RLock()

    @property
    def warnings(self) -> list[str]:
        """Why any entry of the folder was skipped."""
        return self._index.warnings

    def rebuild(self) -> None:
        """Make the index again from the folder."""
        self._index.rebuild()

    def people(self) -> list[Person]:
        """By name."""
        counts = self._index.session_counts()
        people = (
            Person(place.id, fields["name"], fields["notes"], *counts.get(place.id, (0, None)))
            for place, fields in self._index.entries("person")
        )
        return sorted(people, key=lambda person: (folded(person.name), person.id))

    def person(self, person_id: str) -> Person:
        place, _ = self._entry("person", person_id)
        return next(each for each in self.people() if each.id == place.id)

    def add_person(self, name: str, notes: str = "") -> Person:
        """Two people may have one name."""
        person_id = new_id()
        self._add(Place("person", person_id, person_id), entries.checked_person(name, notes))
        return self.person(person_id)

    def edit_person(
        self, person_id: str, name: str | None = None, notes: str | None = None
    ) -> Person:
        with self._changing:
            place, old = self._entry("person", person_id)
            name, notes = (
                old["name"] if name is None else name,
                old["notes"] if notes is None else notes,
            )
            self._change(place, entries.checked_person(name, notes))
        return self.person(person_id)

    def export_person(self, person_id: str, path: PathLike, overwrite: bool = False) -> None:
        """Write a ZIP archive which, unpacked, is a library of this one person."""
        self._files.export(self._entry("person", person_id)[0], path, overwrite)

    def delete_person(self, person_id: str) -> None:
        """With every session and calibration, and for good."""
        self._delete("person", person_id)

    def sessions(self, person_id: str | None = None, limit: int | None = None) -> list[Session]:
        """One person's or everybody's, newest first."""
        whose = {} if person_id is None else {"person_id": self._entry("person", person_id)[0].id}
        return [self._session(*each) for each in self._index.entries("session", limit, **whose)]

    def session(self, session_id: str) -> Session:
        return self._session(*self._entry("session", session_id))

    def new_session(self, person_id: str, **details: Unpack[Details]) -> Session:
        """Record a log to its ``path``, and then call ``analyze``."""
        place, checked = self._new_place("session", person_id), entries.checked_details(details)
        self._add(place, {"utc": entries.utc_of(), "file": "recording.myolog", "details": checked})
        return self.session(place.id)

    def import_session(
        self,
        person_id: str,
        file: PathLike,
        *,
        source: str | None = None,
        started_utc: str | None = None,
        reading: ReadOptions | None = None,
        settings: Settings | None = None,
        progress: Progress | None = None,
        **details: Unpack[Details],
    ) -> Session:
        """Copy a recording in, with its corrections, and analyse it.

        Args:
            person_id: Whose it is.
            file: In any format.
            source: The name to show for it. By default, the file's.
            started_utc: In ISO 8601. By default a log's own date, or else now.
            reading: ``emg``, ``fs_hz``, ``unit``, ``force`` and ``sheet``, as for ``read``.
            settings: By default a log's own, or else ``Settings()``.
            progress: Called now and then with the fraction done.
            **details: ``exercise``, ``muscles``, ``side``, ``load``, ``load_unit``, ``notes``, and
                ``kind="reference"`` for a maximal or a standard effort.
        """
        place, checked = self._new_place("session", person_id), entries.checked_details(details)
        source = entries.checked_text(
            "file's name", source or Path(file).name, entries.LONGEST_NOTES
        )
        recording = read(file, **reading or {})
        log = log_of(recording)
        utc = entries.utc_of(started_utc or (log.header.started_utc if log else None))
        found: dict[str, Any]
        try:
            found = {
                "summary": history.summary_of(analyze_recording(recording, settings, progress))
            }
        except InputError as error:
            if checked.get("kind") not in ("glove", "trunk"):  # These may hold only envelopes.
                raise
            found = {"error": str(error)}
        with self._files.draft(place) as draft:
            copy, reading = copy_into(draft, Path(file), recording, reading or {})
            fields = {"utc": utc, "file": copy.name, "details": checked, "source": source}
            how = {"reading": reading, "settings": settings and settings.to_dict()}
            self._files.write(place, fields | how | found | {"analysed": contents_of(copy)}, draft)
        self._index.update(place)
        return self.session(place.id)

    def edit_session(self, session_id: str, **details: Unpack[Details]) -> Session:
        with self._changing:
            place, old = self._entry("session", session_id)
            self._change(place, {"details": old["details"] | entries.checked_details(details)})
        return self.session(session_id)

    def delete_session(self, session_id: str) -> None:
        self._delete("session", session_id)

    def read(self, session_id: str) -> Recording:
        """The whole signal. Its ``corrections`` are not applied to it."""
        session = self.session(session_id)
        return read(session.path, **session.reading)

    def analyze(self, session_id: str, progress: Progress | None = None) -> Analysis:
        """With its corrections and that day's reference effort. It renews the ``summary``."""
        place, fields = self._entry("session", session_id)
        session = self._session(place, fields)
        contents = contents_of(session.path)
        try:
            analysis = analyze_recording(self.read(session_id), _settings_of(session), progress)
        except InputError as error:
            self._change(place, {"analysed": contents, "summary": None, "error": str(error)})
            raise
        return self._summarised(place, analysis, contents)

    def correct(self, session_id: str, correction: Correction) -> Analysis:
        with self._changing:
            place, fields = self._entry("session", session_id)
            session = self._session(place, fields)
            analysis = correct(session.path, [correction], _settings_of(session), **session.reading)
            return self._summarised(place, analysis, contents_of(session.path))

    def undo(self, session_id: str, number: int | None = None) -> Analysis:
        """Take back the last correction, or the one so numbered from 1."""
        with self._changing:
            undo_correction(self.session(session_id).path, number)
        return self.analyze(session_id)

    def trends(self, person_id: str) -> list[dict[str, Any]]:
        """For each exercise, muscles, side and load, the ``days`` in order."""
        return history.trends_of(self._analysed(person_id))

    def sets_to_failure(self, person_id: str, exercise: str | None = None) -> list[Session]:
        """The sessions in which a set or hold is noted as a failure, newest first."""
        return [
            each
            for each in self._analysed(person_id)
            if each.summary and each.summary["failure"]
            if exercise is None or folded(each.exercise) == folded(exercise)
        ]

    def work_folder(self, person_id: str, name: str) -> Path:
        """For unfinished work, such as a protocol. It is exported and deleted with the person."""
        return self._files.work_folder(self._entry("person", person_id)[0], name)

    def add_calibration(
        self, person_id: str, file: PathLike, kind: str, exercise: str = ""
    ) -> Path:
        """Copy in a saved "profile", forecast "model", "fresh" model or "trunk" model."""
        place = self._new_place("calibration", person_id)
        fields = {
            "utc": entries.utc_of(),
            "kind": entries.checked_choice("kind", kind, entries.CALIBRATION_KINDS),
            "exercise": entries.checked_text("exercise", exercise),
        }
        _check_fitted(Path(file), kind)
        with self._files.draft(place) as draft:
            shutil.copyfile(file, draft / "fitted.json")
            self._files.write(place, fields, draft)
        self._index.update(place)
        return self._files.path(place) / "fitted.json"

    def calibrations(self, person_id: str) -> list[dict[str, Any]]:
        """Newest first, each with ``id``, ``kind``, ``exercise``, ``added_utc`` and ``path``."""
        person, _ = self._entry("person", person_id)
        return [
            {
                "id": place.id,
                "kind": fields["kind"],
                "exercise": fields["exercise"],
                "added_utc": fields["utc"],
                "path": str(self._files.path(place) / "fitted.json"),
            }
            for place, fields in self._index.entries("calibration", person_id=person.id)
        ]

    def calibration(
        self, person_id: str, kind: str = "profile", exercise: str | None = None
    ) -> Path | None:
        """The newest. Given an exercise: the newest for that, or else for none in particular."""
        found = [each for each in self.calibrations(person_id) if each["kind"] == kind]
        if exercise is not None:
            wanted = (folded(exercise), "")
            found = [each for name in wanted for each in found if folded(each["exercise"]) == name]
        return Path(found[0]["path"]) if found else None

    def settings(self, person_id: str, exercise: str = "", task: str = "reps") -> Settings:
        """With the person's own profile or model, or else one from their sets to failure."""
        if task == "hold" and (file := self.calibration(person_id, "profile", exercise)):
            return Settings(profile=load_profile(file))
        if file := self.calibration(person_id, "model", exercise):
            own = Settings(model=load_model(file))
            if own.task == task:
                return own
        earlier = self.sets_to_failure(person_id, exercise) if task == "reps" and exercise else []
        trials = [
            Trial(self.read(each.id), each.label)
            for each in earlier[:_MOST_SETS_TO_FIT]
            if each.summary and (each.summary["most_reps"] or 0) >= FEWEST_REPETITIONS
        ]
        if trials:
            base = Settings(model=load_model("biceps-curl")) if len(trials) < FEWEST_SETS else None
            with suppress(
                InputError
            ):  # A log without raw samples, say. Recording must still start.
                return Settings(model=fit_reps(trials, "earlier sets", base))
        return Settings(task)

    def _entry(self, kind: str, entry_id: str) -> Entry:
        if not (found := self._index.entries(kind, id=ascii(entry_id)[1:-1])):
            raise InputError(f"The library has no such {kind}. Choose one from its list.")
        return found[0]

    def _new_place(self, kind: str, person_id: str) -> Place:
        return Place(kind, self._entry("person", person_id)[0].id, new_id())

    def _add(self, place: Place, fields: Mapping[str, Any]) -> None:
        with self._files.draft(place) as draft:
            self._files.write(place, fields, draft)
        self._index.update(place)

    def _change(self, place: Place, changes: Mapping[str, Any]) -> None:
        with self._changing:
            old = self._files.read(place)
            if (new := {**old, **changes}) != old:
                self._files.write(place, new)
            self._index.update(place)

    def _delete(self, kind: str, entry_id: str) -> None:
        with self._changing:
            place, _ = self._entry(kind, entry_id)
            self._files.delete(place)
            self._index.remove(place)

    def _session(self, place: Place, fields: Mapping[str, Any]) -> Session:
        known = ("source", "reading", "settings", "summary", "error")
        rest = fields["details"] | {key: fields[key] for key in known if key in fields}
        path = self._files.path(place) / fields["file"]
        session = Session(place.id, place.person_id, fields["utc"], path, **rest)
        return replace(session, muscles=tuple(session.muscles))

    def _summarised(self, place: Place, analysis: Analysis, contents: list[int]) -> Analysis:
        summary = history.summary_of(analysis)
        self._change(place, {"analysed": contents, "summary": summary, "error": None})
        reference = history.reference_for(self.session(place.id), self.sessions(place.person_id))
        with suppress(InputError):  # There is none for these channels.
            return with_reference(analysis, *reference)
        return analysis

    def _analysed(self, person_id: str) -> list[Session]:
        """A kill, or a correction from outside, leaves a session without its summary."""
        for each in self.sessions(person_id):
            if not (each.summary or each.error) and each.path.exists():
                with suppress(InputError):  # The session keeps it as its error.
                    self.analyze(each.id)
        return self.sessions(person_id)


def _settings_of(session: Session) -> Settings | None:
    return Settings.from_dict(session.settings) if session.settings else None


def _check_fitted(file: Path, kind: str) -> None:
    from myogauge._methods.fsi.files import load_fresh_model
    from myogauge._methods.trunk.model import load_trunk_model

    loaders = (load_profile, load_model, load_fresh_model, load_trunk_model)
    loaders[entries.CALIBRATION_KINDS.index(kind)](file.absolute())
