"""A board that prints a sample a line to a serial port, as an Arduino or an ESP32 does."""

import math

import numpy as np

from myogauge._core.errors import DeviceError, InputError
from myogauge._core.recording import Floats

from .gaps import CounterGaps, Gaps, StampGaps
from .lines import Layout
from .port import REMEDY, LinePort
from .rate import RateMeter
from .stream import Stream, listen
from .ticks import Clock, find_ticks

_BITS_PER_BYTE = 10
# Opening the port restarts many boards, which then take two seconds to print anything.
_LONGEST_WAIT_S = 8.0
_MEASURING_S = 2.0
_FEWEST_LINES = 8
# The arrival times give a rate no more finely than this, and sketches aim at round ones.
_ROUND_RATE_HZ, _ARRIVAL_ERROR = 250, 0.003
_FASTEST_LIKELY_HZ = 5000
_RESTARTED = (
    "The board's clock jumped, as at a restart. A gap marks the place, but its length is unknown, "
    "so later times are too early. Check the board's power."
)


class TextStream(Stream):
    """The rate is that of the lines' time stamps, or else ``fs_hz``, or else of their arrival."""

    remedy = REMEDY

    def __init__(self, address: str, fs_hz: float | None) -> None:
        super().__init__()
        self._port = LinePort(address)
        self._clock: Clock | None = None
        self._gaps: Gaps | None = None
        self._first_lines: list[str] = []
        self._ticks = self._count = 0
        try:
            self._learn(fs_hz)
        except BaseException:
            self.close()
            raise

    def read(self) -> Floats:
        lines, self._first_lines = self._first_lines or self._port.lines(), []
        rows = self._layout.parse(lines)
        if not self._gaps:
            return self._measured(rows)
        # The ticks show how many lines a damaged one stands for.
        rows = rows[np.isfinite(rows[:, self._ticks])]
        ticks = rows[:, self._ticks]
        ticks = self._clock.seconds(ticks) if self._clock else ticks
        return self._measured(self._gaps.fill(np.c_[ticks, rows]))

    def flush(self) -> Floats:
        return self._measured(self._gaps.flush()) if self._gaps else super().flush()

    def close(self) -> None:
        self._port.close()

    def _measured(self, rows: Floats) -> Floats:
        """The signals among ``rows``, which may begin with their ticks."""
        if not len(rows):
            return np.empty((0, len(self.columns)))
        self._count += len(rows)
        self.meter.add(rows[-1, 0] if self._clock else self._port.arrived_at_s, self._count)
        if isinstance(self._gaps, StampGaps) and self._gaps.was_reset:
            self.warn(_RESTARTED)
        return rows[:, -len(self._layout.columns) :][:, self._signals]

    def _learn(self, fs_hz: float | None) -> None:
        lines, arrival_hz = self._listen(fs_hz)
        layout = self._layout = Layout(lines)
        if not layout.columns:
            raise self._not_numbers(lines[-1])
        self._first_lines = layout.from_first_sample(lines)
        rows = layout.parse(self._first_lines)
        clock, counter = find_ticks(layout, rows)
        self._signals = [k for k in range(len(layout.columns)) if k not in (clock, counter)]
        self.columns = [layout.columns[k] for k in self._signals]
        self.rate_hz = fs_hz or _rounded(arrival_hz)
        if clock is not None:
            likely_hz = min(self.rate_hz, _FASTEST_LIKELY_HZ)
            self._clock = Clock(rows[:, clock], layout.columns[clock].unit, likely_hz)
            self.rate_hz = self._rate_between(self._clock.rate_hz, fs_hz)
            self._ticks = clock
            self._gaps = StampGaps(self.rate_hz, self._clock.rounding, marks_resets=True)
        elif counter is not None:
            self._ticks, self._gaps = counter, CounterGaps(self.rate_hz)
        else:
            self.unseen_losses = "Only damaged lines show, with no counter or time stamp."
        self.has_stamps = clock is not None
        self._advise_on_rate(lines)

    def _listen(self, fs_hz: float | None) -> tuple[list[str], float]:
        """The first lines, and how many of them come in a second."""
        port, lines, meter = self._port, list[str](), RateMeter()

        def take() -> bool:
            nonlocal meter
            heard_s = port.arrived_at_s
            if new := port.lines():
                lines.extend(new)
                # A pause this long follows a greeting, or what was left over from before a restart.
                if meter.span_s < 0.2 and port.arrived_at_s - heard_s > 0.5:
                    meter = RateMeter()
                meter.add(port.arrived_at_s, len(lines))
            is_plenty = len(lines) >= _MEASURING_S * (fs_hz or 4 * _FASTEST_LIKELY_HZ)
            return len(lines) >= _FEWEST_LINES and (is_plenty or meter.span_s >= _MEASURING_S)

        error = listen(take, _LONGEST_WAIT_S)
        if len(lines) >= _FEWEST_LINES:
            return lines, meter.rate_hz() or _FASTEST_LIKELY_HZ
        if error:
            raise error
        if lines or port.unfinished:
            raise self._not_numbers(lines[-1] if lines else port.unfinished.decode("latin-1"))
        raise DeviceError(
            f"Nothing arrives on '{port.name}'. Check that this is the board's port, and that "
            "its sketch prints a sample a line."
        )

    def _rate_between(self, stamped_hz: float, given_hz: float | None) -> float:
        if given_hz and math.isclose(given_hz, stamped_hz, rel_tol=_ARRIVAL_ERROR):
            return given_hz
        if given_hz:
            self.warn(
                f"The time stamps give a rate of {stamped_hz:g} Hz, "
                f"which was used instead of --fs {given_hz:g}."
            )
        return stamped_hz

    def _advise_on_rate(self, lines: list[str]) -> None:
        line_bits = _BITS_PER_BYTE * (np.mean([len(line) for line in lines]) + 2)
        self.rate_remedy = (
            "Take any delay() out of the sketch, and print a line every 1000 µs by micros(). "
            f"Such lines need {math.ceil(line_bits) * 1000:,} baud or more. If the sketch's is "
            f"not {self._port.baud}, give it as in text:{self._port.name}@460800."
        )

    def _not_numbers(self, line: str) -> InputError:
        name = self._port.name
        return InputError(
            f"What arrives on '{name}' is not a steady stream of numbers: {line[:40]!a}. "
            "Print one sample a line. If the sketch's baud rate is not "
            f"{self._port.baud}, give it as in text:{name}@460800."
        )


def _rounded(rate_hz: float) -> float:
    nearest_hz = _ROUND_RATE_HZ * round(rate_hz / _ROUND_RATE_HZ)
    is_near = abs(nearest_hz - rate_hz) < _ARRIVAL_ERROR * rate_hz
    return float(nearest_hz) if is_near else round(rate_hz, 1)
