"""The simulator's main loop, which JavaScript turns so that MicroPython can collect its garbage."""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from io import RawIOBase
    from typing import Protocol

    from myogauge_firmware.device import Device

    class SignalSource(Protocol):
        """What surrounds the firmware: its ADC's input and its clock."""

        @property
        def burst_s(self) -> float: ...

        def is_running(self) -> bool: ...

        def convert_burst(self) -> float: ...


class Cable:
    """A device file in place of USB."""

    is_wired = True

    def __init__(self, file: "RawIOBase") -> None:
        self._file = file

    def readinto(self, buffer: bytearray) -> int:
        return self._file.readinto(buffer) or 0

    def write(self, data: memoryview) -> int:
        return self._file.write(data) or 0


class SimulatedBoard:
    """Virtual time passes only while the firmware is idle, so a busy computer causes no overrun.

    At a ``speed``, time keeps pace with the wall clock whatever the host does, as on a board.
    With None it runs as fast as it can, but waits for the link, so that nothing is lost.
    """

    def __init__(
        self,
        device: "Device",
        source: "SignalSource",
        speed: float | None,
        poll_radio: "Callable[[], bool]" = bool,
    ) -> None:
        self._device = device
        self._source = source
        self._speed = speed
        self._poll_radio = poll_radio
        self._reached_wall_s = 0.0

    def step(self, wall_s: float) -> bool:
        """False if there is nothing to do until time passes, or the link or the stream moves."""
        if not self._source.is_running():
            self._reached_wall_s = wall_s
        if self._poll_radio() | self._device.step():
            return True
        if self._speed is None:
            return not self._device.link_is_blocked and self._source.convert_burst() > 0
        if wall_s < self._reached_wall_s + self._source.burst_s / self._speed:
            return False
        span_s = self._source.convert_burst()
        self._reached_wall_s += span_s / self._speed
        return span_s > 0


def power_on() -> SimulatedBoard:
    """The board that the simulator describes in simulation.json, wired to its device files."""
    with open("simulation.json") as file:
        config = json.load(file)
    poll_radio: Callable[[], bool] = bool
    if config["radio"]:
        from . import radio

        radio.install()
        poll_radio = radio.poll
    stream, cable = open("/dev/adc", "rb", 0), Cable(open("/dev/link", "r+b", 0))  # noqa: SIM115
    source: SignalSource
    if config["board"]:
        from . import pico

        device, source = pico.power_on(config, stream, cable)
    else:
        from . import ideal

        device, source = ideal.power_on(config, stream, cable)
    return SimulatedBoard(device, source, config["speed"], poll_radio)
