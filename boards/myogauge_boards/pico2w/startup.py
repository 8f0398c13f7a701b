"""From power-on to the main loop. Nothing here needs ulab, so that its absence can be reported."""

import sys
import time

import micropython
from machine import WDT, Pin

from myogauge_firmware import signals
from myogauge_firmware.drivers import rp2_watchdog
from myogauge_firmware.drivers.panel import Panel
from myogauge_firmware.drivers.usb import UsbLink

from . import pins
from .fault_responder import FaultResponder, ulab_problem

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from myogauge_firmware.device import Device
    from myogauge_firmware.drivers.analogue import Battery
    from myogauge_firmware.interfaces import Link

_WATCHDOG_MS = 8000
_TRACEBACK_BYTES = 100


def run_board(name: str, build: "Callable[[Link], Device]") -> None:
    """Run until Ctrl-C, which leaves the board at MicroPython's prompt for mpremote.

    After any other exception the watchdog restarts the board.
    """
    micropython.alloc_emergency_exception_buf(_TRACEBACK_BYTES)
    link = UsbLink(sys.stdin.buffer, sys.stdout.buffer)
    try:
        step = boot(name, build, link)
        while True:
            if not step():
                time.sleep_us(100)
    except KeyboardInterrupt:
        rp2_watchdog.stop()
        raise
    finally:
        Pin(pins.MOTOR, Pin.OUT, value=0)
        Pin(pins.LED, Pin.OUT, value=0)


def boot(name: str, build: "Callable[[Link], Device]", link: "Link") -> "Callable[[], bool]":
    """The firmware's ``step``, or that of a responder which says why there is no firmware."""
    problem = ulab_problem()
    if problem is None:
        try:
            return build(link).step
        except Exception as error:
            problem = (
                f"The firmware cannot start ({type(error).__name__}: {error}). "
                "Run myogauge install again."
            )
    responder, panel = FaultResponder(name, problem, link), start_panel(None)

    def step() -> bool:
        panel.feed_watchdog()
        panel.show(signals.FAULT)
        return responder.step()

    return step


def start_panel(battery: "Battery | None") -> Panel:
    """This starts the watchdog."""
    return Panel(
        Pin(pins.BUTTON, Pin.IN, Pin.PULL_UP),
        Pin(pins.LED, Pin.OUT, value=0),
        Pin(pins.MOTOR, Pin.OUT, value=0),
        WDT(timeout=_WATCHDOG_MS),
        battery,
    )
