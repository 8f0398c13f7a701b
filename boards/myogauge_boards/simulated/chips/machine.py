"""The part of the rp2 port's ``machine`` that the boards use."""

from .circuit import circuit
from .rp2350_adc import ADC_BASE, FIRST_PIN, adc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

PWRON_RESET = 1
WDT_RESET = 3

_WATCHDOG_CONTROL = 0x400D8000
_WATCHDOG_SCRATCH_4 = _WATCHDOG_CONTROL + 0x1C
_WATCHDOG_CONTROL_CLEAR = _WATCHDOG_CONTROL + 0x3000
_WATCHDOG_ENABLE = 1 << 30
_WATCHDOG_ARMED = 0x6AB73121
_LONGEST_WATCHDOG_MS = 8388
_RADIO_PINS = (23, 24, 25, 29)


class Pin:
    IN, OUT = 0, 1
    PULL_UP = 1
    IRQ_FALLING = 4

    def __init__(
        self, number: int, mode: int | None = None, pull: int | None = None, *, value: int = 0
    ) -> None:
        if number in _RADIO_PINS:
            raise circuit.violation(f"GP{number} belongs to the radio")
        self.number = number
        self._wire = wire = circuit.wires[number]
        if mode is not None:
            wire.is_output, wire.is_pulled_up = mode == Pin.OUT, pull == Pin.PULL_UP
        if mode == Pin.OUT:
            self.value(value)

    def value(self, level: int | None = None) -> int:
        wire = self._wire
        if level is None:
            driven = wire.drives() if wire.drives else None
            return int(wire.is_pulled_up) if driven is None else driven
        if not wire.is_output:
            raise circuit.violation("a pin was written that is not an output")
        if level != wire.level:
            wire.level = 1 if level else 0
            if wire.listens:
                wire.listens(wire.level)
        return wire.level

    def irq(
        self, handler: "Callable[[Pin], None] | None", trigger: int = 0, hard: bool = False
    ) -> None:
        self._wire.is_hard = hard
        self._wire.on_fall = None
        if handler and trigger & Pin.IRQ_FALLING:
            self._wire.on_fall = lambda: handler(self)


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

    def init(self, baudrate: int) -> None:
        self._baudrate = baudrate

    def write_readinto(self, sent: bytes, answer: bytearray) -> None:
        for k, byte in enumerate(sent):
            circuit.wait(8_000_000 // self._baudrate)
            answer[k] = self._undriven
            for chip in self._chips:
                if chip.is_listening():
                    answer[k] = chip.exchange(byte, self._mode, self._baudrate)

    def readinto(self, answer: bytearray) -> None:
        """Allocates nothing, like the real one."""
        talkers = 0
        for chip in self._chips:
            if chip.is_listening():
                chip.shift_out(answer, self._mode, self._baudrate)
                talkers += 1
        if talkers > 1:
            raise circuit.violation("two chips drive DOUT at once")
        if not talkers:
            for k in range(len(answer)):
                answer[k] = self._undriven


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
        self._timeout_us = 1000 * timeout
        mem32[_WATCHDOG_SCRATCH_4] = _WATCHDOG_ARMED
        circuit.watchdog_due_us = circuit.now_us + self._timeout_us

    def feed(self) -> None:
        if circuit.watchdog_due_us is not None:
            circuit.watchdog_due_us = circuit.now_us + self._timeout_us


class _Registers:
    def __init__(self) -> None:
        self._scratch = 0

    def __getitem__(self, address: int) -> int:
        return self._scratch if address == _WATCHDOG_SCRATCH_4 else adc.read(address - ADC_BASE)

    def __setitem__(self, address: int, value: int) -> None:
        if address == _WATCHDOG_SCRATCH_4:
            self._scratch = value
        elif address != _WATCHDOG_CONTROL_CLEAR:
            adc.write(address - ADC_BASE, value)
        elif value & _WATCHDOG_ENABLE:
            circuit.watchdog_due_us = None


mem32 = _Registers()


def reset_cause() -> int:
    return WDT_RESET if circuit.watchdog_has_bitten else PWRON_RESET


def disable_irq() -> bool:
    were_masked, circuit.irqs_are_masked = circuit.irqs_are_masked, True
    return were_masked


def enable_irq(were_masked: bool) -> None:
    circuit.irqs_are_masked = were_masked
