"""What a recording can come from, and how each is reached."""

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Literal

from myogauge._core.errors import InputError
from myogauge._core.recording import Marker, Recording
from myogauge._wearable.device import SerialTransport, Transport, Wearable, open_wearable
from myogauge._wearable.device.opening import FIND_IT
from myogauge._wearable.simulator import simulate, simulate_ble
from myogauge._wearable.simulator.faults import Faults
from myogauge_shared.settings import Settings


@dataclass(frozen=True)
class Usb:
    """The wearable on a serial port or pyserial URL. With no port, it is looked for."""

    port: str | None = None


@dataclass(frozen=True)
class Bluetooth:
    """The paired wearable of this name. With no name, the one that is in range."""

    name: str | None = None


@dataclass(frozen=True)
class Simulated:
    """The real firmware on MicroPython, with ``recording`` at its electrodes.

    Attributes:
        speed: Its pace as a multiple of real time. ``math.inf`` is unpaced.
        board: "pico2w-analog" or "pico2w-ads1299", whose drivers then run against simulated
            chips. None is an ideal ADC at the recording's own rate.
        faults: A seed for disconnects, corrupt bytes, stalls and throttling on the link.
    """

    recording: Recording
    speed: float = 1.0
    board: str | None = None
    link: Literal["serial", "ble"] = "serial"
    faults: int | None = None


Source = Usb | Bluetooth | Simulated


@dataclass(frozen=True)
class ConnectedSource:
    """``markers`` and ``warnings`` are those of a played file. Call ``begin`` after the start."""

    wearable: Wearable
    markers: tuple[Marker, ...] = ()
    warnings: tuple[str, ...] = ()
    begin: Callable[[], None] = lambda: None


@contextmanager
def connect(source: Source, settings: Settings) -> Iterator[ConnectedSource]:
    with ExitStack() as stack:
        if isinstance(source, Simulated):
            yield _simulate(source, settings, stack)
        elif isinstance(source, Bluetooth):
            yield ConnectedSource(stack.enter_context(open_wearable(ble=source.name or FIND_IT)))
        elif isinstance(source, Usb):
            yield ConnectedSource(stack.enter_context(open_wearable(serial=source.port)))
        else:
            raise InputError(f"The source is {source!r}. Give a Usb, Bluetooth or Simulated.")


def _simulate(source: Simulated, settings: Settings, stack: ExitStack) -> ConnectedSource:
    played, warnings = source.recording, list(source.recording.warnings)
    pace = None if source.speed == math.inf else source.speed
    opener: Callable[[], Transport]
    if source.link == "ble":
        opener = stack.enter_context(
            simulate_ble(played, settings, pace, board=source.board, warn=warnings.append)
        )
    elif source.link == "serial":
        url = stack.enter_context(
            simulate(played, settings, pace, board=source.board, warn=warnings.append)
        )
        opener = partial(SerialTransport, url)
    else:
        raise InputError(f"The link is '{source.link}'. Choose 'serial' or 'ble'.")
    faults = None if source.faults is None else Faults(opener, source.faults)
    opener = faults or opener

    def begin() -> None:
        if faults:
            faults.is_armed = True

    wearable = stack.enter_context(Wearable(opener(), reopen=opener))
    return ConnectedSource(wearable, played.markers, tuple(warnings), begin)
