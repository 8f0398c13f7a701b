"""The part of the rp2 port's ``machine`` that the boards use."""

from .circuit import DataSheetError, circuit
from .rp2350_adc import ADC_BASE, FIRST_PIN, OFFSETS, adc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

PWRON_RESET = 1
WDT_RESET = 3

_WATCHDOG_CONTROL = 0x400D8000
_WATCHDOG_SCRATCH_0 = _WATCHDOG_CONTROL + 0x0C
_WATCHDOG_SCRATCH_4 = _WATCHDOG_CONTROL + 0x1C
_WATCHDOG_CONTROL_CLEAR = _WATCHDOG_CONTROL + 0x3000
_WATCHDOG_ENABLE = 1 << 30
_WATCHDOG_ARMED = 0x6AB73121
_LONGEST_WATCHDOG_MS = 8388
_USB_FRAME_NUMBER = 0x50110048
_RADIO_PINS = (23, 24, 25, 29)


class Pin:
    IN, OUT = 0, 1
    PULL_UP = 1
    IRQ_FALLING = 4

    def __init__(
        self, number: "Any", mode: int | None = None, pull: int | None = None, *, value: int = 0
    ) -> None:
        if number in _RADIO_PINS:
            raise DataSheetError(f"GP{number} belongs to the radio")
        self.number = number
        self._wire = circuit.regulator_mode if number == "WL_GPIO1" else circuit.wires[number]
        if mode is not None:
            self.init(mode, pull, value=value)

    def init(self, mode: int, pull: int | None = None, *, value: int = 0) -> None:
        wire = self._wire
        wire.function = "GPIO"
        wire.is_output, wire.is_pulled_up = mode == Pin.OUT, pull == Pin.PULL_UP
        if mode == Pin.OUT:
            self.value(value)

    def value(self, level: int | None = None) -> int:
        wire = self._wire
        if level is None:
            driven = wire.drives() if wire.drives else None
            return int(wire.is_pulled_up) if driven is None else driven
        if not (wire.is_output and wire.function == "GPIO"):
            raise DataSheetError("a pin was written that is not an output")
        if level != wire.level:
            wire.level = 1 if level else 0
            if wire.listens:
                wire.listens(wire.level)
        return wire.level

    def irq(self, handler: "Callable[[Pin], None]", trigger: int, hard: bool = False) -> None:
        self._wire.interrupt = (lambda: handler(self)) if trigger & Pin.IRQ_FALLING else None


class SPI:
    def __init__(
        self, bus: int, baudrate: int, *, polarity: int, phase: int, sck: Pin, mosi: Pin, miso: Pin
    ) -> None:
        numbers = (sck.number, mosi.number, miso.number)
        if [n % 4 for n in numbers] != [2, 3, 0] or any(n // 8 % 2 != bus for n in numbers):
            raise ValueError("bad SPI pins")
        self._chips = circuit.spi_chips if numbers == circuit.spi_pins else []
        self._mode = 2 * polarity + phase
        self._baudrate = baudrate
        self._undriven = 0xFF if circuit.wires[miso.number].is_pulled_up else 0
        self._outputs = [circuit.wires[n] for n in numbers[:2]]
        for wire in self._outputs:
            wire.function = "SPI"

    def write_readinto(self, sent: bytes, answer: bytearray) -> None:
        if any(wire.function != "SPI" for wire in self._outputs):
            raise DataSheetError("a state machine has the bus's pins")
        for k, byte in enumerate(sent):
            circuit.wait(8_000_000 // self._baudrate)
            answer[k] = self._undriven
            for chip in self._chips:
                if chip.is_listening():
                    answer[k] = chip.exchange(byte, self._mode, self._baudrate)


class ADC:
    def __init__(self, pin: Pin) -> None:
        self._channel = pin.number - FIRST_PIN
        adc.connect(self._channel)

    def read_u16(self) -> int:
        code = adc.convert_once(self._channel)
        return code << 4 | code >> 8


class WDT:
    def __init__(self, *, timeout: int) -> None:
        if timeout > _LONGEST_WATCHDOG_MS:
            raise ValueError("timeout exceeds 8388")
        mem32[_WATCHDOG_SCRATCH_4] = _WATCHDOG_ARMED
        circuit.watchdog_ms = timeout
        self.feed()

    def feed(self) -> None:
        circuit.watchdog_fed_ms = circuit.ticks_ms


class _Registers:
    """An address is looked up, since arithmetic on one would allocate."""

    def __init__(self) -> None:
        self._scratch = {_WATCHDOG_SCRATCH_0: 0, _WATCHDOG_SCRATCH_4: 0}
        self._adc_offsets = {ADC_BASE + offset: offset for offset in OFFSETS}

    def __getitem__(self, address: int) -> int:
        if address == _USB_FRAME_NUMBER:
            return circuit.usb_frame
        if address in self._scratch:
            return self._scratch[address]
        return adc.read(self._adc_offsets[address])

    def __setitem__(self, address: int, value: int) -> None:
        if address in self._scratch:
            self._scratch[address] = value
        elif address != _WATCHDOG_CONTROL_CLEAR:
            adc.write(self._adc_offsets[address], value)
        elif value & _WATCHDOG_ENABLE:
            circuit.watchdog_ms = None


mem32 = _Registers()


def reset_cause() -> int:
    return WDT_RESET if circuit.watchdog_has_bitten else PWRON_RESET
