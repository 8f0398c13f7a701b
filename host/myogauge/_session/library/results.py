"""The results of the library's sessions, corrected, and from day to day."""

from contextlib import suppress
from typing import Any

from myogauge._core.corrections import Correction
from myogauge._core.errors import InputError
from myogauge._core.recording import Recording
from myogauge._core.results import Analysis
from myogauge._io.readers import read
from myogauge._methods.amplitude import with_reference
from myogauge._methods.analysis import Progress
from myogauge._session.corrections import correct, undo_correction
from myogauge._session.offline.analysis import analyze_recording, with_outlines

from .entries import Session
from .folder import Place, contents_of, is_being_recorded
from .formats import settings_from
from .history import History, reference_for, summary_of, trends_of
from .sessions import SessionsMixin


class ResultsMixin(SessionsMixin):
    def read(self, session_id: str) -> Recording:
        """Open a session's recording.

        Args:
            session_id: A ``Session.id``.

        Returns:
            The whole signal, whatever its ``corrections`` trim or leave out.

        Raises:
            InputError: There is no such session, or its recording cannot be read.

        Example:
            >>> library.read(session.id).emg[0].name
            'synthetic'
        """
        session = self.session(session_id)
        return read(session.path, **session.reading)

    def analyze(self, session_id: str, progress: Progress | None = None) -> Analysis:
        """Analyse a session, and renew its ``summary``.

        Args:
            session_id: A ``Session.id``.
            progress: Called now and then with the fraction done.

        Returns:
            The results, with the session's corrections and that day's reference effort.

        Raises:
            InputError: There is no such session, or it cannot be analysed.

        Example:
            >>> myogauge.report({session.label: library.analyze(session.id)}, "session.html")
        """
        place, fields = self._entry("session", session_id)
        session = self._session(place, fields)
        contents = contents_of(session.path)
        try:
            recording = read(session.path, **session.reading)
            analysis = analyze_recording(recording, settings_from(session.settings), progress)
        except InputError as error:
            self._change(place, {"analysed": contents, "summary": None, "error": str(error)})
            raise
        return self._summarised(place, with_outlines(analysis, recording), contents)

    def correct(self, session_id: str, correction: Correction) -> Analysis:
        """Store a correction with a session.

        Args:
            session_id: A ``Session.id``.
            correction: What to change or to note.

        Returns:
            The corrected results.

        Raises:
            InputError: There is no such session, or the correction does not fit it.

        Example:
            >>> library.correct(session.id, myogauge.Correction("failure")).sets[0].reached_failure
            True
        """
        with self._correcting:
            place, fields = self._entry("session", session_id)
            session = self._session(place, fields)
            settings = settings_from(session.settings)
            analysis = correct(session.path, [correction], settings, **session.reading)
            return self._summarised(place, analysis, contents_of(session.path))

    def undo(self, session_id: str, number: int | None = None) -> Analysis:
        """Take back one of a session's corrections.

        Args:
            session_id: A ``Session.id``.
            number: Its place in ``Analysis.corrections``, counted from 1. By default, the last.

        Returns:
            The results without it.

        Raises:
            InputError: There is no such session or correction.

        Example:
            >>> trimmed = library.correct(session.id, myogauge.Correction("trim", 5, 25))
            >>> len(library.undo(session.id).reps)
            9
        """
        with self._correcting:
            undo_correction(self.session(session_id).path, number)
            return self.analyze(session_id)

    def trends(self, person_id: str) -> list[dict[str, Any]]:
        """Follow each of a person's exercises from day to day.

        Args:
            person_id: A ``Person.id``.

        Returns:
            A dict for each ``exercise``, ``muscles``, ``side``, ``load`` and ``kind`` ("reps" or
            "hold"). Its ``days`` are in order, each with its ``date``, ``sessions``, ``reps`` or
            ``hold_s``, and the verdict, MF and EA of one ``channel``, as in the table of sets.

        Raises:
            InputError: There is no such person.

        Example:
            >>> library.trends(anna.id)[0]["days"][0]["verdict"]
            'fatigue'
        """
        return trends_of(self._analysed(person_id))

    def history(self, person_id: str) -> History:
        """A person's trends, for ``report``, which also sets their left against their right.

        Args:
            person_id: A ``Person.id``.

        Returns:
            Their ``name`` and ``trends``.

        Raises:
            InputError: There is no such person.

        Example:
            >>> myogauge.report(library.history(anna.id), "anna.html")
        """
        return History(self._entry("person", person_id)[1]["name"], self.trends(person_id))

    def _summarised(self, place: Place, analysis: Analysis, contents: list[int]) -> Analysis:
        summary = summary_of(analysis)
        self._change(place, {"analysed": contents, "summary": summary, "error": None})
        reference = reference_for(self.session(place.id), self.sessions(place.person_id))
        with suppress(InputError):  # There is none for these channels.
            return with_reference(analysis, reference)
        return analysis

    def _analysed(self, person_id: str) -> list[Session]:
        """A kill, or a correction from outside, leaves a session without its summary."""
        self._index.catch_up(self._person_place(person_id).id)
        own = self.sessions(person_id)
        due = [each for each in own if not (each.summary or each.error) and each.path.exists()]
        for each in due:
            if not is_being_recorded(each.path):
                with suppress(InputError):  # The session keeps it as its error.
                    self.analyze(each.id)
        return self.sessions(person_id) if due else own
