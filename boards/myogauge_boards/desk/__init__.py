"""The desk board: the firmware on WebAssembly MicroPython, with a simulated ADC and clock."""

from .board import DeskBoard, power_on

__all__ = ["DeskBoard", "power_on"]
