"""Sets that are recorded with the wearable's button: prescribing them, and collecting them."""

from myogauge._core import wording
from myogauge._core.errors import InputError
from myogauge._session.collect import Bluetooth, Usb, record
from myogauge._session.station import Prompt, Station
from myogauge._wearable.device import open_wearable
from myogauge._wearable.device.opening import FIND_IT
from myogauge._wearable.stored_sets import collect_sets

from .plan import Plan

_SHORTEST_S = 0.5
_SOURCE = "Collected from the wearable"
_NO_CALENDAR = "The wearable has no calendar, so they are dated today."


class ButtonSets:
    def __init__(self, plan: Plan, station: Station) -> None:
        if not isinstance(plan.source, Usb | Bluetooth):
            raise InputError("Only a wearable records by itself. Choose it as the source.")
        self._plan, self._station, self._source = plan, station, plan.source

    def prescribe(self) -> None:
        """The wearable keeps the settings of its latest recording, however short."""
        plan, settings = self._plan, self._plan.settings()
        plan.prescription.check(settings)
        if not (limits := dict(plan.prescription.limits)):
            raise InputError("The prescription has no end. Choose what ends each set.")
        self._station.prompt(Prompt("busy", "Connecting"))
        record(
            self._source,
            None,
            settings,
            duration_s=_SHORTEST_S,
            channels=plan.channels,
            prescription=limits,
        )
        self._finish(
            "The wearable has it",
            f"{plan.prescription}: then its motor gives one long buzz.",
            "Its button starts and ends a set. The next recording with a computer replaces this.",
        )

    def collect(self) -> None:
        """A log waits in the person's folder until it is a session, so no interruption loses it."""
        plan, source = self._plan, self._source
        folder, notes = plan.library.work_folder(plan.person_id, "collected"), []
        self._station.prompt(Prompt("busy", "Connecting"))
        link = (source.port, None) if isinstance(source, Usb) else (None, source.name or FIND_IT)
        with open_wearable(*link) as wearable:
            for each in collect_sets(wearable.request, folder):
                self._station.prompt(Prompt("busy", "Collecting", f"Set {each.number} has arrived"))
                notes += [f"Set {each.number}: {text}" for text in each.warnings]
                if not each.erased:
                    notes.append(f"Set {each.number} is still on the wearable.")
        logs = sorted(folder.glob("*.myolog"))
        for log in logs:
            plan.library.import_session(plan.person_id, log, source=_SOURCE, **plan.details())
            log.unlink()
        dating = [_NO_CALENDAR] if logs else []
        self._finish(f"{wording.count(len(logs), 'set')} collected", *dating, *notes)

    def _finish(self, text: str, *results: str) -> None:
        self._station.prompt(Prompt("finished", text, action="Finish", results=results))
