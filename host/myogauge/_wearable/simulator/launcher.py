"""The life of a simulated wearable: start it, feed its ADC, and end it."""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from myogauge._core.errors import DeviceError, InputError
from myogauge._core.recording import Recording
from myogauge._wearable.device import Wearable
from myogauge._wearable.device.keys import KeyStore, pair
from myogauge_shared.settings import Settings

from .digitiser import CHUNK_SAMPLES
from .node import job_line, node_command, node_environment
from .stimulus import Stimulus, wire_up

if TYPE_CHECKING:
    from .radio import VirtualRadio


@contextmanager
def simulate(
    recording: Recording,
    settings: Settings,
    speed: float | None = 1.0,
    clock_error: float = 0.0,
    *,
    board: str | None = None,
    button_presses_s: Sequence[float] = (),
    warn: Callable[[str], object] = lambda _: None,
) -> Iterator[str]:
    """Run a wearable whose ADC plays ``recording``, and give its pyserial URL.

    The ADC starts with the host's start command, and the recording ends when the file does.

    Args:
        settings: Checked here against the recording's rate. The client still has to send them.
        speed: Recorded seconds a second. None: as fast as the host reads, losing nothing.
        clock_error: The fraction by which the ADC runs faster than it claims.
        board: The board whose drivers run against simulated chips. None: an ideal ADC.
        button_presses_s: When the button is pressed, by the wearable's clock.
        warn: Is told what was assumed or lost in wiring the recording up.

    Raises:
        InputError: The recording has no EMG that the signal chain can take.
        DeviceError: The simulator did not start, or crashed.
    """
    options = _options(speed, clock_error, board, button_presses_s, radio=False)
    with _running(wire_up(recording, settings, board), options, warn) as (usb_url, _):
        yield usb_url


@contextmanager
def simulate_ble(
    recording: Recording,
    settings: Settings,
    speed: float | None = 1.0,
    clock_error: float = 0.0,
    *,
    board: str | None = None,
    button_presses_s: Sequence[float] = (),
    mtu: int = 247,
    warn: Callable[[str], object] = lambda _: None,
) -> Iterator["VirtualRadio"]:
    """As ``simulate``, but give a callable that opens a Bluetooth transport to the wearable.

    The wearable is paired with a throw-away key, and the user's own keys are not touched.
    """
    from .radio import VirtualRadio

    options = _options(speed, clock_error, board, button_presses_s, radio=True)
    with (
        _running(wire_up(recording, settings, board), options, warn) as (usb_url, radio_port),
        tempfile.TemporaryDirectory() as folder,
    ):
        keys = KeyStore(Path(folder))
        with Wearable.connect(usb_url) as wearable:
            pair(wearable.request, keys)
        with closing(VirtualRadio(radio_port, usb_url, keys, mtu)) as radio:
            yield radio


def _options(
    speed: float | None,
    clock_error: float,
    board: str | None,
    button_presses_s: Sequence[float],
    radio: bool,
) -> dict[str, Any]:
    if speed is not None and not 0 < speed < math.inf:
        raise InputError(f"The speed is {speed}. Choose a positive number or max.")
    return {
        "board": board,
        "radio": radio,
        "speed": speed,
        "clock_error": clock_error,
        "button_presses_s": list(button_presses_s),
    }


@contextmanager
def _running(
    stimulus: Stimulus, options: dict[str, Any], warn: Callable[[str], object]
) -> Iterator[tuple[str, int]]:
    """Gives the URL of the wearable's USB link, and the port of its radio."""
    for warning in stimulus.warnings:
        warn(warning)
    # MicroPython's JSON reader does not join escaped surrogate pairs.
    description = json.dumps(stimulus.description | options, ensure_ascii=False)
    files = {"simulation.json": description.encode(errors="replace")}
    job = job_line(files, sampleBytes=stimulus.sample_bytes, chunkSamples=CHUNK_SAMPLES)

    with tempfile.TemporaryFile() as complaints, ThreadPoolExecutor(1) as pool:
        child = _spawn(complaints)
        assert child.stdin
        assert child.stdout
        feeding = None
        try:
            usb_port, radio_port = _hand_over(job, child.stdin, child.stdout)
            feeding = pool.submit(_feed, stimulus, child.stdin, child.stdout)
            yield f"socket://127.0.0.1:{usb_port}", radio_port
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


def _hand_over(job: bytes, to_child: IO[bytes], from_child: IO[bytes]) -> tuple[int, int]:
    try:
        to_child.write(job)
        to_child.flush()
        usb_port, radio_port = from_child.readline().split()
        return int(usb_port), int(radio_port)
    except (OSError, ValueError) as error:
        raise DeviceError("The simulator did not start. Reinstall Myogauge.") from error


def _feed(stimulus: Stimulus, to_child: IO[bytes], from_child: IO[bytes]) -> None:
    """Send a chunk for each line that the child prints, until the file or the child ends."""
    try:
        for chunk in stimulus.chunks():
            if not from_child.readline():
                return
            with suppress(OSError):
                to_child.write(chunk)
                to_child.flush()
    except Exception:
        to_child.close()
        raise
    from_child.read()
