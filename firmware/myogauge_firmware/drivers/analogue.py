"""Slow signals on an analogue pin: force, a string potentiometer, the battery."""

import time

from micropython import const

from myogauge_shared.settings import Input

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class AnaloguePin(Protocol):
        def read_u16(self) -> int | None: ...


COUNTS = const(4096)
_REFERENCE_MV = const(3300)
_BATTERY_EVERY_MS = const(10_000)
_BATTERY_READINGS = const(8)
# A typical lithium-polymer cell under a light load, as (millivolts, percent).
_DISCHARGE = ((3300, 0), (3600, 5), (3700, 15), (3800, 45), (3900, 65), (4000, 80), (4200, 100))
_NO_CELL_MV = const(2500)


class AnalogueSensor:
    def __init__(self, pin: "AnaloguePin", source: Input, zero_count: int) -> None:
        self.input = source
        self._pin = pin
        self._zero_count = zero_count

    def read(self) -> int | None:
        level = self._pin.read_u16()
        return None if level is None else (level >> 4) - self._zero_count


class Battery:
    """One lithium cell, whose voltage reaches ``pin`` divided by ``divider``."""

    def __init__(self, pin: "AnaloguePin", divider: int) -> None:
        self._pin = pin
        self._divider = divider
        self._percent: int | None = None
        self._read_ms = time.ticks_ms()
        self._measure()

    def percent(self) -> int | None:
        """A rough charge, or None if no cell is there."""
        if not 0 <= time.ticks_diff(time.ticks_ms(), self._read_ms) < _BATTERY_EVERY_MS:
            self._measure()
        return self._percent

    def _measure(self) -> None:
        total = 0
        for _ in range(_BATTERY_READINGS):
            level = self._pin.read_u16()
            if level is None:
                return
            total += level
        cell_mv = (total // _BATTERY_READINGS * _REFERENCE_MV * self._divider) >> 16
        self._percent = None if cell_mv < _NO_CELL_MV else _charge_percent(cell_mv)
        self._read_ms = time.ticks_ms()


def _charge_percent(cell_mv: int) -> int:
    below_mv, below = _DISCHARGE[0]
    for above_mv, above in _DISCHARGE[1:]:
        if cell_mv < above_mv:
            return max(0, below + (above - below) * (cell_mv - below_mv) // (above_mv - below_mv))
        below_mv, below = above_mv, above
    return below
