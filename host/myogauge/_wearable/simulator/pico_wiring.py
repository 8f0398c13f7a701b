"""A recording as the voltages at a simulated Pico board's inputs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Floats, SampleSource

from .digitiser import CHUNK_SAMPLES

RATE_HZ = 2000
ANALOG, ADS1299 = "pico2w-analog", "pico2w-ads1299"
EMG_CHANNELS = {ANALOG: 3, ADS1299: 16}

_ANALOGUE_PINS = ("GP26", "GP27", "GP28")
_SUPPLY_V = 3.3
_MYOWARE_GAIN = 200
_MYOWARE_SWING_V = (0.02, 3.28)
_RANGE_UV = {ANALOG: 8000, ADS1299: 187_500}
_ASSUMED_PEAK_UV = 4000  # A strong contraction, and half of what a MyoWare can pass.
_LOAD_CELL_V_PER_V = 0.002
_POTENTIOMETER_SWING_V = (0.15, 3.15)
_HALF_A_CELL_V = 3.9 / 2


@dataclass(frozen=True)
class _Column:
    """A source's values reach ``place`` as ``offset_v + value * gain``, within ``swing_v``."""

    place: str
    source: SampleSource
    gain: float
    offset_v: float = 0.0
    swing_v: tuple[float, float] = (-math.inf, math.inf)

    def volts(self, start: int, stop: int) -> Floats:
        values = self.source[start:stop]
        volts = np.clip(self.offset_v + values * self.gain, *self.swing_v)
        return np.where(np.isfinite(values), volts, np.nan)


class PicoWiring:
    """Connects channels one by one, as a builder would, and writes the board.json to match."""

    def __init__(self, board: str) -> None:
        self.warnings: list[str] = []
        self._board = board
        self._columns: list[_Column] = []
        self._free_pins = list(_ANALOGUE_PINS)
        self._board_json: dict[str, Any] = {"version": 1, "emg": []}
        self._resting_v: dict[str, float] = {}

    @property
    def column_count(self) -> int:
        return len(self._columns)

    def connect_emg(self, channel: Channel, source: SampleSource) -> None:
        low, high, mean, has_gaps = _survey(source)
        is_analog = self._board == ANALOG
        # A MyoWare passes no steady offset. Nor can one in unknown units be taken as volts.
        centre = mean if is_analog or channel.unit != "uV" else 0.0
        peak, uv_per_unit = max(high - centre, centre - low), 1.0
        if channel.unit != "uV":
            uv_per_unit = _ASSUMED_PEAK_UV / (peak or 1)
            self.warnings.append(
                f"The gain of '{channel.name}' is unknown, so its peak was put to the simulated "
                f"electrodes as {_ASSUMED_PEAK_UV} uV. Its microvolts are not the muscle's."
            )
        elif peak > _RANGE_UV[self._board]:
            self.warnings.append(
                f"'{channel.name}' reaches {peak:.0f} uV, and {self._board} clips at "
                f"{_RANGE_UV[self._board]} uV."
            )
        if has_gaps and is_analog:
            self.warnings.append(
                f"'{channel.name}' has gaps, which an analogue pin cannot show: it holds its last "
                "voltage through them."
            )
        gain = 1e-6 * uv_per_unit * (_MYOWARE_GAIN if is_analog else 1)
        if is_analog:
            pin = self._free_pins.pop(0)
            self._resting_v[pin] = _SUPPLY_V / 2
            column = _Column(pin, source, gain, _SUPPLY_V / 2 - centre * gain, _MYOWARE_SWING_V)
        else:
            column = _Column(f"ADS{len(self._columns)}", source, gain, -centre * gain)
        self._columns.append(column)
        self._board_json["emg"].append(channel.name)

    def connect_sensor(self, channel: Channel, source: SampleSource) -> None:
        """Force goes to a load cell and travel to a potentiometer, each sized to fit."""
        low, high, _, _ = _survey(source)
        if channel.kind == "force":
            full_scale, zero = max(-low, high) or 1.0, 0.0
            column = _Column("HX711", source, _LOAD_CELL_V_PER_V / full_scale)
        elif self._free_pins:
            low_v, high_v = _POTENTIOMETER_SWING_V
            gain = (high_v - low_v) / (high - low or 1)
            column = _Column(self._free_pins.pop(0), source, gain, low_v - low * gain)
            full_scale, zero = _SUPPLY_V / gain, column.offset_v / gain
        else:
            self.warnings.append(
                f"'{channel.name}' was left out: the EMG takes all three analogue pins."
            )
            return
        self._columns.append(column)
        self._resting_v[column.place] = float(np.nan_to_num(column.volts(0, 1)).sum())
        self._board_json[channel.kind] = {
            "pin": column.place,
            "name": channel.name,
            "unit": channel.unit or "unknown",
            "full_scale": full_scale,
            "zero": zero,
        }

    def connect_battery(self) -> None:
        if self._free_pins:
            self._board_json["battery"] = self._free_pins.pop()
            self._resting_v[self._board_json["battery"]] = _HALF_A_CELL_V

    def description(self) -> dict[str, Any]:
        return {
            "rate_hz": RATE_HZ,
            "sample_count": len(self._columns[0].source),
            "columns": [column.place for column in self._columns],
            "resting_v": self._resting_v,
            "has_sensors": len(self._columns) > len(self._board_json["emg"]),
            "wiring": self._board_json,
        }

    def chunks(self) -> Iterator[bytes]:
        """Little-endian float32 volts, with the columns of each sample side by side."""
        for start in range(0, len(self._columns[0].source), CHUNK_SAMPLES):
            columns = [column.volts(start, start + CHUNK_SAMPLES) for column in self._columns]
            yield np.clip(np.column_stack(columns), -_SUPPLY_V, _SUPPLY_V).astype("<f4").tobytes()


def check_board(board: str, emg_count: int) -> None:
    if board not in EMG_CHANNELS:
        raise InputError(f"There is no board '{board}'. Choose {' or '.join(EMG_CHANNELS)}.")
    if emg_count > EMG_CHANNELS[board]:
        raise InputError(
            f"There are {emg_count} EMG channels, and {board} has {EMG_CHANNELS[board]}. "
            "Choose fewer with --emg."
        )


def _survey(source: SampleSource) -> tuple[float, float, float, bool]:
    """The lowest, highest and mean value, and whether any is missing."""
    low, high, total, count = math.inf, -math.inf, 0.0, 0
    for start in range(0, len(source), 16 * CHUNK_SAMPLES):
        values = source[start : start + 16 * CHUNK_SAMPLES]
        values = values[np.isfinite(values)]
        low, high = float(values.min(initial=low)), float(values.max(initial=high))
        total, count = total + float(values.sum()), count + len(values)
    return (low, high, total / count, count < len(source)) if count else (0.0, 0.0, 0.0, True)
