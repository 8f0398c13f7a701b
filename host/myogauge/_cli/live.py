"""What the terminal shows during a recording: a redrawn panel, or plain lines in a pipe."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Group, RenderableType
from rich.live import Live
from rich.text import Text

from myogauge._core import wording
from myogauge._core.recording import Marker, Reading
from myogauge._core.results import Repetition, Window, index_leads
from myogauge._core.sets import SetChannel
from myogauge._session.collect import Update
from myogauge_shared.settings import Settings

from . import output
from .keyboard import Note
from .output import plain

_LINE_EVERY_S = 5
_REDRAWS_PER_S = 8
_NAME_WIDTH = 14


@contextmanager
def live_view(
    title: str, settings: Settings, note: Note | None
) -> Iterator[Callable[[Update], None]]:
    """Yields the function that takes each update."""
    console = output.console(stderr=True)
    view = View(title, settings, note)
    if not console.is_interactive:
        yield view.print_lines
        return
    # The panel is drawn on rich's thread, so a slow or paused terminal cannot stall the log.
    with Live(
        view,
        console=console,
        refresh_per_second=_REDRAWS_PER_S,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ):
        yield view.take


class View:
    """The latest of everything. Sixteen channels fit a terminal of 80 by 24."""

    def __init__(self, title: str, settings: Settings, note: Note | None) -> None:
        self._title = plain(title)
        self._task = settings.task
        self._index_leads = index_leads(settings)
        self._note = note
        self._update: Update | None = None
        self._rep: Repetition | None = None
        self._marker: Marker | None = None
        self._windows: dict[str, Window] = {}
        self._readings: dict[str, Reading] = {}
        self._next_line_s = _LINE_EVERY_S

    def take(self, update: Update) -> None:
        self._update = update
        self._rep = update.reps[-1] if update.reps else self._rep
        self._marker = update.markers[-1] if update.markers else self._marker
        latest = {name: windows[-1] for name, windows in update.windows.items() if windows}
        self._windows = self._windows | latest
        self._readings = self._readings | {reading.name: reading for reading in update.readings}
        if self._note:
            self._note.poll()

    def print_lines(self, update: Update) -> None:
        if self._update is None:
            output.tell(f"{self._title}. Ctrl-C stops.")
        elif self._update.is_connected != update.is_connected:
            output.tell("Reconnected." if update.is_connected else "Link lost, reconnecting.")
        self.take(update)
        for marker in update.markers:
            output.tell(_marker_line(marker))
        if self._windows and (update.reps or update.t_s >= self._next_line_s):
            self._next_line_s = int(update.t_s) + _LINE_EVERY_S
            channels = (f"{name}: {self._phrase(name, update)}" for name in self._windows)
            output.tell(" | ".join([*self._status(update), *channels]))

    def __rich__(self) -> RenderableType:
        if self._update is None:
            return Group(self._title, Text("Connecting...", "dim"))
        lines: list[RenderableType] = [
            self._title,
            Text("    ".join(self._status(self._update)), "bold"),
            "",
            self._channel_table(self._update),
            _marker_line(self._marker) if self._marker else "",
            *(Text(plain(warning), "yellow") for warning in self._update.warnings[-1:]),
        ]
        if self._note and self._note.text:
            lines.append(f"Note: {self._note.text}_")
        else:
            hint = " Type a note and press Enter to add a marker." if self._note else ""
            lines.append(Text(f"Ctrl-C stops.{hint}", "dim"))
        return Group(*lines)

    def _status(self, update: Update) -> Iterator[str]:
        yield wording.clock(update.t_s)
        latest = update.latest_set
        if latest and latest.kind == "hold":
            yield f"Held: {latest.duration_s:.0f} s"
        elif self._task == "reps":
            rep = self._rep if latest else None
            in_set = f" in set {rep.set_number}" if rep and rep.set_number > 1 else ""
            yield f"Repetitions{in_set}: {rep.number if rep else 0}"
            if rep and rep.reps_left:
                yield f"Left: {wording.forecast(rep.reps_left)}"
        for window in list(self._windows.values())[:1]:
            if window.force is not None:
                yield f"Force: {wording.percent(window.force)}"
            if window.time_left:
                yield f"Left: {wording.forecast(window.time_left)} s"
        yield from map(wording.reading, self._readings.values())
        yield f"Lost samples: {update.lost_samples:,}"
        if update.battery_percent is not None:
            yield f"Battery: {update.battery_percent}%"
        if not update.is_connected:
            yield "Link lost, reconnecting"

    def _phrase(self, name: str, update: Update) -> str:
        window, reading = self._windows[name], _reading_of(name, update)
        parts = [wording.flags(window.flags) or _state(window)]
        if self._index_leads and window.fatigue is not None:
            parts.append(f"fatigue index {window.fatigue:.2f}")
        if reading.level is not None:
            parts.append("{}, level {}, MF drop {}".format(*wording.verdict(reading)))
        return ", ".join(parts)

    def _channel_table(self, update: Update) -> RenderableType:
        index = ["Index"] if self._index_leads else []
        headers = ("Channel", *index, "Verdict", "Level", "MF drop", "EA", "MF Hz", "Signal")
        numbers = [k for k, name in enumerate(headers[1:-1], 1) if name != "Verdict"]
        table = output.table(*headers, numbers=numbers)
        # Fixed widths keep the columns still as values come and go.
        table.columns[headers.index("EA")].min_width = 5
        table.columns[headers.index("Verdict")].min_width = max(map(len, wording.VERDICTS.values()))
        for name, window in self._windows.items():
            table.add_row(
                _shortened(plain(name)),
                *(wording.number(window.fatigue, 2) for _ in index),
                *wording.verdict(_reading_of(name, update)),
                wording.amplitude(window.ea),
                wording.number(window.mf_hz),
                Text(wording.signal(window), "bold red" if window.flags else "green"),
            )
        return table


def _shortened(name: str) -> str:
    """Long names tend to differ at their ends: left and right, or a sensor's number."""
    half = _NAME_WIDTH // 2 - 1
    return name if len(name) <= _NAME_WIDTH else f"{name[:half]}..{name[-half:]}"


def _reading_of(name: str, update: Update) -> SetChannel:
    return update.latest_set.channels[name] if update.latest_set else SetChannel()


def _state(window: Window) -> str:
    return "working" if window.active else "at rest"


def _marker_line(marker: Marker) -> str:
    return f"Marker at {wording.clock(marker.t_s)}: {plain(marker.text)}"
