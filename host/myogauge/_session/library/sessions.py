"""The library's sessions."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._io.log.samples import log_of
from myogauge._io.readers import read
from myogauge._methods.analysis import Progress
from myogauge._session.offline.analysis import analyze_recording
from myogauge_shared.settings import Settings

from .entries import LONGEST_NOTES, Details, Session, checked_details, checked_text, utc_of
from .folder import Place, contents_of
from .formats import checked_reading, stored_form
from .history import summary_of
from .importing import copy_into
from .store import Store

# These may hold only envelopes, which have no sets or holds.
_KEPT_UNANALYSED = ("glove", "trunk")


class SessionsMixin(Store):
    def sessions(self, person_id: str | None = None, limit: int | None = None) -> list[Session]:
        """List sessions, without opening their recordings.

        Args:
            person_id: Whose. By default, everybody's.
            limit: The most to give.

        Returns:
            The sessions, newest first.

        Raises:
            InputError: There is no such person.

        Example:
            >>> library.sessions(anna.id)[-1].exercise
            'curl'
        """
        whose = {} if person_id is None else {"person_id": self._person_place(person_id).id}
        return [self._session(*each) for each in self._index.entries("session", limit, **whose)]

    def session(self, session_id: str) -> Session:
        """One session, as it stands now.

        Args:
            session_id: A ``Session.id``.

        Returns:
            The session.

        Raises:
            InputError: There is no such session.

        Example:
            >>> library.session(session.id).load
            10.0
        """
        return self._session(*self._entry("session", session_id))

    def new_session(self, person_id: str, **details: Unpack[Details]) -> Session:
        """Make room for a recording. ``record`` to its ``path``, and then call ``analyze``.

        Args:
            person_id: Whose it is.
            **details: ``kind``, ``exercise``, ``muscles``, ``side``, ``load``, ``load_unit``,
                ``notes`` and ``extra``, as in ``Session``.

        Returns:
            The session, which starts now.

        Raises:
            InputError: There is no such person, or a detail cannot be stored.

        Example:
            >>> library.new_session(anna.id, exercise="squat").path.name
            'recording.myolog'
        """
        place, checked = self._new_place("session", person_id), checked_details(details)
        self._add(place, {"utc": utc_of(), "file": "recording.myolog", "details": checked})
        return self.session(place.id)

    def import_session(
        self,
        person_id: str,
        file: PathLike,
        *,
        source: str | None = None,
        started_utc: str | None = None,
        reading: Mapping[str, Any] | None = None,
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
            **details: As for ``new_session``.

        Returns:
            The session.

        Raises:
            InputError: The file cannot be analysed, or as for ``new_session``. Nothing is kept.

        Example:
            >>> later = library.import_session(anna.id, "anna_2.csv", exercise="curl", load=10)
        """
        place, checked = self._new_place("session", person_id), checked_details(details)
        source = checked_text("file's name", source or Path(file).name, LONGEST_NOTES)
        options = checked_reading(reading or {})
        recording = read(file, **options)
        log = log_of(recording)
        utc = utc_of(started_utc or (log.header.started_utc if log else None))
        fields: dict[str, Any] = {"utc": utc, "details": checked, "source": source}
        try:
            fields["summary"] = summary_of(analyze_recording(recording, settings, progress))
        except InputError as error:
            if checked.get("kind") not in _KEPT_UNANALYSED:
                raise
            fields["error"] = str(error)
        with self._files.draft(place) as draft:
            copy, options = copy_into(draft, Path(file), recording, options)
            fields |= {"file": copy.name, "reading": options, "analysed": contents_of(copy)}
            self._files.write(
                place, fields | {"settings": settings and stored_form(settings)}, draft
            )
        self._index.update(place)
        return self.session(place.id)

    def edit_session(self, session_id: str, **details: Unpack[Details]) -> Session:
        """Change what is said about a session.

        Args:
            session_id: A ``Session.id``.
            **details: As for ``new_session``. The others stay.

        Returns:
            The session as changed.

        Raises:
            InputError: There is no such session, or a detail cannot be stored.

        Example:
            >>> library.edit_session(session.id, notes="Seated").notes
            'Seated'
        """
        with self._changing:
            place, old = self._entry("session", session_id)
            self._change(place, {"details": old["details"] | checked_details(details)})
        return self.session(session_id)

    def delete_session(self, session_id: str) -> None:
        """Delete a session and its recording, for good and without asking.

        Args:
            session_id: A ``Session.id``.

        Raises:
            InputError: There is no such session.
            OutputError: It is being recorded.

        Example:
            >>> library.delete_session(library.new_session(anna.id).id)
        """
        self._delete("session", session_id)

    def _session(self, place: Place, fields: Mapping[str, Any]) -> Session:
        known = ("source", "reading", "settings", "summary", "error")
        rest = fields["details"] | {key: fields[key] for key in known if key in fields}
        rest["muscles"] = tuple(rest.get("muscles", ()))
        path = self._files.path(place, fields["file"])
        return Session(place.id, place.person_id, fields["utc"], path, **rest)
