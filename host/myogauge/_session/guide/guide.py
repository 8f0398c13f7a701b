"""Leading a person through a protocol. Each step is a recording with a log of its own."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from myogauge._core.errors import MyogaugeError, OutputError
from myogauge._core.files import read_document, unused_path, write_document
from myogauge._io.export import export
from myogauge._methods.fsi.live import LiveFsi
from myogauge._methods.fsi.recipe import Task
from myogauge._session.collect import Simulated, Source, Update
from myogauge._session.station import Prompt, Station
from myogauge_shared.settings import Settings

from . import outcomes, wearer
from .outcomes import StepLogs
from .protocol import COUNTDOWN_S, RELAXING_S, Protocol, Step
from .schemas import ProgressFile

PROGRESS_FILE = "progress.json"
FORMAT_VERSION = 1

_SECOND_THOUGHTS_S = 8.0  # After the last step, to ask for it again.
_WITH_MOMENTS = ("trunk-task", "trunk-validation")
_FSI_TASKS: dict[str, Task] = {"grip": "isometric", "movement": "repetitive"}


class Guide:
    """Goes on from where an earlier run in ``folder`` stopped. No log is ever replaced.

    Args:
        source: The wearable or amplifier, or None for the simulated wearer, at ``speed``.
    """

    def __init__(
        self,
        protocol: Protocol,
        folder: Path,
        source: Source | None,
        settings: Settings,
        speed: float = 1.0,
        channels: list[str] | None = None,
    ) -> None:
        self._protocol, self._folder, self._settings = protocol, folder, settings
        self._source, self._speed, self._channels = source, speed, channels
        for step in protocol.steps:
            self._settings_for(step)
        self._logs = self._earlier_logs()
        self._attempts = 0
        self._notes: Sequence[str] = ()

    def run(
        self,
        station: Station,
        notes: Sequence[str] = (),
        second_thoughts_s: float = _SECOND_THOUGHTS_S,
    ) -> list[str] | None:
        """The result in sentences, or None if the user left. ``notes`` show until a step."""
        rest_s, problem, last = math.inf, None, None
        self._notes = notes
        while True:
            chosen = self._pause(station, rest_s, problem, last)
            if chosen is None:
                return None
            try:
                if chosen == len(self._protocol.steps):
                    station.prompt(self._prompt("busy", "Working out the result"))
                    return list(outcomes.FINISH[self._protocol.result](self.step_logs()))
                problem = self._record_step(station, chosen)
            except MyogaugeError as error:
                if not station.is_attended:
                    raise
                problem = str(error)
            if problem is None:
                last, rest_s = chosen, self._protocol.steps[chosen].rest_s
                rest_s = second_thoughts_s if self._next() == len(self._protocol.steps) else rest_s
            rest_s = math.inf if problem else rest_s

    def step_logs(self) -> StepLogs:
        logs = [(self._protocol.steps[k], path) for k, path in sorted(self._logs.items())]
        return StepLogs(self._folder, logs, self._settings)

    def lacking_moments(self) -> dict[int, Path]:
        """Where each finished step's moments should be saved, if they are not there yet."""
        return {
            k: _moments_beside(log)
            for k, log in self._logs.items()
            if self._protocol.steps[k].role in _WITH_MOMENTS
            and not any(self._folder.glob(f"{log.stem}-moments.*"))
        }

    def _pause(
        self, station: Station, rest_s: float, problem: str | None, last: int | None
    ) -> int | None:
        """Rest, or wait to be told. Returns the step to do; one past the last is the result."""
        steps, upcoming, began_s = self._protocol.steps, self._next(), time.monotonic()
        detail = f"Next: {steps[upcoming].title}" if upcoming < len(steps) else "Every step is done"
        while not station.is_closing:
            left_s = (
                rest_s / self._speed - (time.monotonic() - began_s) if rest_s < math.inf else None
            )
            if (left_s is None and not station.is_attended) or (left_s is not None and left_s <= 0):
                return upcoming
            shown_s = None if left_s is None else left_s * self._speed
            action = "Finish" if upcoming == len(steps) else "Start"
            text = "Rest" if shown_s else "Ready"
            station.prompt(
                self._prompt("waiting", text, upcoming, detail, shown_s, action, problem)
            )
            match station.next_command():
                case ("start", _):
                    return upcoming
                case ("repeat", number) if (
                    wanted := last if number is None else number
                ) in self._logs:
                    return int(wanted)
        return None

    def _record_step(self, station: Station, number: int) -> str | None:
        """Returns what spoilt the step, if anything did."""
        step = self._protocol.steps[number]
        log = unused_path(self._folder / f"{number + 1:02}-{step.role}.myolog")
        length_s = step.seconds and COUNTDOWN_S + step.seconds + RELAXING_S
        scale = outcomes.force_scale(self.step_logs()) if step.force else None
        self._attempts, self._notes = self._attempts + 1, ()
        source = self._source or Simulated(wearer.perform(step, self._attempts), self._speed)
        station.prompt(self._prompt("busy", "Connecting", number))
        analysis = station.record(
            source,
            log,
            self._settings_for(step),
            force_scale=scale,
            target=step.force if scale else None,
            on_update=lambda update: station.prompt(self._during(step, number, update)),
            duration_s=length_s,
            is_cued=True,
            channels=self._channels,
            monitors=[LiveFsi(_FSI_TASKS[step.role])] if step.role in _FSI_TASKS else [],
        )
        if analysis.duration_s < COUNTDOWN_S + (step.seconds or RELAXING_S):
            return "That step was cut short, so it does not count. Start it again."
        if isinstance(source, Simulated) and step.role in _WITH_MOMENTS:
            export(wearer.moments_of(source.recording), _moments_beside(log), "csv")
        if step.role == "maximal" and self._protocol.result == "mvc":
            # Without a force this is refused, before the wearer has made the other efforts.
            outcomes.force_scale(replace(self.step_logs(), logs=[(step, log)]))
        self._logs[number] = log
        done = {str(k + 1): path.name for k, path in self._logs.items()}
        fields = {"protocol": self._protocol.title, "simulated": self._source is None, "logs": done}
        write_document(self._folder / PROGRESS_FILE, "progress", FORMAT_VERSION, fields, True)
        return None

    def _during(self, step: Step, number: int, update: Update) -> Prompt:
        worked_s = update.t_s - COUNTDOWN_S
        action = "Stop" if step.seconds else "Done"
        if worked_s < 0:
            return self._prompt("recording", "Get ready", number, step.title, -worked_s, action)
        if step.seconds and worked_s >= step.seconds:
            return self._prompt("recording", "Relax", number, action=action)
        cue, left_s = step.cue_at(worked_s), step.seconds and step.seconds - worked_s
        detail = step.prompt if cue else ""
        return self._prompt("recording", cue or step.prompt, number, detail, left_s, action)

    def _prompt(
        self,
        phase: str,
        text: str,
        number: int | None = None,
        detail: str = "",
        left_s: float | None = None,
        action: str | None = None,
        problem: str | None = None,
    ) -> Prompt:
        steps = [(step.title, k in self._logs) for k, step in enumerate(self._protocol.steps)]
        prompt = Prompt(phase, text, detail, left_s, action, problem, steps, number, self._notes)
        if phase != "waiting":
            return prompt
        return replace(prompt, lacking_moments=list(self.lacking_moments()))

    def _settings_for(self, step: Step) -> Settings:
        """A model or a profile is for the step that it can judge."""
        given = self._settings
        chosen = (step.task, given.band_hz, given.mains_hz)
        if step.role in ("set", "hold") and self._protocol.result == "analysis":
            return Settings(*chosen, model=given.model, profile=given.profile)
        return Settings(*chosen)

    def _next(self) -> int:
        return next(k for k in range(len(self._protocol.steps) + 1) if k not in self._logs)

    def _earlier_logs(self) -> dict[int, Path]:
        try:
            self._folder.mkdir(exist_ok=True)
        except OSError as error:
            raise OutputError(
                f"The folder '{self._folder}' cannot be made: {error.strerror}. Choose another."
            ) from error
        if not (self._folder / PROGRESS_FILE).exists():
            return {}
        with read_document(self._folder / PROGRESS_FILE, "progress", FORMAT_VERSION) as document:
            fields = ProgressFile.checked(document)
            if fields["protocol"] != self._protocol.title:
                raise OutputError(f"'{self._folder}' holds another protocol. Choose a new folder.")
            is_simulated = self._source is None
            if fields.get("simulated", is_simulated) != is_simulated:
                wearer_then = "a real" if is_simulated else "the simulated"
                raise OutputError(
                    f"'{self._folder}' holds steps by {wearer_then} wearer. Choose a new folder."
                )
            logs = {k - 1: self._folder / Path(name).name for k, name in fields["logs"].items()}
            return {k: p for k, p in logs.items() if p.exists() and k < len(self._protocol.steps)}


def _moments_beside(log: Path) -> Path:
    return log.with_name(f"{log.stem}-moments.csv")
