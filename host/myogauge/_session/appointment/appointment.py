"""A plan being carried out, on a thread of its own."""

import logging
import threading
from collections.abc import Callable
from pathlib import Path

from myogauge._core.errors import InputError, MyogaugeError, refusal_of
from myogauge._session.station import Prompt, Station

from .button import ButtonSets
from .plan import Plan
from .protocols import GuidedProtocol
from .sets import Sets


class Appointment:
    """It lasts until the user finishes or leaves, so that a result or a problem stays in view.

    Args:
        activity: "sets", "protocol", "prescribe" or "collect".
        protocol: The name of a bundled one.
    """

    def __init__(self, plan: Plan, activity: str = "sets", protocol: str = "") -> None:
        self.person_id = plan.person_id
        name = plan.library.person(plan.person_id).name
        self.station = station = Station(f"{name}: {plan.sided_exercise}")
        self._guided = GuidedProtocol(plan, station, protocol) if activity == "protocol" else None
        if self._guided:
            work = self._guided.run
        elif activity == "sets":
            work = Sets(plan, station).run
        else:
            button = ButtonSets(plan, station)
            work = button.prescribe if activity == "prescribe" else button.collect
        self._thread = threading.Thread(target=self._run, args=(work,))
        self._thread.start()

    @property
    def is_open(self) -> bool:
        return self._thread.is_alive()

    def add_moments(self, step: int, file: Path) -> None:
        if not self._guided:
            raise InputError("Only a trunk calibration takes moments. Start one first.")
        self._guided.add_moments(step, file)

    def close(self) -> None:
        """Whatever is being recorded is ended and saved."""
        self.station.command("close")
        self._thread.join()

    def _run(self, work: Callable[[], None]) -> None:
        station = self.station
        while problem := _problem_of(work):
            station.prompt(Prompt("waiting", "Stopped", action="Try again", problem=problem))
            if not self._is_told_to_go_on():
                return
        if station.live.prompt.phase == "finished":
            self._is_told_to_go_on()

    def _is_told_to_go_on(self) -> bool:
        while not self.station.is_closing:
            if self.station.next_command() == ("start", None):
                return True
        return False


def _problem_of(work: Callable[[], None]) -> str | None:
    try:
        work()
    except MyogaugeError as error:
        return str(error)
    except OSError as error:
        return refusal_of(error)
    except Exception as error:  # The page must not wait for ever.
        logging.getLogger(__name__).exception("An appointment failed.")
        return f"Myogauge failed ({error!r}). Report what its terminal says."
    return None
