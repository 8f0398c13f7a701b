"""A file brought into the library, and what each kind of session has to show."""

from datetime import date
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._core.findings import findings
from myogauge._core.results import Analysis
from myogauge._io.log import is_log
from myogauge._io.sources import ReadOptions
from myogauge._methods.analysis import Progress
from myogauge._methods.corrections import kept_part
from myogauge._methods.fsi import sentences as fsi_sentences
from myogauge._methods.fsi.analysis import Fsi, fsi
from myogauge._methods.trunk import sentences as trunk_sentences
from myogauge._methods.trunk.model import TrunkModel
from myogauge._methods.trunk.prediction import TrunkLoad, predict_trunk
from myogauge._session.library import Library, Session

from .plan import Plan

TRIALS = ("glove", "trunk")

Result = Analysis | Fsi | tuple[TrunkModel, TrunkLoad]


def import_file(
    plan: Plan, file: Path, name: str, day: date | None, reading: ReadOptions, progress: Progress
) -> Session:
    """A log keeps the settings that it was recorded with."""
    return plan.library.import_session(
        plan.person_id,
        file,
        source=name,
        started_utc=f"{day}T12:00" if day else None,
        reading=reading,
        settings=None if is_log(file) else plan.settings(),
        progress=progress,
        **plan.details(extra={"upper_mass_kg": plan.upper_mass_kg}),
    )


def in_sentences(result: Result) -> tuple[list[str], tuple[str, ...]]:
    """The finding, which leads with its headline, and the warnings."""
    if isinstance(result, Analysis):
        return list(findings(result)), tuple(result.warnings)
    if isinstance(result, Fsi):
        return fsi_sentences.finding(result), result.warnings
    return trunk_sentences.of_task(*result), result[1].warnings


def result_of(library: Library, session: Session, progress: Progress) -> Result:
    if session.kind not in TRIALS:
        return library.analyze(session.id, progress)
    recording, _ = kept_part(library.read(session.id))
    if session.kind == "trunk":
        labels = {"exercise": session.exercise, "side": session.side}
        model = Plan(library, session.person_id, labels).trunk_model()
        upper_mass_kg = session.extra.get("upper_mass_kg", 0.0)
        return model, predict_trunk(model, recording, upper_mass_kg=upper_mass_kg)
    outputs = [each for each in recording.channels if each.kind in ("force", "travel")]
    if not outputs:
        raise InputError("A glove trial needs a channel of force or travel, and this has none.")
    # A hand that moves has a force too, but the trial is about its travel.
    return fsi(recording, max(outputs, key=lambda each: each.kind == "travel").name)
