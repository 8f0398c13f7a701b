"""The EMG chips on SPI. The analogue pins are left to sensors and the battery."""

from machine import ADC, SPI, Pin

from myogauge_firmware.drivers.ads129x import REGISTER_BAUD, Ads129x

from ..pico2w.wiring import Wiring
from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..pico2w.assembly import Connected


def connect(wiring: Wiring) -> "Connected":
    selects = [Pin(pin, Pin.OUT, value=1) for pin in pins.SELECTS]
    spi = SPI(
        pins.SPI_BUS,
        REGISTER_BAUD,
        polarity=0,
        phase=1,
        sck=Pin(pins.SCK),
        mosi=Pin(pins.MOSI),
        # With no chip selected the line would float, and might read as an ID.
        miso=Pin(pins.MISO, Pin.IN, Pin.PULL_UP),
    )
    start = Pin(pins.START, Pin.OUT, value=0)
    data_ready = Pin(pins.DATA_READY, Pin.IN, Pin.PULL_UP)
    front_end = Ads129x(spi, selects, start, data_ready, wiring.emg_names)
    return front_end, {pin: ADC(Pin(pin)) for pin in wiring.taken_pins}
