"""The samples that have arrived and wait to be analysed, and what silence means."""

import time

import numpy as np

from myogauge._core.errors import DeviceError
from myogauge._core.recording import Floats

from .stream import POLL_S, Stream, listen

_PAUSE_S = 1.0
_STALLED_AFTER_S = 5.0


class Backlog:
    """``failure`` says why the stream ended, unless it was meant to."""

    def __init__(self, address: str, stream: Stream) -> None:
        self.failure: DeviceError | None = None
        self.has_paused = False
        self._address, self._stream = address, stream
        self._rows = np.empty((0, len(stream.columns)))
        self._heard_at_s = time.monotonic()
        self._has_begun = self._has_ended = False

    @property
    def length_s(self) -> float:
        return len(self._rows) / self._stream.rate_hz

    @property
    def is_spent(self) -> bool:
        return self._has_ended and not len(self._rows)

    def first(self, wanted_s: float) -> Floats:
        """Wait for that much, and show all that there is. It stays to be taken."""

        def has_enough() -> bool:
            self._receive()
            return self._has_ended or self.length_s >= wanted_s

        listen(has_enough, _STALLED_AFTER_S)
        if not len(self._rows):
            raise self.failure or self._stalled()
        return self._rows

    def wait_for_more(self) -> None:
        if not self._has_ended:
            time.sleep(POLL_S)
            self._receive()

    def take(self, longest_s: float) -> Floats:
        count = round(min(longest_s * self._stream.rate_hz, len(self._rows)))
        taken, self._rows = np.split(self._rows, [count])
        return taken

    def end(self, failure: DeviceError | None = None) -> None:
        if not self._has_ended:
            self._add(self._stream.flush())
            self._has_ended, self.failure = True, failure

    def _receive(self) -> None:
        try:
            rows = self._stream.read()
        except DeviceError as error:
            self.end(error)
            return
        self._add(rows)
        silence_s = time.monotonic() - self._heard_at_s
        if self._stream.rows_left == 0:
            self.end()
        elif len(rows):
            self._hear()
        elif silence_s > _STALLED_AFTER_S:
            self.end(self._stalled())
        elif silence_s > _PAUSE_S and self._has_begun:
            self.has_paused = True
            self._add(self._stream.flush())

    def _hear(self) -> None:
        if self.has_paused and not self._stream.has_stamps:
            self._stream.warn(
                "The amplifier paused, and it sends no time stamps to show for how long, so later "
                "times may be too early. Print micros() before each sample."
            )
        self._heard_at_s, self.has_paused = time.monotonic(), False

    def _add(self, rows: Floats) -> None:
        if len(rows):
            self._rows, self._has_begun = np.vstack([self._rows, rows]), True

    def _stalled(self) -> DeviceError:
        return DeviceError(
            f"'{self._address}' has sent nothing for {_STALLED_AFTER_S:g} s. {self._stream.remedy}"
        )
