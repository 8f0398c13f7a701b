"""A front end, and whatever else board.json lists, put together as a device."""

import time

from machine import Pin

from myogauge_firmware.device import Device
from myogauge_firmware.drivers import rp2_watchdog
from myogauge_firmware.drivers.analogue import COUNTS, AnalogueSensor, Battery
from myogauge_firmware.drivers.hx711 import COUNTS_PER_MV_PER_V, Hx711
from myogauge_firmware.storage import Storage
from myogauge_shared.settings import Input

from . import pins
from .startup import start_panel
from .wiring import SensorWiring, Wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeAlias

    from myogauge_firmware.drivers.analogue import AnaloguePin
    from myogauge_firmware.interfaces import FrontEnd, Link, Sensor, Service

    # A board's front end, and the analogue pins that its sensors and battery have, by GP number.
    Connected: TypeAlias = tuple[FrontEnd, dict[int, AnaloguePin]]

_WATCHDOG_NOTICE = (
    "The wearable hung and was restarted by its watchdog. A set that it was recording ended there."
)
_RADIO_TRIES = 2
# More would leave the heap so little room that collecting it took most of the processor.
_MOST_ANALYSED = 8


def assemble(
    name: str,
    wiring: Wiring,
    connected: "Connected",
    usb_link: "Link",
    backlog: bytearray | None = None,
) -> Device:
    radio_hangs = rp2_watchdog.note()
    notice = _WATCHDOG_NOTICE if rp2_watchdog.has_bitten() and not radio_hangs else None
    front_end, analogue = connected
    front_end.problem = wiring.problem or front_end.problem
    battery = None
    if wiring.battery_pin is not None:
        battery = Battery(analogue[wiring.battery_pin], pins.BATTERY_DIVIDER)

    ticks_ms: Callable[[], int] = time.ticks_ms  # type: ignore[assignment]  # Opaque in the stubs.
    panel = start_panel(battery)
    links = [usb_link]
    services: list[Service] = []
    if _has_radio():
        from myogauge_firmware.ble import BleLink, Pairing

        # The radio's start can hang. The watchdog then bites, and finds this note afterwards.
        if radio_hangs < _RADIO_TRIES:
            rp2_watchdog.keep_note(radio_hangs + 1)
            panel.feed_watchdog()
            radio = BleLink(ticks_ms, name, panel.battery_percent)
            # Without this pin of the radio's, the regulator's ripple reaches the analogue inputs.
            Pin("WL_GPIO1", Pin.OUT, value=1)
            links.append(radio)
            services.append(radio.pairing)
        else:
            services.append(Pairing(None))
    rp2_watchdog.keep_note(0)
    panel.feed_watchdog()
    return Device(
        name,
        front_end,
        links,
        ticks_ms,
        sensors=[_sensor(sensor, analogue) for sensor in wiring.sensors],
        panel=panel,
        services=services,
        storage=Storage(),
        notice=notice,
        backlog_buffer=backlog,
        most_analysed=_MOST_ANALYSED,
    )


def _has_radio() -> bool:
    try:
        __import__("bluetooth")
    except ImportError:
        return False
    return True


def _sensor(wiring: SensorWiring, analogue: "dict[int, AnaloguePin]") -> "Sensor":
    full_count = wiring.mv_per_v * COUNTS_PER_MV_PER_V if wiring.pin is None else COUNTS
    source = Input(wiring.name, wiring.unit, wiring.full_scale / full_count, None, wiring.kind)
    zero_count = round(wiring.zero / source.scale)
    if wiring.pin is not None:
        return AnalogueSensor(analogue[wiring.pin], source, zero_count)
    data = Pin(pins.HX711_DATA, Pin.IN, Pin.PULL_UP)
    return Hx711(data, Pin(pins.HX711_CLOCK), source, zero_count)
