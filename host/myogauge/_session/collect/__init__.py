"""Recording: from a wearable, real or simulated, into a log and an Analysis."""

from .controls import Controls, Update
from .recorder import record
from .sources import Bluetooth, Simulated, Source, Usb

__all__ = ["Bluetooth", "Controls", "Simulated", "Source", "Update", "Usb", "record"]
