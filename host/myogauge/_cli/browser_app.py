"""myogauge app"""

import threading
import webbrowser
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

from typer import Option

from . import output
from .signals import on_stop_signals

_LOOK_EVERY_S = 0.2  # On Windows, Ctrl-C cannot interrupt a wait without end.


def app(
    library: Annotated[
        Path | None,
        Option(metavar="FOLDER", help="The library of people. By default, in your data folder."),
    ] = None,
    no_browser: Annotated[
        bool, Option("--no-browser", help="Only print the address, and do not open it.")
    ] = False,
    port: Annotated[
        int, Option(metavar="NUMBER", min=0, max=65535, help="By default, any free one.")
    ] = 0,
) -> None:
    """Keep people, record, prescribe, review and report, all in your browser."""
    from myogauge._session.library import Library
    from myogauge._views.app import private_link, serve_app

    opened, quitting = Library(library), threading.Event()
    output.warn(opened.warnings)
    with on_stop_signals(quitting.set), ExitStack() as stack:
        address = stack.enter_context(serve_app(opened, quitting, port))
        output.console().print(address, soft_wrap=True)
        output.tell(f"Keep that address to yourself. The library is {opened.folder}")
        output.tell("Ctrl-C, or Quit on the page, closes Myogauge.")
        if not no_browser:
            with suppress(webbrowser.Error):
                webbrowser.open(stack.enter_context(private_link(address)))
        while not quitting.wait(_LOOK_EVERY_S):
            pass
