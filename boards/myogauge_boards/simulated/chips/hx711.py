"""An HX711 (Avia Semiconductor) at 80 readings a second, on channel A at gain 128."""

from .circuit import DataSheetError, Wire, circuit

_PERIOD_US = 12_500
_COUNTS_PER_SUPPLY = 128 << 24
_FULL_SCALE = (1 << 23) - 1


class Hx711:
    """``inputs`` holds the bridge's output as a share of its supply, or NaN for no chip at all."""

    def __init__(self, data: Wire, clock: Wire) -> None:
        self.inputs = [0.0]
        self.data, self.clock = data, clock
        self.bits = 0
        self._spare_us = 0
        data.drives, clock.listens = lambda: 0, self._on_clock
        circuit.load_cell = self

    def run(self, span_us: int) -> None:
        """Make the conversions that fall into this time. DOUT falls after each."""
        self._spare_us += span_us
        while self._spare_us >= _PERIOD_US:
            self._spare_us -= _PERIOD_US
            if self.inputs[0] == self.inputs[0]:
                count = round(self.inputs[0] * _COUNTS_PER_SUPPLY)
                self.bits = max(-_FULL_SCALE - 1, min(count, _FULL_SCALE)) & 0xFFFFFF
                circuit.fall(self.data)

    def _on_clock(self, level: int) -> None:
        raise DataSheetError("the processor may read the HX711 so late that a conversion cuts in")
