"""A link that misbehaves by a seed: it disconnects, corrupts bytes, stalls and slows down."""

import random
import time
from collections import Counter
from collections.abc import Callable

from myogauge._core.errors import DeviceError
from myogauge._wearable.device import Transport

KINDS = ("disconnect", "corrupt", "stall", "throttle")
_MEAN_GAP_BYTES = 12_000
_LONGEST_STALL_S = 0.3
_THROTTLED_BYTES_PER_S = 4000
_TICK_S = 0.01


class Faults:
    """Call it to open a faulty transport. The seed fixes each fault's place in the stream.

    Attributes:
        done: How many of each kind there have been.
        is_armed: Faults wait for this, since only a running recording is meant to survive them.
    """

    def __init__(
        self, opener: Callable[[], Transport], seed: int, mean_gap_bytes: float = _MEAN_GAP_BYTES
    ) -> None:
        self.done: Counter[str] = Counter()
        self.is_armed = False
        self.chance = random.Random(seed)
        self._opener = opener
        self._mean_gap_bytes = mean_gap_bytes

    def __call__(self) -> Transport:
        return _FaultyTransport(self._opener(), self)

    def next_gap_bytes(self) -> int:
        return 1 + round(self.chance.expovariate(1 / self._mean_gap_bytes))


class _FaultyTransport:
    def __init__(self, transport: Transport, faults: Faults) -> None:
        self.name = transport.name
        self._transport = transport
        self._faults = faults
        self._held = bytearray()
        self._bytes_to_fault = faults.next_gap_bytes()
        self._stalled_until_s = self._throttled_until_s = 0.0
        self._spoils_next_write = False

    def read(self) -> bytes:
        if not self._faults.is_armed:
            return self._transport.read()
        if time.monotonic() < self._stalled_until_s:
            time.sleep(_TICK_S)
            return b""
        self._held += b"" if self._held else self._transport.read()
        if self._held and not self._bytes_to_fault:
            self._misbehave()
            return b""
        count = min(len(self._held), self._bytes_to_fault)
        if time.monotonic() < self._throttled_until_s:
            time.sleep(_TICK_S)
            count = min(count, round(_THROTTLED_BYTES_PER_S * _TICK_S))
        passed = bytes(self._held[:count])
        del self._held[:count]
        self._bytes_to_fault -= count
        return passed

    def write(self, data: bytes) -> None:
        if self._spoils_next_write:
            self._spoils_next_write = False
            data = data[: len(data) // 2] + data[len(data) // 2 + 1 :]
        self._transport.write(data)

    def close(self) -> None:
        self._transport.close()

    def _misbehave(self) -> None:
        chance = self._faults.chance
        kind, span_s = chance.choice(KINDS), chance.uniform(0, _LONGEST_STALL_S)
        self._faults.done[kind] += 1
        self._bytes_to_fault = self._faults.next_gap_bytes()
        if kind == "disconnect":
            raise DeviceError("The simulated link was cut. Leave out --faults for a sound one.")
        if kind == "corrupt":
            self._held[: chance.randint(1, 40)] = chance.randbytes(chance.randint(0, 40))
            self._spoils_next_write = chance.random() < 0.5
        elif kind == "stall":
            self._stalled_until_s = time.monotonic() + span_s
        else:
            self._throttled_until_s = time.monotonic() + span_s
