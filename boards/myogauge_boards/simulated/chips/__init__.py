"""A Pico 2 W and its chips, simulated at register level on a virtual clock.

Where a real chip would misbehave in silence, these raise ``DataSheetError``. Noise, the
ADS129x's sinc filter and the time that code takes to run are not simulated.
"""

import sys

from . import machine, rp2, time, usb_port
from .circuit import DataSheetError, WatchdogReset, circuit

__all__ = ["DataSheetError", "WatchdogReset", "circuit", "install"]


def install() -> None:
    """Call it before any driver is imported."""
    for name, module in (("machine", machine), ("rp2", rp2), ("select", usb_port), ("time", time)):
        sys.modules[name] = module
