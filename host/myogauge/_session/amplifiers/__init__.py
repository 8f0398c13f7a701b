"""Other people's amplifiers, with the wearable's signal chain run on the host."""

from .checkup import examine_amplifier
from .device import LiveAmplifier
from .sources import Amplifier, FoundAmplifier, find_amplifiers, open_amplifier

__all__ = [
    "Amplifier",
    "FoundAmplifier",
    "LiveAmplifier",
    "examine_amplifier",
    "find_amplifiers",
    "open_amplifier",
]
