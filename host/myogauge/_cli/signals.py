"""Ctrl-C and its kin, as a request to end cleanly."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

# A closed terminal sends SIGHUP, and Ctrl-Break on Windows SIGBREAK.
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_KILLED_BY = 128  # A shell's status for a signal is this plus its number.


def on_stop_signals(stop: Callable[[], None]) -> AbstractContextManager[None]:
    return _handled(lambda *_: stop())


def stop_signals_as_exit() -> AbstractContextManager[None]:
    """Unlike a signal's default action, an exit removes drafts and ends workers on its way."""
    if threading.current_thread() is not threading.main_thread():
        return nullcontext()
    return _handled(lambda number, _: sys.exit(_KILLED_BY + number), but="SIGINT")


@contextmanager
def _handled(handle: Callable[[int, object], None], but: str = "") -> Iterator[None]:
    numbers = [
        getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name) and name != but
    ]
    previous = {number: signal.getsignal(number) for number in numbers}
    for number, handler in previous.items():
        # nohup ignores SIGHUP so that the recording outlives the terminal.
        if number.name != "SIGHUP" or handler != signal.SIG_IGN:
            signal.signal(number, handle)
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
