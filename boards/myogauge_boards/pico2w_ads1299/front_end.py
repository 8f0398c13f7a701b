"""The EMG chips on SPI. The analogue pins are left to sensors and the battery."""

from machine import ADC, Pin

from myogauge_firmware.drivers.ads129x import Ads129x
from myogauge_firmware.drivers.ads_bus import AdsBus

from ..pico2w.wiring import Wiring
from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..pico2w.assembly import Connected


def connect(wiring: Wiring) -> "Connected":
    front_end = Ads129x(AdsBus(pins.SPI_BUS, pins.MISO), wiring.emg_names)
    return front_end, {pin: ADC(Pin(pin)) for pin in wiring.taken_pins}
