"""A Pico board's own code, with simulated chips on its pins."""

import json
from array import array

from ..pico2w import pins
from ..pico2w.wiring import FILE_NAME, load_wiring
from ..pico2w_ads1299 import pins as ads_pins
from . import chips
from .chips import circuit
from .chips.ads129x import ADS1299, Ads129x
from .chips.hx711 import Hx711
from .chips.rp2350_adc import adc
from .chips.usb_port import UsbPort

TYPE_CHECKING = False
if TYPE_CHECKING:
    from io import RawIOBase
    from typing import Any

    from myogauge_firmware.device import Device
    from myogauge_firmware.interfaces import FrontEnd, Link


_SAMPLE_US = 500
_VOLTS_BYTES = 4
_PRESS_US = 60_000


class Testbench:
    """Plays a stream of float32 volts into the chips, presses the button, and keeps the time.

    Of ``config``, "columns" says where each column goes ("ADS0" to "ADS15", "HX711", "GP26" to
    "GP28"), and "resting_v" what such places have before the stream begins.
    """

    def __init__(self, config: "dict[str, Any]", stream: "RawIOBase") -> None:
        columns = config["columns"]
        self.ads_chips = attach_ads_chips(("ADS0" in columns) + ("ADS8" in columns))
        self._load_cell = None
        if "HX711" in columns:
            self._load_cell = Hx711(circuit.wires[pins.HX711_DATA], circuit.wires[pins.HX711_CLOCK])
        circuit.wires[pins.BUTTON].drives = self._button_level
        self._targets = [self._target(column) for column in columns]
        for place, volts in config["resting_v"].items():
            values, k = self._target(place)
            values[k] = volts

        # Sensors are read between bursts, and the button's debouncing needs short ones too.
        burst_samples = 16 if config["has_sensors"] or config["button_presses_s"] else 64
        # Time is counted in integers: 32-bit floats would lose microseconds after 16 s.
        self._sample_ns: int = round(1000 * _SAMPLE_US / (1 + config["clock_error"]))
        self._burst_samples = burst_samples
        self.burst_s = burst_samples * self._sample_ns / 1e9
        self._burst = array("f", range(burst_samples * len(columns)))
        self._stream = stream
        self._unplayed = config["sample_count"]
        self._presses_us = [round(1e6 * time_s) for time_s in config["button_presses_s"]]
        self._elapsed_us = self._spare_ns = 0

    def has_samples(self) -> bool:
        return bool(self._unplayed > 0)

    def is_running(self) -> bool:
        return bool(self._converters() or self._presses_us)

    def convert_burst(self) -> float:
        """Let a little time pass, if anything is waiting for it. Returns the seconds."""
        converters = self._converters()
        if converters:
            samples = self._play(converters)
        else:
            samples = self._burst_samples if self._presses_us else 0
        span_us, self._spare_ns = divmod(self._spare_ns + samples * self._sample_ns, 1000)
        self._elapsed_us += span_us
        circuit.wait(span_us)
        if self._presses_us and self._elapsed_us > self._presses_us[0] + 2 * _PRESS_US:
            self._presses_us.pop(0)
        return span_us / 1e6

    def _converters(self) -> "list[Any]":
        # The first chip goes last, because its DRDY speaks for both.
        parts: list[Any] = self.ads_chips[::-1] or [adc]
        return [part for part in parts if part.is_converting()]

    def _play(self, converters: "list[Any]") -> int:
        burst, width = self._burst, len(self._targets)
        count = (self._stream.readinto(burst) or 0) // (_VOLTS_BYTES * width)
        self._unplayed -= count
        at = 0
        for _ in range(count):
            for values, k in self._targets:
                # A pin keeps its voltage through a gap. The chips know what to make of NaN.
                if burst[at] == burst[at] or values is not circuit.volts:
                    values[k] = burst[at]
                at += 1
            for converter in converters:
                converter.run(_SAMPLE_US)
        return count

    def _target(self, place: str) -> tuple[list[float], int]:
        if place.startswith("ADS"):
            chip, channel = divmod(int(place[3:]), 8)
            return self.ads_chips[chip].inputs, channel
        if place == "HX711" and self._load_cell:
            return self._load_cell.inputs, 0
        return circuit.volts, int(place[2:])

    def _button_level(self) -> int | None:
        is_down = self._presses_us and 0 <= self._elapsed_us - self._presses_us[0] < _PRESS_US
        return 0 if is_down else None


class _UntilTheEnd:
    """The board's own front end, but for ending the recording when the file ends."""

    def __init__(self, front_end: "FrontEnd", testbench: Testbench) -> None:
        self.rate_hz, self.inputs = front_end.rate_hz, front_end.inputs
        self.problem, self.ring = front_end.problem, front_end.ring
        self._front_end, self._testbench = front_end, testbench

    def start(self, test_signal: bool) -> None:
        self._front_end.start(test_signal)

    def poll(self) -> bool:
        return self._front_end.poll() and self._testbench.has_samples()

    def check(self, frames: memoryview) -> int:
        return self._front_end.check(frames)

    def stop(self) -> None:
        self._front_end.stop()


def power_on(
    config: "dict[str, Any]", stream: "RawIOBase", cable: "Link"
) -> "tuple[Device, Testbench]":
    chips.install()
    testbench = Testbench(config, stream)
    with open(FILE_NAME, "w") as file:
        json.dump(config["wiring"], file)

    # Only now is there a machine for these to import.
    from myogauge_firmware.drivers.usb import UsbLink

    from ..pico2w.assembly import assemble

    if config["board"] == "pico2w-analog":
        from ..pico2w_analog import connect
    else:
        from ..pico2w_ads1299 import connect

    wiring = load_wiring()
    front_end, analogue = connect(wiring)
    port, connected = UsbPort(cable), (_UntilTheEnd(front_end, testbench), analogue)
    return assemble(config["board"], wiring, connected, UsbLink(port, port)), testbench


def attach_ads_chips(count: int, part: int = ADS1299) -> list[Ads129x]:
    wires = circuit.wires
    circuit.spi_pins = (ads_pins.SCK, ads_pins.MOSI, ads_pins.MISO)
    found: list[Ads129x] = []
    for select in ads_pins.SELECTS[:count]:
        clock_from = found[0] if found else None
        found.append(Ads129x(part, wires[select], wires[ads_pins.START], clock_from))
    if found:
        found[0].data_ready = wires[ads_pins.DATA_READY]
    return found
