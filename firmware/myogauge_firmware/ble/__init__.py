"""The wearable as a Bluetooth Low Energy peripheral. Importing this needs ``bluetooth``."""

from .link import BleLink

__all__ = ["BleLink"]
