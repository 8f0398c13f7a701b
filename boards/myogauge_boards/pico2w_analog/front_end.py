"""The three analogue pins, shared out between EMG, sensors and the battery."""

from machine import ADC, Pin

from myogauge_firmware.drivers.rp2_adc import Rp2Adc

from ..pico2w.wiring import Wiring, complaint
from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..pico2w.assembly import Connected

_PIN_OF_CHANNEL_0 = 26


def connect(wiring: Wiring) -> "Connected":
    names = wiring.emg_names or ["EMG 1"]
    free = [pin for pin in pins.EMG if pin not in wiring.taken_pins]
    emg = {pin - _PIN_OF_CHANNEL_0: name for pin, name in zip(free, names)}
    used = free[: len(names)] + wiring.taken_pins
    channels = {pin - _PIN_OF_CHANNEL_0: ADC(Pin(pin)) for pin in used}
    adc = Rp2Adc(channels, emg, wiring.emg_gain)
    if len(names) > len(free):
        adc.problem = complaint(
            f"it needs {len(names) + len(wiring.taken_pins)} analogue pins, "
            f"and the Pico has {len(pins.EMG)}"
        )
    return adc, {pin: adc.tap(pin - _PIN_OF_CHANNEL_0) for pin in wiring.taken_pins}
