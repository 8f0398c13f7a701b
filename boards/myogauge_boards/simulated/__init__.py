"""The simulated board: the firmware on a computer's MicroPython, with a simulated ADC and clock."""

from .board import SimulatedBoard, power_on

__all__ = ["SimulatedBoard", "power_on"]
