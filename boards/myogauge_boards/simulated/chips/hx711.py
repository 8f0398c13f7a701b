"""An HX711 (Avia Semiconductor) at 80 readings a second."""

from .circuit import Wire, circuit

_PERIOD_US = 12_500
_LONGEST_PULSE_US = 60
_GAINS = {25: 128, 26: 0, 27: 64}  # By the number of pulses. Nothing is wired to channel B.
_FULL_SCALE = (1 << 23) - 1


class Hx711:
    """``inputs`` holds the bridge's output as a share of its supply, or NaN for no chip at all."""

    def __init__(self, data: Wire, clock: Wire) -> None:
        self.inputs = [0.0]
        self._ready_us = circuit.now_us + _PERIOD_US
        self._pulses = self._bits = self._rose_us = 0
        self._gain = 128
        data.drives, clock.listens = self._data_level, self._on_clock

    def _data_level(self) -> int | None:
        if self.inputs[0] != self.inputs[0]:
            return None
        if 0 < self._pulses <= 24:
            return self._bits >> (24 - self._pulses) & 1
        return 0 if circuit.now_us >= self._ready_us else 1

    def _on_clock(self, level: int) -> None:
        if self.inputs[0] != self.inputs[0]:
            return
        if not level:
            if circuit.now_us - self._rose_us > _LONGEST_PULSE_US:
                raise circuit.violation("a clock held high powers the HX711 down")
            return
        if not circuit.irqs_are_masked:
            raise circuit.violation("an interrupt could hold the HX711's clock high")
        self._rose_us = circuit.now_us
        if circuit.now_us >= self._ready_us:
            self._latch()
        elif not 0 < self._pulses < 27:
            raise circuit.violation("the HX711 was clocked before it was ready")
        self._pulses += 1

    def _latch(self) -> None:
        if self._pulses:
            if self._pulses not in _GAINS:
                raise circuit.violation("a reading takes 25 to 27 pulses")
            self._gain = _GAINS[self._pulses]
        count = round(self.inputs[0] * self._gain * (1 << 24))
        self._bits = max(-_FULL_SCALE - 1, min(count, _FULL_SCALE)) & 0xFFFFFF
        self._pulses = 0
        self._ready_us += _PERIOD_US * (1 + (circuit.now_us - self._ready_us) // _PERIOD_US)
