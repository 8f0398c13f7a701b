"""Guided protocols whose logs and calibrations end up in the library."""

import os
import shutil
import tempfile
from pathlib import Path

from myogauge._core.errors import InputError
from myogauge._io.readers import read
from myogauge._io.saving import save
from myogauge._methods.forecasting.files import load_profile
from myogauge._session.guide.guide import Guide
from myogauge._session.guide.protocol import Protocol, bundled, load_protocol
from myogauge._session.station import Prompt, Station
from myogauge_shared.settings import Settings

from .plan import Plan

_SESSION_KINDS = {
    "set": "exercise",
    "hold": "exercise",
    "maximal": "reference",
    "grip": "glove",
    "movement": "glove",
    "trunk-task": "trunk",
    "trunk-validation": "trunk",
}


def check_electrodes(plan: Plan, station: Station) -> list[str]:
    """Each channel's levels and remedies. Nothing of the check is kept."""
    with tempfile.TemporaryDirectory() as folder:
        guide = _guide(plan, load_protocol("electrodes"), Path(folder), Settings())
        station.command("start")
        found = _without_paths(guide.run(station, second_thoughts_s=0) or [])
    return [f"Electrodes of {sentence}" for sentence in found]


class GuidedProtocol:
    """One that is left unfinished goes on from there if it is chosen again on the same day."""

    def __init__(self, plan: Plan, station: Station, name: str) -> None:
        if name not in bundled():
            raise InputError(f"There is no protocol '{name}'. Choose from: {', '.join(bundled())}.")
        self._plan, self._station = plan, station
        self._protocol = protocol = load_protocol(name)
        self._folder = plan.library.work_folder(
            plan.person_id, f"{plan.day} {name} {plan.sided_exercise}"
        )
        is_judged = protocol.result == "analysis"
        settings = plan.settings(protocol.steps[-1].task) if is_judged else Settings()
        self._guide = _guide(plan, protocol, self._folder, settings)

    def run(self) -> None:
        plan, station = self._plan, self._station
        is_checked = plan.checks_electrodes and self._protocol.result != "electrodes"
        notes = check_electrodes(plan, station) if is_checked else []
        if (found := self._guide.run(station, notes)) is None:
            return
        station.prompt(Prompt("busy", "Saving"))
        results = _without_paths(found)
        self._keep_calibrations()
        self._keep_logs(results)
        shutil.rmtree(self._folder)
        station.prompt(Prompt("finished", "Finished", action="Finish", results=results))

    def add_moments(self, step: int, file: Path) -> None:
        """A trunk task's moments, from other instruments."""
        if not (target := self._guide.lacking_moments().get(step)):
            raise InputError("That step needs no moments. Choose one that asks for them.")
        if not any(channel.kind == "moment" for channel in read(file).channels):
            raise InputError(f"{file} holds no moments. Give a file with Mx, My and Mz.")
        shutil.copyfile(file, target)

    def _keep_calibrations(self) -> None:
        library, person = self._plan.library, self._plan.library.person(self._plan.person_id)
        for kind in ("profile", "trunk"):
            for path in sorted(self._folder.glob(f"{kind}*.json"), key=os.path.getmtime)[-1:]:
                if kind == "profile":  # It was named after its folder.
                    profile = load_profile(path)
                    profile.name = person.name
                    save(profile, path, overwrite=True)
                library.add_calibration(person.id, path, kind, self._plan.sided_exercise)

    def _keep_logs(self, results: list[str]) -> None:
        """The last step's notes hold the protocol's result, unless its review shows that."""
        plan, logs = self._plan, self._guide.step_logs().logs
        is_shown = self._protocol.result in ("analysis", "fsi")
        for step, log in logs if self._protocol.result != "electrodes" else ():
            notes = results if log == logs[-1][1] and not is_shown else []
            kind = _SESSION_KINDS.get(step.role, "calibration")
            details = plan.details(kind=kind, notes="\n".join(notes), extra={"step": step.title})
            if kind != "exercise":  # The protocol chose their load.
                details |= {"load": None, "load_unit": ""}
            plan.library.import_session(plan.person_id, log, source=self._protocol.title, **details)


def _guide(plan: Plan, protocol: Protocol, folder: Path, settings: Settings) -> Guide:
    return Guide(protocol, folder, plan.source, settings, plan.speed, plan.channels)


def _without_paths(results: list[str]) -> list[str]:
    """The guide ends by saying where its files are, and the library moves them."""
    return [sentence for sentence in results if not sentence.startswith("Saved")]
