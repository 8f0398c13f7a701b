"""Prescribed sets: each is a session of the library, with a cue at its end and a rest after it."""

import math
import time
from dataclasses import asdict, replace
from typing import Any

from myogauge import _synthetic
from myogauge._core.errors import MyogaugeError
from myogauge._core.results import Forecast
from myogauge._methods.trunk.live import LiveTrunk
from myogauge._session.collect import Simulated, Update
from myogauge._session.collect.monitors import Monitor
from myogauge._session.guide import wearer
from myogauge._session.guide.protocol import Step
from myogauge._session.station import Prompt, Station
from myogauge._synthetic import trunk
from myogauge_shared.settings import Settings

from .plan import Plan
from .protocols import check_electrodes
from .results import in_sentences, result_of

_RELAXED_S = 3.0  # After the cue, so much rest ends the recording. Any further work is kept.
_SIMULATED_REPS, _SIMULATED_REP_S, _LONGEST_SIMULATED_S = 10, 2.8, 600
_SIMULATED_EFFORT_S = 5.0
_SAME_PLACES = "It holds only with the electrodes where they were then."
_ELECTRODES = "Electrode check"


class Sets:
    """A plan that cannot be carried out is refused here, before anybody starts to work."""

    def __init__(self, plan: Plan, station: Station) -> None:
        self._plan, self._station, self._prescription = plan, station, plan.prescription
        self._settings = plan.settings()
        self._prescription.check(self._settings)
        self._monitors = _monitors_for(plan)
        sets = [f"Set {k + 1} of {self._prescription.sets}" for k in range(self._prescription.sets)]
        self._titles = [_ELECTRODES, *sets] if plan.checks_electrodes else sets
        self._results: dict[int, list[str]] = {}
        self._cue: str | None = None
        self._reps_left: Forecast | None = None
        self._worked_until_s = 0.0
        self._rest_began_s: float | None = None

    def run(self) -> None:
        problem = None
        while (step := self._pause(problem)) is not None:
            problem = self._cue = self._rest_began_s = None
            try:
                if self._titles[step] == _ELECTRODES:
                    self._results[step] = check_electrodes(self._plan, self._station)
                else:
                    self._results[step] = self._record(step)
            except MyogaugeError as error:
                problem = str(error)

    def _pause(self, problem: str | None) -> int | None:
        """Rest, or wait to be told. Returns the step to do, or None once the user has left."""
        upcoming = next((k for k in range(len(self._titles)) if k not in self._results), None)
        while not self._station.is_closing:
            if upcoming is None:
                shown = ("Finished", None, "Everything is saved")
                self._show("waiting", *shown, action="Finish", problem=problem)
            elif (left_s := None if problem else self._rest_left_s()) is None or left_s > 0:
                shown_next = (
                    "Rest" if left_s else "Ready",
                    upcoming,
                    f"Next: {self._titles[upcoming]}",
                )
                self._show("waiting", *shown_next, left_s=left_s, action="Start", problem=problem)
            else:
                return upcoming
            match self._station.next_command():
                case ("start", _):
                    return upcoming
                case ("repeat", int(step)) if step in self._results:
                    return step
        return None

    def _rest_left_s(self) -> float | None:
        if self._rest_began_s is None:
            return None
        rested_s = (time.monotonic() - self._rest_began_s) * self._plan.speed
        return self._prescription.rest_s - rested_s

    def _record(self, step: int) -> list[str]:
        plan, library = self._plan, self._plan.library
        self._reps_left, self._worked_until_s = None, 0.0
        self._show("busy", "Connecting", step)
        extra = {"prescription": asdict(self._prescription), "upper_mass_kg": plan.upper_mass_kg}
        session = library.new_session(plan.person_id, **plan.details(extra=extra))
        try:
            self._station.record(
                plan.source or self._simulated(step),
                session.path,
                self._settings,
                target=plan.load_share,
                on_update=lambda update: self._follow(step, update),
                channels=plan.channels,
                monitors=self._monitors,
                prescription=dict(self._prescription.limits),
            )
        finally:
            if not session.path.exists():
                library.delete_session(session.id)
        self._rest_began_s = time.monotonic()
        self._show("busy", "Stop" if self._cue else "Saving", step)
        if self._monitors:
            library.analyze(session.id)
        (headline, *_), _ = in_sentences(result_of(library, session, lambda _: None))
        if self._cue and plan.source is None:  # A person would have taken this long to stop.
            time.sleep(max(_RELAXED_S / plan.speed - (time.monotonic() - self._rest_began_s), 0))
        cued = f" The cue came at {self._cue}." if self._cue else ""
        return [f"{self._titles[step]}. {headline}{cued}"]

    def _follow(self, step: int, update: Update) -> None:
        if update.reps:
            self._reps_left = update.reps[-1].reps_left
        for windows in update.windows.values():
            worked_s = (window.t_s for window in windows if window.active)
            self._worked_until_s = max([self._worked_until_s, *worked_s])
        if self._cue is None:
            self._cue = self._prescription.cue(update.latest_set, self._reps_left)
            if self._cue:
                self._station.command("mark", f"Cue: {self._cue}")
        if self._cue is None:
            detail, beat_s = (
                f"{self._titles[step]}. {self._prescription}",
                self._prescription.beat_s,
            )
            self._show("recording", "Go", step, detail, action="Done", beat_s=beat_s)
            return
        self._show("recording", "Stop", step, f"That was {self._cue}", action="Done")
        # The simulated wearer cannot hear the cue.
        if self._plan.source is None or update.t_s > self._worked_until_s + _RELAXED_S:
            self._station.command("stop")

    def _show(self, phase: str, text: str, step: int | None, detail: str = "", **more: Any) -> None:
        steps = [(title, k in self._results) for k, title in enumerate(self._titles)]
        prompt = Prompt(phase, text, detail, steps=steps, step=step, cue=self._cue, **more)
        results = [sentence for each in self._results.values() for sentence in each]
        if phase == "waiting":
            prompt = replace(prompt, results=[*results, *_what_is_used(self._settings)])
        self._station.prompt(prompt)

    def _simulated(self, seed: int) -> Simulated:
        limits, task = self._prescription.limits, self._plan.task
        if task == "trunk":
            played = trunk.exertions(each_s=2.5, seed=seed)
        elif task == "reference":
            played = wearer.perform(Step("", "maximal", _SIMULATED_EFFORT_S), seed)
        elif task == "hold":
            played = wearer.perform(Step("", "hold", force=self._plan.load_share), seed)
        else:
            timed = min(limits.get("duration_s", 0), _LONGEST_SIMULATED_S) / _SIMULATED_REP_S
            count = math.ceil(limits.get("reps", max(_SIMULATED_REPS, timed + 1)))
            tiring = min(count / _SIMULATED_REPS, 1)
            played = _synthetic.repetitions(
                count, period_s=_SIMULATED_REP_S, rest_s=4, final_fatigue=tiring, seed=seed
            )
        return Simulated(played, self._plan.speed)


def _monitors_for(plan: Plan) -> list[Monitor]:
    return [LiveTrunk(plan.trunk_model(), plan.upper_mass_kg)] if plan.task == "trunk" else []


def _what_is_used(settings: Settings) -> list[str]:
    if settings.profile:
        return [f"Fatigue is judged by the profile of {settings.profile.name}. {_SAME_PLACES}"]
    return [f"The forecast comes from '{settings.model.name}'."] if settings.model else []
