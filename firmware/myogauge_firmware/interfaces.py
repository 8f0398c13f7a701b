"""What a board passes to the firmware. For the type checker only: no device imports this file.

Every method is called from the main loop, and none may wait for more than a few milliseconds.
"""

from typing import Protocol

from myogauge_shared.protocol.commands import Command
from myogauge_shared.settings import Input

from .ring import FrameRing


class FrontEnd(Protocol):
    """The EMG channels' ADC. ``problem`` says why it cannot be used, if it cannot.

    ``ring`` is made at boot. It must hold 0.6 s or more, to outlast a write to flash.
    """

    rate_hz: float
    inputs: list[Input]
    problem: str | None

    @property
    def ring(self) -> FrameRing: ...

    def start(self, test_signal: bool) -> None:
        """Fill the ring from its beginning, by DMA, since a write to flash masks interrupts."""

    def poll(self) -> bool:
        """Bring the ring's count up to date. False if no more samples will ever come."""

    def check(self, frames: memoryview, /) -> int:
        """A bit for each input whose electrode was off in these frames; -1 if they are corrupt."""

    def stop(self) -> None:
        """Write nothing more. Safe to call when already stopped."""


class Sensor(Protocol):
    """Force or travel, which changes slowly enough to be read from the main loop."""

    input: Input

    def read(self) -> int | None:
        """The latest count, if there is one. Allocates nothing."""


class Panel(Protocol):
    """The button, the lamp or motor, the battery and the watchdog."""

    def was_pressed(self) -> bool:
        """True once for each press."""

    def show(self, state: int, /) -> None:
        """One of ``signals``. Called on every step, so that it can blink."""

    def battery_percent(self) -> int | None: ...

    def feed_watchdog(self) -> None: ...


class Link(Protocol):
    """An ordered stream of bytes to and from the host, which may lose some.

    A wired link carries lossless samples, and is trusted with pairing. A link may have a
    ``notice``, which reaches its own host alone as a warning.
    """

    is_wired: bool

    def readinto(self, buffer: bytearray, /) -> int:
        """Fetch what has arrived, and return the number of bytes. Called on every step."""

    def write(self, data: memoryview, /) -> int:
        """Take as many bytes as fit now, and return that number. Keep no reference to them."""


class Service(Protocol):
    """Commands beyond those of recording."""

    @property
    def kinds(self) -> tuple[int, ...]: ...

    def obey(self, command: Command, link: Link, /) -> str:
        """The reply's text. Raises RefusalError."""
