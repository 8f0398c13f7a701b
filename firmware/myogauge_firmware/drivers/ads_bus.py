"""The ADS129x's wires, which SPI drives for the registers and a state machine for the frames."""

from machine import SPI, Pin
from micropython import const
from rp2 import StateMachine

from .pio_programs import read_ads129x

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .rp2_dma import DmaRing

_REGISTER_BAUD = const(2_000_000)
_PIO_HZ = const(7_500_000)  # Sixteen channels then take 240 us of the 500 between samples.
# The first state machine of PIO0. The radio's driver takes one from the last PIO.
_MACHINE = const(0)
_RX_QUEUE = 0x50200020
_RX_REQUEST = const(4)
_SELECTING = (0b1000, 0b0001)


class AdsBus:
    """Seven neighbouring pins: DOUT, the first CS, SCLK, DIN, the second CS, DRDY and START."""

    def __init__(self, spi_bus: int, first_pin: int) -> None:
        self._spi_bus = spi_bus
        # With no chip selected DOUT would float, and might read as an ID.
        self._data_out = Pin(first_pin, Pin.IN, Pin.PULL_UP)
        self.selects = (Pin(first_pin + 1), Pin(first_pin + 4))
        self._clock, self._data_in = Pin(first_pin + 2), Pin(first_pin + 3)
        Pin(first_pin + 5, Pin.IN, Pin.PULL_UP)
        self._start = Pin(first_pin + 6, Pin.OUT, value=0)
        self._machine = StateMachine(_MACHINE)
        self.stop()

    def stream(self, ring: "DmaRing", part_bytes: list[int]) -> None:
        """Start the conversions, and put the first ``part_bytes`` of each chip's into ``ring``."""
        machine, first_output = self._machine, self.selects[0]
        machine.init(
            read_ads129x,
            freq=_PIO_HZ,
            in_base=self._data_out,
            out_base=first_output,
            set_base=first_output,
            sideset_base=self._clock,
        )
        parts = [8 * size - 1 | levels << 8 for size, levels in zip(part_bytes, _SELECTING)]
        machine.put(sum(part << 12 * place for place, part in enumerate(parts)))
        ring.start(_RX_QUEUE, _RX_REQUEST)
        machine.active(True)
        self._start.value(1)

    def stop(self) -> None:
        """End the conversions, and give the pins back to ``spi`` and ``selects``."""
        self._machine.active(False)
        self._start.value(0)
        for select in self.selects:
            select.init(Pin.OUT, value=1)
        self.spi = SPI(
            self._spi_bus,
            _REGISTER_BAUD,
            polarity=0,
            phase=1,
            sck=self._clock,
            mosi=self._data_in,
            miso=self._data_out,
        )
