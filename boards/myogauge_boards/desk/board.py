"""The desk's main loop, which JavaScript turns so that MicroPython can collect its garbage."""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from io import RawIOBase
    from typing import Protocol

    from myogauge_firmware.device import Device

    class World(Protocol):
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


class DeskBoard:
    """Virtual time passes only while the firmware is idle, so a busy computer causes no overrun.

    At a ``speed``, time keeps pace with the wall clock whatever the host does, as on a board.
    With None it runs as fast as it can, but waits for the link, so that nothing is lost.
    """

    def __init__(
        self,
        device: "Device",
        world: "World",
        speed: float | None,
        poll_radio: "Callable[[], bool]" = bool,
    ) -> None:
        self._device = device
        self._world = world
        self._speed = speed
        self._poll_radio = poll_radio
        self._reached_wall_s = 0.0

    def step(self, wall_s: float) -> bool:
        """False if there is nothing to do until time passes, or the link or the stream moves."""
        if not self._world.is_running():
            self._reached_wall_s = wall_s
        if self._poll_radio() | self._device.step():
            return True
        if self._speed is None:
            return not self._device.link_is_blocked and self._world.convert_burst() > 0
        if wall_s < self._reached_wall_s + self._world.burst_s / self._speed:
            return False
        span_s = self._world.convert_burst()
        self._reached_wall_s += span_s / self._speed
        return span_s > 0


def power_on() -> DeskBoard:
    """The board that the simulator describes in desk.json, wired to its device files."""
    with open("desk.json") as file:
        desk = json.load(file)
    poll_radio: Callable[[], bool] = bool
    if desk["radio"]:
        from . import radio

        radio.install()
        poll_radio = radio.poll
    stream, cable = open("/dev/adc", "rb", 0), Cable(open("/dev/link", "r+b", 0))  # noqa: SIM115
    world: World
    if desk["board"]:
        from . import pico

        device, world = pico.power_on(desk, stream, cable)
    else:
        from . import ideal

        device, world = ideal.power_on(desk, stream, cable)
    return DeskBoard(device, world, desk["speed"], poll_radio)
