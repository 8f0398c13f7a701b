"""What is to be recorded, of whom and from where."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from myogauge._core.errors import InputError
from myogauge._core.labels import folded
from myogauge._methods.forecasting.files import load_model
from myogauge._methods.trunk.model import TrunkModel, load_trunk_model
from myogauge._session.collect import Source
from myogauge._session.library import Library
from myogauge_shared.settings import Settings

from .prescription import Prescription

_SHARE_OF_MVC = "% MVC"
_SIMULATED = " (simulated)"


@dataclass(frozen=True)
class Plan:
    """The choices for one appointment, or for one file.

    Attributes:
        labels: The exercise, muscles, side and load, as the library takes them.
        task: "reps", "hold", "reference", "glove" or "trunk".
        forecast: "own" for the person's profile or earlier sets, a bundled model, or None.
        source: None is the simulated wearer, at ``speed``.
    """

    library: Library
    person_id: str
    labels: Mapping[str, Any]
    task: str = "reps"
    forecast: str | None = "own"
    source: Source | None = None
    speed: float = 1.0
    channels: list[str] | None = None
    prescription: Prescription = field(default_factory=Prescription)
    checks_electrodes: bool = True
    upper_mass_kg: float = 0.0
    day: date = field(default_factory=date.today)

    @property
    def exercise(self) -> str:
        return str(self.labels["exercise"])

    @property
    def sided_exercise(self) -> str:
        return ", ".join(filter(None, (self.exercise, self.labels.get("side"))))

    @property
    def load_share(self) -> float | None:
        load = self.labels.get("load")
        return load / 100 if load and self.labels.get("load_unit") == _SHARE_OF_MVC else None

    def details(self, **more: Any) -> dict[str, Any]:
        kind = "exercise" if self.task in ("reps", "hold") else self.task
        return {**self.labels, "kind": kind, **more}

    def settings(self, task: str | None = None) -> Settings:
        task = task or self.task
        if task not in ("reps", "hold"):
            return Settings("reps" if task == "glove" else "hold")
        if self.forecast != "own":
            return Settings(task, model=load_model(self.forecast) if self.forecast else None)
        exercise = self._calibrated_as() if task == "hold" else self.exercise
        own = self.library.settings(self.person_id, exercise, task)
        if own.profile and own.profile.needs_force:
            return Settings(**{**vars(own), "load": self.load_share})
        return own

    def trunk_model(self) -> TrunkModel:
        if path := self.library.calibration(self.person_id, "trunk", self._calibrated_as()):
            return load_trunk_model(path)
        raise InputError(
            f"There is no trunk model for '{self.exercise}'. Follow the guided protocol "
            "'Trunk calibration' first, with the same exercise and side."
        )

    def _calibrated_as(self) -> str:
        """A calibration of one side never judges the other."""
        known = {folded(each["exercise"]) for each in self.library.calibrations(self.person_id)}
        return self.sided_exercise if folded(self.sided_exercise) in known else self.exercise


def named_for(exercise: str, is_simulated: bool) -> str:
    """A simulation is an exercise of its own, so it never enters a real trend or forecast."""
    return exercise.removesuffix(_SIMULATED) + (_SIMULATED if is_simulated else "")
