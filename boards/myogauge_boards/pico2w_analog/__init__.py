"""A Raspberry Pi Pico 2 W with up to three analogue EMG amplifiers."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_firmware.device import Device
    from myogauge_firmware.interfaces import Link

NAME = "pico2w-analog"
# 2 s of three inputs, and longer of fewer. A write to flash can stall for 0.4 s.
RING_BYTES = 24_576


def build(usb_link: "Link", ring: bytearray, backlog: bytearray) -> "Device":
    # Imported late: these need ulab, and run() has to work without it.
    from ..pico2w.assembly import assemble
    from .front_end import connect

    return assemble(NAME, lambda wiring: connect(wiring, ring), usb_link, backlog)


def run() -> None:
    """What main.py calls."""
    from ..pico2w.startup import run_board

    run_board(NAME, RING_BYTES, build)
