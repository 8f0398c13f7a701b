"""The wires and the clock that the simulated parts share."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .ads129x import Ads129x
    from .hx711 import Hx711

TICKS_MASK = 0x3FFFFFFF
_PIN_COUNT = 30
# The ticks wrap two seconds after power-on, not after twelve days as on a board.
_FIRST_WRAP_MS = 2000


class DataSheetError(Exception):
    """The firmware did what a chip's data sheet forbids."""


class WatchdogReset(BaseException):
    """The processor was reset, which no firmware can catch."""


class Wire:
    """What is on one pin. A part ``listens`` to an output, or ``drives`` an input.

    ``function`` is what the pin is joined to inside the processor: "GPIO", "SPI" or "PIO".
    """

    def __init__(self) -> None:
        self.level = 0
        self.function = "GPIO"
        self.is_output = self.is_pulled_up = False
        self.listens: Callable[[int], None] | None = None
        self.drives: Callable[[], int | None] | None = None
        self.interrupt: Callable[[], None] | None = None
        self.state_machine: Callable[[], None] | None = None


class Circuit:
    """The ticks are kept ready, since ``now_us`` outgrows the integers that take no heap."""

    def __init__(self) -> None:
        self.now_us = self.ticks_us = self.slept_us = 0
        self.ticks_ms = -_FIRST_WRAP_MS & TICKS_MASK
        self.wires = [Wire() for _ in range(_PIN_COUNT)]
        self.regulator_mode = Wire()  # WL_GPIO1. High is the mode with little ripple.
        self.volts = [0.0] * _PIN_COUNT
        self.spi_pins = (-1, -1, -1)  # Where the chips' SCLK, DIN and DOUT are soldered.
        self.spi_chips: list[Ads129x] = []
        self.load_cell: Hx711 | None = None
        self.usb_is_awake = True
        self.usb_frame = 0
        self.irqs_are_masked = False
        self.watchdog_ms: int | None = None
        self.watchdog_fed_ms = 0
        self.watchdog_has_bitten = False

    def wait(self, span_us: int) -> None:
        span_ms = (self.now_us % 1000 + span_us) // 1000
        self.now_us += span_us
        self.ticks_us = self.now_us & TICKS_MASK
        unfed_ms = ((self.ticks_ms - self.watchdog_fed_ms) & TICKS_MASK) + span_ms
        self.ticks_ms = (self.ticks_ms + span_ms) & TICKS_MASK
        if self.usb_is_awake:
            self.usb_frame = (self.usb_frame + span_ms) & 0x7FF
        if self.load_cell:
            self.load_cell.run(span_us)
        if self.watchdog_ms is not None and unfed_ms > self.watchdog_ms:
            self.watchdog_ms, self.watchdog_has_bitten = None, True
            for wire in self.wires:
                wire.is_output, wire.interrupt, wire.state_machine = False, None, None
            raise WatchdogReset("The watchdog was not fed.")

    def fall(self, wire: Wire) -> None:
        """A falling edge, which a masked interrupt misses."""
        if wire.state_machine:
            wire.state_machine()
        if wire.interrupt and not self.irqs_are_masked:
            wire.interrupt()


circuit = Circuit()
