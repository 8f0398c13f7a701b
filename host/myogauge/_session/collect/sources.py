"""What a recording can come from, and how each is reached."""

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Literal

from myogauge._core.errors import InputError
from myogauge._core.recording import Marker, Recording
from myogauge._session.amplifiers import Amplifier, LiveAmplifier, open_amplifier
from myogauge._wearable.device import SerialTransport, Transport, Wearable, open_wearable
from myogauge._wearable.device.opening import FIND_IT
from myogauge._wearable.simulator import simulate, simulate_ble
from myogauge._wearable.simulator.faults import Faults
from myogauge_shared.settings import Settings


@dataclass(frozen=True)
class Usb:
    """The wearable on a cable, for ``record``.

    Attributes:
        port: A serial port or a pyserial URL. By default, it is looked for.

    Example:
        >>> wearable = myogauge.Usb("COM5")
    """

    port: str | None = None


@dataclass(frozen=True)
class Bluetooth:
    """A paired wearable, for ``record``.

    Attributes:
        name: As ``myogauge devices`` lists it. By default, the one that is in range.

    Example:
        >>> wearable = myogauge.Bluetooth()
    """

    name: str | None = None


@dataclass(frozen=True)
class Simulated:
    """The real firmware on MicroPython, with ``recording`` at its electrodes.

    Attributes:
        recording: Anything that ``as_recording`` takes.
        speed: Its pace as a multiple of real time. ``math.inf`` is unpaced.
        board: "pico2w-analog" or "pico2w-ads1299", whose drivers then run against simulated
            chips. None is an ideal ADC at the recording's own rate.
        link: "serial" or "ble".
        faults: A seed for disconnects, corrupt bytes, stalls and throttling on the link.

    Example:
        >>> wearable = myogauge.Simulated("set.csv", speed=4, board="pico2w-ads1299", link="ble")
    """

    recording: Recording
    speed: float = 1.0
    board: str | None = None
    link: Literal["serial", "ble"] = "serial"
    faults: int | None = None


Source = Usb | Bluetooth | Simulated | Amplifier
Device = Wearable | LiveAmplifier


@dataclass(frozen=True)
class ConnectedSource:
    """``markers`` and ``warnings`` are those of a played file. Call ``begin`` after the start."""

    wearable: Device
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
        elif isinstance(source, Amplifier):
            yield ConnectedSource(stack.enter_context(open_amplifier(source)))
        else:
            raise InputError(
                f"The source is {source!r}. Give a Usb, Bluetooth, Simulated or Amplifier."
            )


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
