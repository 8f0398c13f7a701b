"""The simulated wearable: the real firmware on real MicroPython, in a child process."""

from .launcher import simulate, simulate_ble
from .scripts import run_script

__all__ = ["run_script", "simulate", "simulate_ble"]
