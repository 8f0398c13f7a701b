"""Ctrl-C and its kin, as a request to end cleanly."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# A closed terminal sends SIGHUP, and Ctrl-Break on Windows SIGBREAK.
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def on_stop_signals(stop: Callable[[], None]) -> Iterator[None]:
    numbers = [getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)]
    previous = {number: signal.getsignal(number) for number in numbers}
    for number, handler in previous.items():
        # nohup ignores SIGHUP so that the recording outlives the terminal.
        if number.name != "SIGHUP" or handler != signal.SIG_IGN:
            signal.signal(number, lambda *_: stop())
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
