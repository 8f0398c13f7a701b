"""Stand-ins for amplifiers, which play samples on this computer: for tests and benchmarks."""

import os
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from myogauge._core.recording import Floats

from .run import ROOT

_TICK_S = 0.005


class Sketch:
    """A board that prints ``lines`` to a pseudo-terminal, from when its port is opened."""

    def __init__(self, lines: Sequence[str], lines_per_s: float, unplugs: bool = False) -> None:
        import tty

        self._board, port = os.openpty()
        tty.setraw(port)
        self.address = f"text:{os.ttyname(port)}"
        os.close(port)
        os.set_blocking(self._board, False)
        self._lines, self._lines_per_s, self._unplugs = lines, lines_per_s, unplugs
        self._closing = threading.Event()
        self._printer = threading.Thread(target=self._print, daemon=True)
        self._printer.start()

    def close(self) -> None:
        self._closing.set()
        self._printer.join()

    def _print(self) -> None:
        self._wait_for_a_reader()
        with suppress(OSError):  # The reader has left.
            pace(self._write, len(self._lines), self._lines_per_s, self._closing)
        # Closing drops what has not been read.
        self._closing.wait(0.5 if self._unplugs else None)
        os.close(self._board)

    def _wait_for_a_reader(self) -> None:
        """The port is hung up until it is opened. pyserial then empties it."""
        import select

        hung_up = select.poll()
        hung_up.register(self._board, select.POLLHUP)
        while hung_up.poll(0) and not self._closing.wait(_TICK_S):
            pass
        self._closing.wait(0.2)

    def _write(self, span: slice) -> None:
        unsent = memoryview("".join(self._lines[span]).encode("latin-1"))
        while unsent and not self._closing.is_set():
            try:
                unsent = unsent[os.write(self._board, unsent) :]
            except BlockingIOError:
                time.sleep(0.001)


def pace(send: Callable[[slice], None], count: int, per_s: float, closing: threading.Event) -> None:
    began_s, sent = time.monotonic(), 0
    while sent < count and not closing.wait(_TICK_S):
        due = int(min((time.monotonic() - began_s) * per_s, count))
        if due > sent:
            send(slice(sent, due))
            sent = due


def confined_pylsl() -> Any:
    """liblsl reads its configuration once, when it is first used."""
    os.environ["LSLAPICFG"] = str(ROOT / "tests" / "lsl_loopback.cfg")
    import pylsl

    return pylsl


@contextmanager
def lsl_stream(
    rows: Any,
    stamps_s: Floats,
    fs_hz: float,
    rows_per_s: float,
    channels: Sequence[tuple[str, str]] = (),
    kind: str = "EMG",
) -> Iterator[str]:
    """Yields the stream's name. It plays once it has an inlet. ``channels``: labels and units."""
    pylsl, name = confined_pylsl(), f"{kind} {uuid.uuid4().hex[:8]}"
    form = "string" if isinstance(rows[0][0], str) else "double64"
    info = pylsl.StreamInfo(name, kind, len(rows[0]), fs_hz, form, name)
    if channels:
        info.set_channel_labels([label for label, _ in channels])
        info.set_channel_units([unit for _, unit in channels])
    outlet, closing = pylsl.StreamOutlet(info), threading.Event()

    def push(span: slice) -> None:
        outlet.push_chunk(rows[span], list(stamps_s[span]))

    def play() -> None:
        while not (outlet.have_consumers() or closing.wait(_TICK_S)):
            pass
        pace(push, len(rows), rows_per_s, closing)

    player = threading.Thread(target=play, daemon=True)
    player.start()
    try:
        yield name
    finally:
        closing.set()
        player.join()


def brainflow_playback(
    path: Path, rows: Floats, indices: Floats, rows_per_s: float, board: str = "CYTON_WIFI_BOARD"
) -> str:
    """Write a file as that board would, and return the address that plays it back.

    ``indices`` says which of the board's samples each row is.
    """
    from brainflow import BoardIds, BoardShim

    layout = BoardShim.get_board_descr(BoardIds[board])
    table = np.zeros((len(rows), layout["num_rows"]))
    table[:, layout["package_num_channel"]] = indices % 256
    table[:, layout["timestamp_channel"]] = 1.7e9 + indices / rows_per_s
    table[:, layout["emg_channels"][: rows.shape[1]]] = rows
    np.savetxt(path, table, "%.6f", "\t")
    return f"brainflow:playback,file={path},master_board={board}"
