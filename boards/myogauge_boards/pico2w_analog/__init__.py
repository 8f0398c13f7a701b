"""A Raspberry Pi Pico 2 W with up to three analogue EMG amplifiers."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_firmware.device import Device
    from myogauge_firmware.interfaces import Link

NAME = "pico2w-analog"


def build(usb_link: "Link") -> "Device":
    # Imported late: these need ulab, and run() has to work without it.
    from ..pico2w.assembly import assemble
    from .front_end import connect

    return assemble(NAME, connect, usb_link)


def run() -> None:
    """What main.py calls."""
    from ..pico2w.startup import run_board

    run_board(NAME, build)
