"""A board that prints a sample a line to a serial port, as an Arduino or an ESP32 does."""

import math
import re
import time

import numpy as np
import serial

from myogauge._core.errors import DeviceError, InputError
from myogauge._core.recording import Floats
from myogauge._io.readers import names
from myogauge._wearable.device.transport import DRIVER_BUFFER_BYTES, why_unopened

from .lines import Layout, find_ticks
from .stream import Stream, listen
from .timing import CounterGaps, RateMeter, StampGaps

_USUAL_BAUD = 115_200
_BITS_PER_BYTE = 10
_READ_BYTES = 1 << 16
_LONGEST_LINE = 1000
# Opening the port restarts many boards, which then take two seconds to print anything.
_LONGEST_WAIT_S = 8.0
_MEASURING_S = 2.0
_FEWEST_LINES = 8
# The arrival times give a rate no more finely than this, and sketches aim at round ones.
_ROUND_RATE_HZ, _ARRIVAL_ERROR = 250, 0.003
_FASTEST_LIKELY_HZ = 5000


class TextStream(Stream):
    """``name`` is a port or a pyserial URL, perhaps with "@BAUD". Nothing is ever sent to it."""

    remedy = "Check its cable and its power, and that the sketch is still running."

    def __init__(self, name: str, fs_hz: float | None) -> None:
        super().__init__()
        with_baud = re.fullmatch(r"(.+)@([1-9]\d{2,7})", name)
        self._name = with_baud[1] if with_baud else name
        self._baud = int(with_baud[2]) if with_baud else _USUAL_BAUD
        self._port = _open(self._name, self._baud)
        self._unfinished = b""
        self._is_gone = False
        self._count = 0
        try:
            self._learn(fs_hz)
        except BaseException:
            self.close()
            raise

    def read(self) -> Floats:
        lines, self._first_lines = self._first_lines or self._lines(), []
        rows = self._layout.parse(lines)
        if self._gaps:
            # The ticks show how many lines a damaged one stands for.
            rows = rows[np.isfinite(rows[:, self._ticks])]
            ticks = rows[:, self._ticks] * self._tick_size
            rows = self._gaps.fill(np.c_[ticks, rows], self._is_gone)
        self._count += len(rows)
        if len(rows):
            is_stamped = isinstance(self._gaps, StampGaps)
            self.meter.add(rows[-1, 0] if is_stamped else time.monotonic(), self._count)
        return rows[:, -len(self._layout.columns) :][:, self._signals]

    def close(self) -> None:
        self._port.close()

    def _lines(self) -> list[str]:
        if self._is_gone:
            raise DeviceError(
                f"The amplifier on '{self._name}' was unplugged or switched off. {self.remedy}"
            )
        received = bytearray(self._unfinished)
        try:
            while len(received) < _READ_BYTES and (part := self._port.read(_READ_BYTES)):
                received += part
        except OSError:
            self._is_gone = True
        *whole, unfinished = bytes(received).replace(b"\r", b"\n").split(b"\n")
        self._unfinished = unfinished[-_LONGEST_LINE:]
        return [line[:_LONGEST_LINE].decode(errors="replace") for line in whole if line.strip()]

    def _learn(self, fs_hz: float | None) -> None:
        lines, arrival_hz = self._listen(fs_hz)
        layout = self._layout = Layout(lines)
        if not layout.columns:
            raise self._not_numbers(lines[-1])
        # The port may have opened in mid-line, and what a board prints as it starts is no loss.
        start = next((k for k in range(1, len(lines)) if self._is_sample(lines[k])), 1)
        self._first_lines = lines[start:]
        rows = layout.parse(self._first_lines)
        clock, counter = find_ticks(layout, rows)
        self._signals = [k for k in range(len(layout.columns)) if k not in (clock, counter)]
        self.columns = [layout.columns[k] for k in self._signals]
        self.rate_hz = fs_hz or _rounded(arrival_hz)
        self._gaps: StampGaps | CounterGaps | None = None
        self._tick_size = 1.0
        if clock is not None:
            self._use_clock(clock, rows[:, clock], fs_hz)
        elif counter is not None:
            self._ticks, self._gaps = counter, CounterGaps(self.rate_hz)
        self.counts_losses = self._gaps is not None
        self._advise_on_rate(lines)

    def _is_sample(self, line: str) -> bool:
        return bool(np.isfinite(self._layout.parse([line])).any())

    def _listen(self, fs_hz: float | None) -> tuple[list[str], float]:
        """The first lines, and how many of them come in a second."""
        lines: list[str] = []
        meter, heard_s = RateMeter(), time.monotonic()

        def take() -> bool:
            nonlocal meter, heard_s
            if new := self._lines():
                lines.extend(new)
                # A pause this long follows a greeting, or what was left over from before a restart.
                if meter.span_s < 0.2 and time.monotonic() - heard_s > 0.5:
                    meter = RateMeter()
                heard_s = time.monotonic()
                meter.add(heard_s, len(lines))
            is_plenty = len(lines) >= _MEASURING_S * (fs_hz or 4 * _FASTEST_LIKELY_HZ)
            return is_plenty or (meter.span_s >= _MEASURING_S and len(lines) >= _FEWEST_LINES)

        error = listen(take, _LONGEST_WAIT_S)
        if len(lines) >= _FEWEST_LINES:
            return lines, meter.rate_hz() or _FASTEST_LIKELY_HZ
        if error:
            raise error
        if lines or self._unfinished:
            raise self._not_numbers(lines[-1] if lines else self._unfinished.decode("latin-1"))
        raise DeviceError(
            f"Nothing arrives on '{self._name}'. Check that this is the board's port, and that "
            "its sketch prints a sample a line."
        )

    def _use_clock(self, column: int, ticks: Floats, fs_hz: float | None) -> None:
        step = _usual_step(ticks[np.isfinite(ticks)])
        likely_hz = min(self.rate_hz, _FASTEST_LIKELY_HZ)
        stated = names.SECONDS_PER.get(self._layout.columns[column].unit or "")
        self._tick_size = stated or min(
            (1.0, 1e-3, 1e-6), key=lambda size: abs(math.log(likely_hz * step * size))
        )
        self.rate_hz = round(1 / (step * self._tick_size), 2)
        self._ticks, self._gaps = column, StampGaps(self.rate_hz)
        if fs_hz and math.isclose(fs_hz, self.rate_hz, rel_tol=_ARRIVAL_ERROR):
            self.rate_hz = fs_hz
        elif fs_hz:
            self.warnings.append(
                f"The time stamps give a rate of {self.rate_hz:g} Hz, "
                f"which was used instead of --fs {fs_hz:g}."
            )

    def _advise_on_rate(self, lines: list[str]) -> None:
        line_bits = _BITS_PER_BYTE * (np.mean([len(line) for line in lines]) + 2)
        self.rate_remedy = (
            "Take any delay() out of the sketch and print a line every 1000 µs by micros(). "
            f"Lines of this length then need {1000 * line_bits:,.0f} baud or more, and the "
            f"port is at {self._baud:,}. Give another as in text:{self._name}@460800."
        )

    def _not_numbers(self, line: str) -> InputError:
        return InputError(
            f"What arrives on '{self._name}' is not a steady stream of numbers: {line[:40]!a}. "
            "Print one sample a line. If the sketch's baud rate is not "
            f"{self._baud}, give it as in text:{self._name}@230400."
        )


def _open(name: str, baud: int) -> serial.Serial:
    try:
        port = serial.serial_for_url(name, baudrate=baud, timeout=0, exclusive=True)
    except (OSError, ValueError) as error:
        if_missing = "Plug the board in. 'myogauge devices' lists the ports."
        raise DeviceError(why_unopened(name, error, if_missing)) from error
    if hasattr(port, "set_buffer_size"):
        port.set_buffer_size(rx_size=DRIVER_BUFFER_BYTES)
    return port


def _rounded(rate_hz: float) -> float:
    nearest_hz = _ROUND_RATE_HZ * round(rate_hz / _ROUND_RATE_HZ)
    is_near = abs(nearest_hz - rate_hz) < _ARRIVAL_ERROR * rate_hz
    return float(nearest_hz) if is_near else round(rate_hz, 1)


def _usual_step(ticks: Floats) -> float:
    """The mean step of a clock that may be coarser than its samples, without gaps and restarts."""
    steps = np.diff(ticks)
    moving = steps[steps > 0]
    usual = float(np.median(moving))
    # A clock of whole ticks rounds a step up or down by one.
    longest = max(1.5 * usual, 0 if np.any(ticks % 1) else usual + 1)
    if np.mean(moving > longest) > 0.02:  # So many long steps are the clock's own rounding.
        longest = 2.5 * usual
    return float(steps[(steps >= 0) & (steps <= longest)].mean())
