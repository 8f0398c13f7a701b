"""Recording: from a wearable, real or simulated, or an amplifier, into a log and an Analysis."""

from myogauge._session.amplifiers import Amplifier

from .controls import Controls, Update
from .recorder import record
from .sources import Bluetooth, Simulated, Source, Usb

__all__ = ["Amplifier", "Bluetooth", "Controls", "Simulated", "Source", "Update", "Usb", "record"]
