"""A Raspberry Pi Pico 2 W with one or two ADS1299 or ADS1298."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_firmware.device import Device
    from myogauge_firmware.interfaces import Link

NAME = "pico2w-ads1299"
# 0.64 s of 16 channels, and longer of fewer. A write to flash can stall for 0.4 s.
RING_BYTES = 69_120


def build(usb_link: "Link", ring: bytearray, backlog: bytearray) -> "Device":
    # Imported late: these need ulab, and run() has to work without it.
    from ..pico2w.assembly import assemble
    from .front_end import connect

    return assemble(NAME, lambda wiring: connect(wiring, ring), usb_link, backlog)


def run() -> None:
    """What main.py calls."""
    from ..pico2w.startup import run_board

    run_board(NAME, RING_BYTES, build)
