"""The wearable as a Bluetooth Low Energy peripheral. Importing this needs ``bluetooth``."""

from .link import BleLink
from .pairing import Pairing

__all__ = ["BleLink", "Pairing"]
