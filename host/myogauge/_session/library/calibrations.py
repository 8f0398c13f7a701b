"""What the library knows of a person's strength and endurance, so that no file need be named."""

import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike
from myogauge._core.labels import folded
from myogauge._methods.forecasting.files import load_model, load_profile
from myogauge._methods.forecasting.reps import FEWEST_SETS, fit_reps
from myogauge._methods.forecasting.sets import FEWEST_REPETITIONS
from myogauge._methods.forecasting.trials import Trial
from myogauge_shared.settings import Settings

from .entries import CALIBRATION_KINDS, Session, checked_choice, checked_text, utc_of
from .results import ResultsMixin

_FITTED = "fitted.json"
# Older sets say less about the person today, and each must be analysed again.
_MOST_SETS_TO_FIT = 8


class CalibrationsMixin(ResultsMixin):
    def add_calibration(
        self, person_id: str, file: PathLike, kind: str, exercise: str = ""
    ) -> Path:
        """Copy in what ``save`` wrote.

        Args:
            person_id: Whose it is.
            file: The saved file.
            kind: "profile", or "model" for a forecast model, "fresh" or "trunk".
            exercise: The one that it is for. By default, any.

        Returns:
            The copy.

        Raises:
            InputError: There is no such person, or the file is not of that kind.

        Example:
            >>> myogauge.save(myogauge.load_model("biceps-hold"), "hold.json")
            >>> copy = library.add_calibration(anna.id, "hold.json", "model", "biceps hold")
        """
        place = self._new_place("calibration", person_id)
        fields = {
            "utc": utc_of(),
            "kind": checked_choice("kind", kind, CALIBRATION_KINDS),
            "exercise": checked_text("exercise", exercise),
        }
        _check_fitted(Path(file), kind)
        with self._files.draft(place) as draft:
            shutil.copyfile(file, draft / _FITTED)
            self._files.write(place, fields, draft)
        self._index.update(place)
        return self._files.path(place, _FITTED)

    def calibrations(self, person_id: str) -> list[dict[str, Any]]:
        """List a person's calibrations.

        Args:
            person_id: A ``Person.id``.

        Returns:
            Newest first, each with its ``id``, ``kind``, ``exercise``, ``added_utc`` and ``path``.

        Raises:
            InputError: There is no such person.

        Example:
            >>> kinds = [each["kind"] for each in library.calibrations(anna.id)]
        """
        found = self._index.entries("calibration", person_id=self._person_place(person_id).id)
        return [
            {
                "id": place.id,
                "kind": fields["kind"],
                "exercise": fields["exercise"],
                "added_utc": fields["utc"],
                "path": str(self._files.path(place, _FITTED)),
            }
            for place, fields in found
        ]

    def calibration(
        self, person_id: str, kind: str = "profile", exercise: str | None = None
    ) -> Path | None:
        """Find a person's newest calibration of one kind.

        Args:
            person_id: A ``Person.id``.
            kind: As for ``add_calibration``.
            exercise: If given, take one for this exercise, or else one for any.

        Returns:
            Its file, or None.

        Raises:
            InputError: There is no such person.

        Example:
            >>> library.calibration(anna.id, "trunk") is None
            True
        """
        found = [each for each in self.calibrations(person_id) if each["kind"] == kind]
        if exercise is not None:
            wanted = (folded(exercise), "")
            found = [each for name in wanted for each in found if folded(each["exercise"]) == name]
        return Path(found[0]["path"]) if found else None

    def sets_to_failure(self, person_id: str, exercise: str | None = None) -> list[Session]:
        """List the sessions in which a set or hold is noted as a failure.

        Args:
            person_id: Whose.
            exercise: By default, any.

        Returns:
            The sessions, newest first.

        Raises:
            InputError: There is no such person.

        Example:
            >>> files = [each.path for each in library.sets_to_failure(anna.id, "curl")]
        """
        return [
            each
            for each in self._analysed(person_id)
            if each.summary and each.summary["failure"]
            if exercise is None or folded(each.exercise) == folded(exercise)
        ]

    def settings(
        self, person_id: str, exercise: str = "", task: str = "reps", load: float | None = None
    ) -> Settings:
        """Choose a person's own profile or model, or else fit one to their sets to failure.

        Args:
            person_id: A ``Person.id``.
            exercise: The one that they are about to do.
            task: "reps" or "hold".
            load: As in ``Session``. If given, only the earlier sets at this load are used.

        Returns:
            Settings for ``record`` or ``analyze``. Plain ones, if nothing is known of the person.

        Raises:
            InputError: There is no such person, or their calibration is damaged.

        Example:
            >>> library.settings(anna.id, "curl", load=10).task
            'reps'
        """
        if task == "hold" and (file := self.calibration(person_id, "profile", exercise)):
            return Settings(profile=load_profile(file))
        if file := self.calibration(person_id, "model", exercise):
            own = Settings(model=load_model(file))
            if own.task == task:
                return own
        trials = self._trials(person_id, exercise, load) if task == "reps" and exercise else []
        if trials:
            base = Settings(model=load_model("biceps-curl")) if len(trials) < FEWEST_SETS else None
            with suppress(InputError):  # A log without raw samples, say. Recording must go on.
                return Settings(model=fit_reps(trials, "earlier sets", base))
        return Settings(task)

    def _trials(self, person_id: str, exercise: str, load: float | None) -> list[Trial]:
        earlier = [
            each
            for each in self.sets_to_failure(person_id, exercise)
            if each.summary and (each.summary["most_reps"] or 0) >= FEWEST_REPETITIONS
            if load in (None, each.load)
        ]
        return [Trial(self.read(each.id), each.label) for each in earlier[:_MOST_SETS_TO_FIT]]


def _check_fitted(file: Path, kind: str) -> None:
    from myogauge._methods.fsi.files import load_fresh_model
    from myogauge._methods.trunk.model import load_trunk_model

    loaders = (load_profile, load_model, load_fresh_model, load_trunk_model)
    loaders[CALIBRATION_KINDS.index(kind)](file.absolute())
