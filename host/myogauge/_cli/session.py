"""A recording at the terminal: the live view, the keyboard, Ctrl-C and the summary."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from myogauge._core.errors import InputError
from myogauge._core.results import Analysis
from myogauge._session.collect import Bluetooth, Controls, Source, Update, Usb, record
from myogauge_shared.settings import Settings

from . import output, summary
from .keyboard import typed_notes
from .live import live_view
from .options import FIND_IT
from .signals import on_stop_signals


def run_session(
    title: str,
    source: Source,
    out: Path | None,
    settings: Settings,
    as_json: bool,
    web_port: int | None = None,
    **choices: Any,
) -> None:
    """``choices`` go to ``record``. With a ``web_port``, the recording is run from the page."""
    if web_port is not None:
        from .web import record_on_page

        last = record_on_page(title, source, out, settings, web_port, **choices)
        if last is None:
            raise InputError("Nothing was recorded. Open the page's address, and press Start.")
        summary.show(last, as_json)
        return
    summary.show(record_in_terminal(title, source, out, settings, **choices), as_json)
    if out:
        output.tell(f"Saved in {out}")


def record_in_terminal(
    title: str,
    source: Source,
    out: Path | None,
    settings: Settings,
    listeners: Sequence[Callable[[Update], None]] = (),
    **choices: Any,
) -> Analysis:
    controls = Controls()
    with (
        on_stop_signals(controls.stop),
        typed_notes(controls.mark) as note,
        live_view(title, settings, note) as show,
    ):

        def tell_all(update: Update) -> None:
            for listener in (show, *listeners):
                listener(update)

        return record(source, out, settings, controls=controls, on_update=tell_all, **choices)


def wearable_source(serial: str | None, ble: str | None) -> Source:
    name = None if FIND_IT in (serial, ble) else serial or ble
    return Usb(name) if ble is None else Bluetooth(name)
