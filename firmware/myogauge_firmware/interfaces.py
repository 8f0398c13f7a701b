"""What a board passes to the firmware. For the type checker only: no device imports this file."""

from typing import Protocol

from myogauge_shared.settings import Input

from .ring import SampleRing


class FrontEnd(Protocol):
    """The EMG channels' ADC. Every method is called from the main loop."""

    rate_hz: float
    inputs: list[Input]

    def start(self, ring: SampleRing) -> None:
        """From now on call ``ring.push`` once for each sample, from an interrupt or ``poll``."""

    def poll(self) -> bool:
        """Do any work that needs no interrupt. False if no more samples will ever come."""

    def stop(self) -> None:
        """Push nothing more. Safe to call when already stopped."""


class Link(Protocol):
    """An ordered stream of bytes to and from the host. It may lose some, but never waits."""

    def readinto(self, buffer: bytearray, /) -> int:
        """Fetch what has arrived, and return the number of bytes."""

    def write(self, data: memoryview, /) -> int:
        """Take as many bytes as fit now, and return that number. Keep no reference to them."""
