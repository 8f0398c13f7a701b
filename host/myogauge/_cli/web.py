"""Recordings that are run from the live page."""

import webbrowser
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from myogauge._core.errors import MyogaugeError
from myogauge._core.files import check_writable, unused_path
from myogauge._core.findings import findings
from myogauge._core.results import Analysis
from myogauge._session.collect import Simulated, Source, Update
from myogauge._session.station import Prompt, Station
from myogauge._views.page import serve
from myogauge_shared.settings import Settings

from . import output
from .signals import on_stop_signals


@contextmanager
def page_for(station: Station, port: int) -> Iterator[None]:
    with serve(station, port) as address:
        output.tell(f"The live page is at {address}  Ctrl-C closes it.")
        if output.console(stderr=True).is_terminal:
            with suppress(webbrowser.Error):
                webbrowser.open(address)
        yield


def record_on_page(
    title: str,
    source: Source,
    out: Path | None,
    settings: Settings,
    port: int,
    listeners: Sequence[Callable[[Update], None]] = (),
    overwrite: bool = False,
    **choices: Any,
) -> Analysis | None:
    """Record at each press of Start, until the user closes. Returns the last recording.

    A simulation's first recording starts when the page is opened.
    """
    if out:
        check_writable(out, overwrite)
    station, analysis = Station(title), None
    starters = ("start", "opened") if isinstance(source, Simulated) else ("start",)

    def on_update(update: Update) -> None:
        station.prompt(Prompt("recording", action="Stop"))
        for listener in listeners:
            listener(update)

    with on_stop_signals(lambda: station.command("close")), page_for(station, port):
        station.prompt(Prompt("waiting", "Ready", "Press Start", action="Start"))
        while not station.is_closing:
            if (station.next_command() or [None])[0] not in starters:
                continue
            path = out if overwrite or out is None else unused_path(out)
            station.prompt(Prompt("busy", "Connecting"))
            try:
                analysis = station.record(
                    source, path, settings, on_update=on_update, overwrite=overwrite, **choices
                )
            except MyogaugeError as error:
                output.fail(str(error))
                station.prompt(Prompt("waiting", action="Start", problem=str(error)))
            else:
                saved = [f"Saved in {path}"] if path else []
                results = [*findings(analysis), *analysis.warnings, *saved]
                station.prompt(Prompt("finished", action="Start again", results=results))
                for sentence in saved:
                    output.tell(sentence)
            starters, overwrite = ("start",), False
    return analysis
