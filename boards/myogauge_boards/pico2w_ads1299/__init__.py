"""A Raspberry Pi Pico 2 W with one or two ADS1299 or ADS1298."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..pico2w.assembly import Connected
    from ..pico2w.wiring import Wiring

NAME = "pico2w-ads1299"


def connect(wiring: "Wiring") -> "Connected":
    from . import front_end  # Imported late: it needs ulab, and run() has to work without that.

    return front_end.connect(wiring)


def run() -> None:
    """What main.py calls."""
    from ..pico2w.startup import run_board

    run_board(NAME, connect)
