"""The rp2 port's ``rp2``.

The state machines do not run their programs, which would be too slow. They do what the tests show
those programs to do on an emulator.
"""

from . import dma
from .circuit import DataSheetError, Wire, circuit
from .dma import DMA

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from .machine import Pin

__all__ = ["DMA", "PIO", "StateMachine", "asm_pio"]

FIRST_RX_REQUEST = 4
_QUEUE_WORDS = 4
_CYCLES_PER_BIT = 4
_DATA_READY = 5  # Counted from the first input pin.


class PIO:
    OUT_LOW, OUT_HIGH = 2, 3
    SHIFT_RIGHT = 1


def asm_pio(**options: "Any") -> "Callable[[Callable[[], None]], dict[str, Any]]":
    return lambda program: options


class StateMachine:
    """``settings`` holds what it was given, for a test to hand to the emulator."""

    def __init__(self, number: int) -> None:
        self.settings: dict[str, Any] = {}
        self._request = FIRST_RX_REQUEST + number
        self._watched: Wire | None = None
        self._queue: list[int] = []

    def init(self, program: "dict[str, Any]", freq: int, **bases: "Pin") -> None:
        self.active(False)
        self.settings = {name: pin.number for name, pin in bases.items()}
        self.settings.update(program, freq=freq)
        self._queue = []
        first = self.settings.get("out_base", 0)
        for k, state in enumerate(program.get("out_init", ())):
            circuit.wires[first + k].function, circuit.wires[first + k].level = "PIO", state & 1
        circuit.wires[self.settings["sideset_base"]].function = "PIO"

    def put(self, word: int) -> None:
        self.settings["word"] = word

    def active(self, is_active: bool) -> None:
        if self._watched:
            self._watched.state_machine = None
        if is_active and "word" in self.settings:
            self._watched = circuit.wires[self.settings["in_base"] + _DATA_READY]
            self._watched.state_machine = self._read_ads129x
        elif is_active:
            self._watched = circuit.wires[self.settings["in_base"]]
            self._watched.state_machine = self._read_hx711

    def rx_fifo(self) -> int:
        return len(self._queue)

    def get(self) -> int:
        if not self._queue:
            raise DataSheetError("reading a state machine's empty queue waits")
        return self._queue.pop(0)

    def _read_ads129x(self) -> None:
        settings = self.settings
        word, first = settings["word"], settings["out_base"]
        if (settings["sideset_base"], first + 2, settings["in_base"]) != circuit.spi_pins:
            raise DataSheetError("the state machine is not on the chips' pins")
        while word:
            size, select = ((word & 0xFF) + 1) // 8, circuit.wires[first + 3 * (word >> 8 & 1)]
            part = None
            for chip in circuit.spi_chips:
                if chip.select is select:
                    part = chip.shift_out(size, settings["freq"] // _CYCLES_PER_BIT)
            dma.offer(self._request, part or bytearray(b"\xff" * size), 1)
            word >>= 12

    def _read_hx711(self) -> None:
        chip = circuit.load_cell
        if not (chip and chip.clock is circuit.wires[self.settings["sideset_base"]]):
            raise DataSheetError("the state machine is not on the HX711's pins")
        if len(self._queue) < _QUEUE_WORDS:
            self._queue.append(chip.bits << 1 | 1)
