"""An ideal board: a perfect ADC, a button that presses itself, and no chips."""

from myogauge_firmware.device import Device, NoPanel
from myogauge_firmware.storage import Storage
from myogauge_shared.settings import Input

from .adc import IdealAdc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from io import RawIOBase
    from typing import Any

    from myogauge_firmware.interfaces import Link, Service


class TimedButton(NoPanel):
    """Is pressed at each of the given virtual times."""

    def __init__(self, adc: IdealAdc, presses_s: list[float]) -> None:
        self._adc = adc
        self._presses_s = presses_s

    def was_pressed(self) -> bool:
        if not self._presses_s or self._adc.elapsed_s() < self._presses_s[0]:
            return False
        self._presses_s.pop(0)
        return True


def power_on(config: "dict[str, Any]", stream: "RawIOBase", usb: "Link") -> tuple[Device, IdealAdc]:
    adc = IdealAdc(
        stream,
        config["rate_hz"],
        [Input.from_dict(fields) for fields in config["inputs"]],
        config["sample_count"],
        config["clock_error"],
        [Input.from_dict(fields) for fields in config["sensors"]],
    )
    panel = TimedButton(adc, config["button_presses_s"])
    links = [usb]
    services: list[Service] = []
    if config["radio"]:
        from myogauge_firmware.ble import BleLink

        radio = BleLink(adc.ticks_ms, "simulated", panel.battery_percent)
        links.append(radio)
        services.append(radio.pairing)
    device = Device(
        "simulated",
        adc,
        links,
        adc.ticks_ms,
        sensors=adc.sensors,
        panel=panel,
        services=services,
        storage=Storage(),
    )
    return device, adc
