"""The desk's main loop, which JavaScript turns so that MicroPython can collect its garbage."""

import json

from myogauge_firmware.device import Device
from myogauge_shared.settings import Input

from .adc import IdealAdc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_firmware.interfaces import Link


class DeskBoard:
    """Virtual time passes only while the firmware is idle, so a busy computer causes no overrun.

    At a ``speed``, time keeps pace with the wall clock whatever the host does, as on a board.
    With None it runs as fast as it can, but waits for the link, so that nothing is lost.
    """

    def __init__(self, adc: IdealAdc, link: "Link", speed: float | None) -> None:
        self._adc = adc
        self._device = Device("desk", adc, link, adc.ticks_ms)
        self._speed = speed
        self._reached_wall_s = 0.0

    def step(self, wall_s: float) -> bool:
        """False if there is nothing to do until time passes, or the link or the stream moves."""
        if not self._adc.is_running():
            self._reached_wall_s = wall_s
        if self._device.step():
            return True
        if self._speed is None:
            return not self._device.link_is_blocked and self._adc.convert_burst() > 0
        if wall_s < self._reached_wall_s + self._adc.burst_s / self._speed:
            return False
        span_s = self._adc.convert_burst()
        self._reached_wall_s += span_s / self._speed
        return span_s > 0


def power_on() -> DeskBoard:
    """The board that the simulator describes in desk.json, wired to its two device files."""
    with open("desk.json") as file:
        desk = json.load(file)
    adc = IdealAdc(
        open("/dev/adc", "rb", 0),  # noqa: SIM115
        desk["rate_hz"],
        [Input.from_dict(fields) for fields in desk["inputs"]],
        desk["sample_count"],
        desk["clock_error"],
    )
    return DeskBoard(adc, open("/dev/link", "r+b", 0), desk["speed"])
