"""The life of a simulated wearable: start it, feed its ADC, and end it."""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import IO

from myogauge_shared.protocol.reports import COUNT_BYTES
from myogauge_shared.settings import Settings

from .._chain_input import prepare
from .._errors import DeviceError, InputError
from .._recording import Recording
from .digitiser import CHUNK_SAMPLES, Digitiser
from .node import job_line, node_command, node_environment


@contextmanager
def simulate(
    recording: Recording, settings: Settings, speed: float | None = 1.0, clock_error: float = 0.0
) -> Iterator[str]:
    """Run a wearable whose ADC plays ``recording``, and give its pyserial URL.

    The ADC starts with the host's start command, and the recording ends when the file does.

    Args:
        settings: Checked here against the recording's rate. The client still has to send them.
        speed: Recorded seconds a second. None: as fast as the host reads, losing nothing.
        clock_error: The fraction by which the ADC runs faster than it claims.

    Raises:
        InputError: The recording has no EMG that the signal chain can take.
        DeviceError: The simulator did not start, or crashed.
    """
    if speed is not None and not 0 < speed < math.inf:
        raise InputError(f"The speed is {speed}. Choose a positive number or max.")
    emg = prepare(recording, settings)
    digitiser = Digitiser(emg)
    board = {
        "rate_hz": emg.rate_hz,
        "inputs": [source.to_dict() for source in digitiser.inputs],
        "sample_count": emg.sample_count,
        "clock_error": clock_error,
        "speed": speed,
    }
    # MicroPython's JSON reader does not join escaped surrogate pairs.
    files = {"desk.json": json.dumps(board, ensure_ascii=False).encode(errors="replace")}
    job = job_line(files, sampleBytes=COUNT_BYTES * len(emg.inputs), chunkSamples=CHUNK_SAMPLES)

    with tempfile.TemporaryFile() as complaints, ThreadPoolExecutor(1) as pool:
        child = _spawn(complaints)
        assert child.stdin
        assert child.stdout
        feeding = None
        try:
            port = _hand_over(job, child.stdin, child.stdout)
            feeding = pool.submit(_feed, digitiser, child.stdin, child.stdout)
            yield f"socket://127.0.0.1:{port}"
        except DeviceError as error:
            # A dead simulator looks like a pulled cable. Name the real cause.
            if feeding and feeding.done():
                feeding.result()
            complaints.seek(0)
            if lines := complaints.read().decode(errors="replace").strip().splitlines():
                raise DeviceError(
                    f"The simulator failed ({lines[-1]}). Reinstall Myogauge."
                ) from error
            raise
        finally:
            child.kill()
            child.wait()
            pool.shutdown()
            child.stdout.close()
            with suppress(OSError):
                child.stdin.close()


def _spawn(complaints: IO[bytes]) -> subprocess.Popen[bytes]:
    """In a process group of its own, the child is spared Ctrl-C. It exits when its input ends."""
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP
    try:
        return subprocess.Popen(
            node_command("wearable.mjs"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=complaints,
            env=node_environment(),
            start_new_session=True,
            creationflags=flags,
        )
    except OSError as error:
        raise DeviceError(f"The simulator cannot be run ({error}). Reinstall Myogauge.") from error


def _hand_over(job: bytes, to_child: IO[bytes], from_child: IO[bytes]) -> int:
    try:
        to_child.write(job)
        to_child.flush()
        return int(from_child.readline())
    except (OSError, ValueError) as error:
        raise DeviceError("The simulator did not start. Reinstall Myogauge.") from error


def _feed(digitiser: Digitiser, to_child: IO[bytes], from_child: IO[bytes]) -> None:
    """Send a chunk for each line that the child prints, until the file or the child ends."""
    try:
        for chunk in digitiser.chunks():
            if not from_child.readline():
                return
            with suppress(OSError):
                to_child.write(chunk)
                to_child.flush()
    except Exception:
        to_child.close()
        raise
    from_child.read()
