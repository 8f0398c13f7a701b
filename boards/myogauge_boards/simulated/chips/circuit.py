"""The wires and the clock that the simulated parts share."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .ads129x import Ads129x

_PIN_COUNT = 30


class DataSheetError(Exception):
    """The firmware did what a chip's data sheet forbids."""


class WatchdogReset(BaseException):
    """The processor was reset, which no firmware can catch."""


class Wire:
    """What is on one GP pin. A part ``listens`` to an output, or ``drives`` an input."""

    def __init__(self) -> None:
        self.level = 0
        self.is_output = self.is_pulled_up = False
        self.listens: Callable[[int], None] | None = None
        self.drives: Callable[[], int | None] | None = None
        self.on_fall: Callable[[], None] | None = None
        self.is_hard = False


class Circuit:
    def __init__(self) -> None:
        self.now_us = 0
        self.wires = [Wire() for _ in range(_PIN_COUNT)]
        self.volts = [0.0] * _PIN_COUNT
        self.spi_pins = (-1, -1, -1)  # Where the chips' SCLK, DIN and DOUT are soldered.
        self.spi_chips: list[Ads129x] = []
        self.irqs_are_masked = False
        self.watchdog_due_us: int | None = None
        self.watchdog_has_bitten = False
        self._heap_is_locked = False

    def wait(self, span_us: int) -> None:
        self.now_us += span_us
        if self.watchdog_due_us is not None and self.now_us > self.watchdog_due_us:
            self.watchdog_due_us, self.watchdog_has_bitten = None, True
            for wire in self.wires:
                wire.is_output, wire.on_fall = False, None
            raise WatchdogReset("The watchdog was not fed.")

    def fall(self, wire: Wire) -> None:
        """A falling edge. As on a board, a hard handler finds the heap locked."""
        if wire.on_fall is None:
            return
        if not wire.is_hard:
            wire.on_fall()
            return
        self._heap_is_locked = True
        micropython.heap_lock()
        try:
            wire.on_fall()
        finally:
            self._unlock_heap()

    def violation(self, rule: str) -> DataSheetError:
        self._unlock_heap()
        return DataSheetError(rule)

    def _unlock_heap(self) -> None:
        if self._heap_is_locked:
            self._heap_is_locked = False
            micropython.heap_unlock()


circuit = Circuit()
