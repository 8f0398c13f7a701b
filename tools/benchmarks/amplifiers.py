"""What recording from an amplifier costs: ``python -m tools.benchmarks amplifiers``.

Each kind plays in real time into a log. With MYOGAUGE_DATA, a real set of curls is played too.
"""

import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from multiprocessing.connection import Connection
from pathlib import Path
from unittest.mock import patch

import numpy as np

import myogauge
from myogauge import _synthetic
from myogauge._core.recording import Floats
from tools import senders

from .peers import restart_on_one_thread

MOST_OF_A_CORE = 0.25
LONGEST_DELAY_S = 1.5
MOST_MF_ERROR_HZ = 1.0

_KINDS = ("text", "lsl", "brainflow")
_CHANNELS, _FS_HZ = 16, 2000.0
_CURLS = "curls/A321_15_3.csv"
# Connecting, and catching up afterwards, are over by then.
_SETTLED_S = 4.0


def main() -> int:
    restart_on_one_thread()
    senders.confined_pylsl()
    results = [_costs_little(kind) for kind in _KINDS]
    curls = Path(os.environ.get("MYOGAUGE_DATA", "")) / _CURLS
    if curls.exists():
        results += [_keeps_up(kind, myogauge.read(curls)) for kind in _KINDS]
    else:
        print("Set MYOGAUGE_DATA to play a real set as well.")
    return int(not all(results))


def _costs_little(kind: str) -> bool:
    made = _synthetic.repetitions(8, channels=_CHANNELS, fs_hz=_FS_HZ)
    rows, marks = np.column_stack([channel.samples for channel in made.emg]), []

    def on_update(update: myogauge.Update) -> None:
        if update.t_s > _SETTLED_S:
            marks.append((time.process_time(), time.thread_time(), update.t_s))

    analysis = _record(kind, rows, _FS_HZ, on_update)
    cpu_s, own_thread_s, signal_s = np.subtract(marks[-1], marks[0])
    if kind == "brainflow":  # Its other thread is the stand-in, which parses and paces a file.
        print(
            f"{kind}: the playback itself takes {(cpu_s - own_thread_s) / signal_s:.1%} of a core"
        )
        cpu_s = own_thread_s
    print(
        f"{kind}: {len(analysis.windows)} channels at {_FS_HZ:g} Hz take {cpu_s / signal_s:.1%} "
        f"of a core (target {MOST_OF_A_CORE:.0%}), with {analysis.lost_samples} samples lost"
    )
    return bool(cpu_s < MOST_OF_A_CORE * signal_s and not analysis.lost_samples)


def _keeps_up(kind: str, recording: myogauge.Recording) -> bool:
    origins_s, shown_at_s = list[float](), list[float]()

    def on_update(update: myogauge.Update) -> None:
        origins_s.append(time.monotonic() - update.t_s)
        shown_at_s.extend(time.monotonic() for _ in update.reps)

    (emg,), expected = recording.emg, myogauge.analyze(recording)
    with _brainflow_reads() as reads:
        live = _record(kind, emg.samples[:, None], emg.fs_hz, on_update)
    ends_s = np.array([rep.end_s for rep in live.reps])
    if reads:
        # The playback falls behind the clock. A sample came after the last read that lacked it.
        read_at_s, counts = np.transpose(reads)
        ended_at_s = read_at_s[np.searchsorted(np.cumsum(counts), ends_s * emg.fs_hz) - 1]
    else:
        # No sample comes before its time, so the promptest update shows when the first was taken.
        ended_at_s = min(origins_s) + ends_s
    delay_s = max(np.subtract(shown_at_s, ended_at_s))
    found, wanted = (each.to_frame("reps")["mf_hz"].to_numpy() for each in (live, expected))
    error_hz = max(abs(found - wanted)) if len(found) == len(wanted) else np.inf
    print(
        f"{kind}: {len(found)} of {len(wanted)} real curls, MF within {error_hz:.2f} Hz of the "
        f"file's, each shown within {delay_s:.2f} s of its end (target {LONGEST_DELAY_S})"
    )
    return bool(error_hz < MOST_MF_ERROR_HZ and delay_s < LONGEST_DELAY_S)


@contextmanager
def _brainflow_reads() -> Iterator[list[tuple[float, int]]]:
    """When BrainFlow's buffer was emptied, and how many samples it held."""
    from brainflow import BoardShim

    reads, read = list[tuple[float, int]](), BoardShim.get_board_data

    def timed(board: BoardShim) -> Floats:
        at_s = time.monotonic()
        rows: Floats = read(board)
        reads.append((at_s, rows.shape[1]))
        return rows

    with patch.object(BoardShim, "get_board_data", timed):
        yield reads


def _record(
    kind: str, rows: Floats, fs_hz: float, on_update: Callable[[myogauge.Update], None]
) -> myogauge.Analysis:
    with tempfile.TemporaryDirectory() as folder, _sender(kind, rows, fs_hz, folder) as address:
        source = myogauge.Amplifier(address, fs_hz=fs_hz, unit="uV")
        log, length_s = Path(folder) / "set.myolog", len(rows) / fs_hz - 0.1
        return myogauge.record(source, log, duration_s=length_s, on_update=on_update)


@contextmanager
def _sender(kind: str, rows: Floats, fs_hz: float, folder: str) -> Iterator[str]:
    """In another process, so that its work is not counted. BrainFlow plays on a thread."""
    processes = multiprocessing.get_context("spawn")
    ours, theirs = processes.Pipe()
    sender = processes.Process(target=_send, args=(kind, rows, fs_hz, folder, theirs))
    sender.start()
    theirs.close()
    try:
        yield ours.recv()
    finally:
        ours.close()
        sender.join()


def _send(kind: str, rows: Floats, fs_hz: float, folder: str, pipe: Connection) -> None:
    indices = np.arange(len(rows), dtype=float)
    with ExitStack() as stack:
        if kind == "text":
            form = "%d" + ",%.1f" * rows.shape[1] + "\r\n"
            lines = [form % (1e6 * k / fs_hz, *row) for k, row in enumerate(rows)]
            address = stack.enter_context(
                closing(senders.Sketch(["\nGo\n", *lines], fs_hz))
            ).address
        elif kind == "lsl":
            stream = senders.lsl_stream(rows, 1 + indices / fs_hz, fs_hz, fs_hz)
            address = f"lsl:{stack.enter_context(stream)}"
        else:
            path = Path(folder) / "board.csv"
            address = senders.brainflow_playback(path, rows, indices, fs_hz, "SYNTHETIC_BOARD")
        pipe.send(address)
        pipe.poll(None)


if __name__ == "__main__":
    sys.exit(main())
