"""Notes typed during a recording. Keys are read one by one, so the live view can show them."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from myogauge_shared.protocol.commands import MAX_MARKER_BYTES

_BACKSPACES = "\b\x7f"
_ARROWS_AND_FUNCTION_KEYS = re.compile(r"\x1b(\[[0-?]*[ -/]*[@-~]|O.)?")


class Note:
    """The line being typed. Enter hands it to ``mark``."""

    def __init__(self, read_keys: Callable[[], str], mark: Callable[[str], None]) -> None:
        self._read_keys = read_keys
        self._mark = mark
        self.text = ""

    def poll(self) -> None:
        for key in _ARROWS_AND_FUNCTION_KEYS.sub("", self._read_keys()):
            if key in "\r\n":
                self._mark(self.text.strip() or "marker")
                self.text = ""
            elif key in _BACKSPACES:
                self.text = self.text[:-1]
            elif key.isprintable() and len((self.text + key).encode()) <= MAX_MARKER_BYTES:
                self.text += key


@contextmanager
def typed_notes(mark: Callable[[str], None]) -> Iterator[Note | None]:
    """None if nobody is at a keyboard."""
    if not (sys.stdin and sys.stdin.isatty() and _in_foreground()):
        yield None
        return
    with _keys() as read_keys:
        yield Note(read_keys, mark)


if sys.platform == "win32":
    import msvcrt

    def _in_foreground() -> bool:
        return True

    def _dropped_second_code() -> bool:
        """An arrow's first code is that of "à". Its second waits where ``kbhit`` does not look.

        That place holds one code, so putting another there fails only after an arrow or its like.
        """
        try:
            msvcrt.ungetwch(" ")
        except OSError:
            return True
        else:
            return False
        finally:
            msvcrt.getwch()

    @contextmanager
    def _keys() -> Iterator[Callable[[], str]]:
        def read_keys() -> str:
            keys = ""
            while msvcrt.kbhit():
                key = msvcrt.getwch()
                if not (key in "\0\xe0" and _dropped_second_code()):
                    keys += key
            return keys

        yield read_keys

else:
    import select
    import termios
    import tty

    def _in_foreground() -> bool:
        """A background job that touches the terminal gets suspended."""
        try:
            return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
        except OSError:
            return False

    @contextmanager
    def _keys() -> Iterator[Callable[[], str]]:
        terminal = sys.stdin.fileno()

        def read_keys() -> str:
            if not (_in_foreground() and select.select([terminal], [], [], 0)[0]):
                return ""
            return os.read(terminal, 4096).decode(sys.stdin.encoding, "ignore")

        before = termios.tcgetattr(terminal)
        tty.setcbreak(terminal)
        try:
            yield read_keys
        finally:
            with suppress(termios.error):  # The terminal may have been closed.
                termios.tcsetattr(terminal, termios.TCSAFLUSH, before)
