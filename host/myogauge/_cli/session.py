"""A recording at the terminal: the live view, the keyboard, Ctrl-C and the summary."""

import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from myogauge_shared.settings import Settings

from .._collect import Bluetooth, Controls, Source, Update, Usb, record
from .._results import Analysis
from . import output, summary
from .keyboard import typed_notes
from .live import live_view
from .options import FIND_IT

# A closed terminal sends SIGHUP, and Ctrl-Break on Windows SIGBREAK.
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def run_session(
    title: str,
    source: Source,
    out: Path | None,
    settings: Settings,
    as_json: bool,
    **choices: Any,
) -> None:
    """``choices`` go to ``record``."""
    summary.show(watch(title, source, out, settings, **choices), as_json)
    if out:
        output.tell(f"Saved in {out}")


def watch(
    title: str,
    source: Source,
    out: Path | None,
    settings: Settings,
    listeners: Sequence[Callable[[Update], None]] = (),
    **choices: Any,
) -> Analysis:
    controls = Controls()
    with (
        _stop_on_signals(controls),
        typed_notes(controls.mark) as note,
        live_view(title, settings.task, note) as show,
    ):

        def tell_all(update: Update) -> None:
            for listener in (show, *listeners):
                listener(update)

        return record(source, out, settings, controls=controls, on_update=tell_all, **choices)


def wearable_source(serial: str | None, ble: str | None) -> Source:
    name = None if FIND_IT in (serial, ble) else serial or ble
    return Usb(name) if ble is None else Bluetooth(name)


@contextmanager
def _stop_on_signals(controls: Controls) -> Iterator[None]:
    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)]
    previous = {number: signal.getsignal(number) for number in numbers}
    for number, handler in previous.items():
        # nohup ignores SIGHUP so that the recording outlives the terminal.
        if number.name != "SIGHUP" or handler != signal.SIG_IGN:
            signal.signal(number, lambda *_: controls.stop())
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
