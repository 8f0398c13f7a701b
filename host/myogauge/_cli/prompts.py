"""A guided protocol at the terminal: a redrawn panel, or plain lines in a pipe."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Group, RenderableType
from rich.live import Live
from rich.text import Text

from myogauge._core import wording
from myogauge._session.station import Station

from . import output
from .keyboard import typed_notes

_BAR_CELLS = 50


@contextmanager
def prompts_in_terminal(station: Station) -> Iterator[None]:
    view, console = _View(station), output.console(stderr=True)
    with typed_notes(view.obey) as line:
        station.is_attended = line is not None
        station.on_tick += [line.poll] if line else []
        if not console.is_interactive:
            station.on_tick.append(view.print_change)
            yield
            return
        with Live(
            view, console=console, refresh_per_second=8, transient=True, redirect_stdout=False
        ):
            yield


class _View:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._printed = ""

    def obey(self, line: str) -> None:
        words = line.lower().split()
        if words[:1] == ["r"]:
            self._station.command("repeat", int(words[1]) - 1 if words[-1].isdecimal() else None)
        else:
            self._station.command(
                "stop" if self._station.live.prompt.phase == "recording" else "start"
            )

    def print_change(self) -> None:
        prompt = self._station.live.prompt
        line = ". ".join(filter(None, (self._place(), prompt.text, prompt.detail, prompt.problem)))
        if line != self._printed and prompt.phase != "busy":
            self._printed = line
            output.tell(line)

    def __rich__(self) -> RenderableType:
        live = self._station.live
        prompt, state = live.prompt, live.state
        countdown = "" if prompt.left_s is None else f"   {math.ceil(prompt.left_s)} s"
        keys = [f"Enter: {prompt.action.lower()}."] if prompt.action else []
        if prompt.phase == "waiting" and any(is_done for _, is_done in prompt.steps):
            keys.append("r and Enter: repeat the last step; r 2: the second.")
        lost = "The link is lost, reconnecting." if state.get("link") == "lost" else ""
        lines = (
            (f"{live.title}. {self._place()}", ""),
            (prompt.text + countdown, "bold"),
            (prompt.detail, ""),
            (_force_bar(state) if state.get("force") else "", ""),
            (prompt.problem or lost, "bold red"),
            (" ".join([*keys, "Ctrl-C: leave."]), "dim"),
        )
        return Group(*(Text(output.plain(text), style) for text, style in lines))

    def _place(self) -> str:
        prompt = self._station.live.prompt
        is_step = prompt.step is not None and prompt.step < len(prompt.steps)
        return f"Step {(prompt.step or 0) + 1} of {len(prompt.steps)}" if is_step else ""


def _force_bar(state: dict[str, Any]) -> str:
    force, target, width = state["force"], state["target"], state["target_margin"]
    if force["share"] is None:
        return f"Force: {force['value']:z.1f} {force['unit'] or ''}"
    cells = ["#" if k < force["share"] * _BAR_CELLS else "." for k in range(_BAR_CELLS)]
    for bracket, margin in (("[", -width), ("]", width)) if target else ():
        cells[min(max(round((target + margin) * _BAR_CELLS), 0), _BAR_CELLS - 1)] = bracket
    return f"{''.join(cells)} {wording.percent(force['share'])}"
