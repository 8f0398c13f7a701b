"""From power-on to the main loop. Nothing here needs ulab, so that its absence can be reported."""

import gc
import sys
import time

import micropython
from machine import WDT, Pin

from myogauge_firmware import memory
from myogauge_firmware.drivers import rp2_watchdog

from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeAlias

    from myogauge_firmware.device import Device
    from myogauge_firmware.drivers.analogue import Battery
    from myogauge_firmware.drivers.panel import Panel
    from myogauge_firmware.interfaces import Link

    from .assembly import Connected
    from .fault_responder import FaultResponder
    from .wiring import Wiring

    Connect: TypeAlias = Callable[[Wiring], Connected]

# Unlike sleep_us, sleep_ms halts the core. USB and the radio are still served.
IDLE_MS = 25
_BLOCKED_MS = 13  # A full link must be refilled soon after it has room again.
_WATCHDOG_MS = 8000
_TRACEBACK_BYTES = 100


def run_board(name: str, connect: "Connect") -> None:
    """Run until Ctrl-C, which leaves the board at MicroPython's prompt for mpremote.

    After any other exception the watchdog restarts the board.
    """
    micropython.alloc_emergency_exception_buf(_TRACEBACK_BYTES)
    try:
        firmware = boot(name, connect)
        memory.forget_modules("myogauge_boards.", "myogauge_firmware.drivers.")
        while True:
            if not firmware.step():
                time.sleep_ms(_BLOCKED_MS if firmware.link_is_blocked else IDLE_MS)
    except KeyboardInterrupt:
        rp2_watchdog.stop()
        raise
    finally:
        Pin(pins.MOTOR, Pin.OUT, value=0)
        Pin(pins.LED, Pin.OUT, value=0)


def boot(name: str, connect: "Connect", link: "Link | None" = None) -> "Device | FaultResponder":
    """The firmware, or a responder which says why there is none.

    ``link`` takes the place of USB.
    """
    gc.collect()
    backlog = bytearray(memory.BACKLOG_BYTES)
    with memory.packed(garbage_bytes=4096):
        from myogauge_firmware.drivers.usb import UsbLink

        link = link or UsbLink(sys.stdin.buffer, sys.stdout.buffer)
        problem = _ulab_problem()
        if problem is None:
            try:
                return _build(name, connect, link, backlog)
            except Exception as error:
                problem = (
                    f"The firmware cannot start ({type(error).__name__}: {error}). "
                    "Run myogauge install again."
                )
    from .fault_responder import FaultResponder

    return FaultResponder(name, problem, link, start_panel(None))


def _build(name: str, connect: "Connect", link: "Link", backlog: bytearray) -> "Device":
    """The heap is never compacted, so the front end and its ring come before most of the code."""
    from .wiring import load_wiring

    wiring = load_wiring()
    connected = connect(wiring)
    # Each nested import takes 1 kB of the 12 kB stack, and the chain's nest deepest.
    __import__("myogauge_shared.chain")
    from .assembly import assemble

    return assemble(name, wiring, connected, link, backlog)


def start_panel(battery: "Battery | None") -> "Panel":
    """This starts the watchdog."""
    from myogauge_firmware.drivers.panel import Panel

    return Panel(
        Pin(pins.BUTTON, Pin.IN, Pin.PULL_UP),
        Pin(pins.LED, Pin.OUT, value=0),
        Pin(pins.MOTOR, Pin.OUT, value=0),
        WDT(timeout=_WATCHDOG_MS),
        battery,
    )


def _ulab_problem() -> str | None:
    """Whether ulab has the parts that the firmware imports. The firmware tests their answers."""
    try:
        __import__("myogauge_shared.arrays")
    except (AttributeError, ImportError) as error:
        return (
            f"This MicroPython has no ulab, or too little of it ({error}). "
            "Flash a MicroPython image with a complete ulab, version 6.5.5 or later."
        )
    return None
