"""What the wearer touches, sees and feels: a button, an LED and a vibration motor."""

import time

from micropython import const

from .. import signals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import WDT, Pin

    from .analogue import Battery

_DEBOUNCE_MS = const(12)  # Longer than a bounce, and shorter than the main loop's sleep.
_SLOT_MS = const(100)
_SLOTS = const(20)
# The LED's pattern and the motor's, a bit for each slot, beginning at the right.
_PATTERNS = {
    signals.IDLE: (0b1, 0),
    signals.RECORDING: (0b11111111111111111111, 0),
    signals.FATIGUED: (0b00000111110000011111, 0b11111111),
    signals.LOOSE_ELECTRODE: (0b101, 0b110011),
    signals.FAULT: (0b01010101010101010101, 0),
}


class Panel:
    """The button pulls its pin low. The LED repeats its pattern every two seconds.

    The motor plays its pattern once, when the state begins, because it shakes the electrodes.
    """

    def __init__(
        self, button: "Pin", led: "Pin", motor: "Pin", watchdog: "WDT", battery: "Battery | None"
    ) -> None:
        self._button, self._led, self._motor = button, led, motor
        self._watchdog = watchdog
        self._battery = battery
        self._is_down = self._looks_down = False
        self._changed_ms = self._shown_ms = time.ticks_ms()
        self._state = -1
        self._slot = -1
        self._may_buzz = False

    def was_pressed(self) -> bool:
        looks_down = not self._button.value()
        if looks_down != self._looks_down:
            self._looks_down, self._changed_ms = looks_down, time.ticks_ms()
        if looks_down == self._is_down:
            return False
        if time.ticks_diff(time.ticks_ms(), self._changed_ms) < _DEBOUNCE_MS:
            return False
        self._is_down = looks_down
        return looks_down

    def show(self, state: int) -> None:
        now_ms = time.ticks_ms()
        if state != self._state:
            self._state, self._shown_ms = state, now_ms
            self._slot, self._may_buzz = -1, True
        slot = time.ticks_diff(now_ms, self._shown_ms) // _SLOT_MS
        if slot == self._slot:
            return
        if slot >= _SLOTS:
            self._shown_ms, slot, self._may_buzz = now_ms, 0, False
        self._slot = slot
        light, buzz = _PATTERNS[state]
        self._led.value(light >> slot & 1)
        self._motor.value(self._may_buzz and buzz >> slot & 1)

    def battery_percent(self) -> int | None:
        return self._battery.percent() if self._battery else None

    def feed_watchdog(self) -> None:
        self._watchdog.feed()
