"""What every kind of amplifier delivers."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from myogauge._core.errors import DeviceError
from myogauge._core.recording import Floats, Kind

from .rate import RateMeter

POLL_S = 0.04


@dataclass(frozen=True)
class Column:
    """``kind`` is given where the amplifier states it."""

    name: str
    unit: str | None = None
    kind: Kind | None = None


class Stream(ABC):
    """An open amplifier, whose columns and rate are known.

    Attributes:
        remedy: What to check if it falls silent.
        rate_remedy: What to do if it is too slow.
        unseen_losses: Which losses would go uncounted, if any would.
        has_stamps: Whether a pause in the samples can be timed.
        rows_left: How many rows are still to come, if it plays a file.
        markers: Each marker's place among the samples, and its text. The reader removes them.
        meter: Measures the rate that the samples really have.
    """

    columns: list[Column]
    rate_hz: float
    remedy: str
    rate_remedy = "Set the amplifier to a higher rate, or give --fs if this one is wrong."
    unseen_losses: str | None = None
    has_stamps = True
    rows_left: int | None = None

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.markers: list[tuple[int, str]] = []
        self.meter = RateMeter()

    @abstractmethod
    def read(self) -> Floats:
        """What has arrived, without waiting: a row for each sample, NaN where one was lost.

        Raises:
            DeviceError: The amplifier is gone, and all that it sent has been read.
        """

    def flush(self) -> Floats:
        """The rows that ``read`` holds back until later ones show where they belong."""
        return np.empty((0, len(self.columns)))

    @abstractmethod
    def close(self) -> None: ...

    def warn(self, *warnings: str) -> None:
        self.warnings += [each for each in warnings if each not in self.warnings]


def listen(take: Callable[[], bool], longest_s: float) -> DeviceError | None:
    """Call ``take`` until it has enough. Returns the error that cut this short, if one did."""
    until_s = time.monotonic() + longest_s
    try:
        while not take() and time.monotonic() < until_s:
            time.sleep(POLL_S / 4)
    except DeviceError as error:
        return error
    return None
