"""What surrounds a simulated wearable: a recording, wired to its inputs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from myogauge._core.recording import Channel, Floats, Recording
from myogauge._methods.chain_input import ChainInput, prepare
from myogauge_shared.settings import Input, Settings

from .digitiser import Digitiser
from .pico_wiring import RATE_HZ, PicoWiring, check_board

_COLUMN_BYTES = 4


@dataclass(frozen=True)
class Stimulus:
    """A recording as the simulated board takes it.

    Attributes:
        description: The fields of simulation.json that say what the stream holds.
        sample_bytes: The size of one sample of every column.
        chunks: Gives the stream: the EMG columns, then one for each sensor.
        warnings: What was assumed or lost in the wiring, in sentences for the user.
    """

    description: dict[str, Any]
    sample_bytes: int
    chunks: Callable[[], Iterator[bytes]]
    warnings: tuple[str, ...]


def wire_up(recording: Recording, settings: Settings, board: str | None = None) -> Stimulus:
    """Connect the EMG, and the first force and travel channels, to a board or an ideal ADC.

    Raises:
        InputError: The recording has no EMG that the signal chain or the board can take.
    """
    if board is None:
        return _to_ideal_adc(recording, settings)
    check_board(board, len(recording.emg))
    emg = prepare(recording, settings, RATE_HZ)
    wiring = PicoWiring(board)
    for channel, source in zip(recording.emg, emg.sources, strict=True):
        wiring.connect_emg(channel, source)
    for sensor in _sensors(recording):
        wiring.connect_sensor(sensor, _Interpolated(sensor, emg))
    wiring.connect_battery()
    sample_bytes = _COLUMN_BYTES * wiring.column_count
    warnings = (*emg.warnings, *wiring.warnings)
    return Stimulus(wiring.description(), sample_bytes, wiring.chunks, warnings)


def _to_ideal_adc(recording: Recording, settings: Settings) -> Stimulus:
    emg = prepare(recording, settings)
    sensors = _sensors(recording)
    inputs = [Input(sensor.name, sensor.unit or "unknown") for sensor in sensors]
    sources = [_Interpolated(sensor, emg) for sensor in sensors]
    digitiser = Digitiser(replace(emg, inputs=emg.inputs + inputs, sources=emg.sources + sources))
    columns = [source.to_dict() for source in digitiser.inputs]
    description = {
        "rate_hz": emg.rate_hz,
        "sample_count": emg.sample_count,
        "inputs": columns[: len(emg.inputs)],
        "sensors": [
            {**column, "kind": sensor.kind}
            for column, sensor in zip(columns[len(emg.inputs) :], sensors, strict=True)
        ],
    }
    return Stimulus(description, _COLUMN_BYTES * len(columns), digitiser.chunks, emg.warnings)


def _sensors(recording: Recording) -> list[Channel]:
    firsts = (
        next((c for c in recording.channels if c.kind == kind and len(c)), None)
        for kind in ("force", "travel")
    )
    return [channel for channel in firsts if channel is not None]


class _Interpolated:
    """A slow signal at the EMG's instants. Straight lines, unlike a filter, never overshoot."""

    def __init__(self, channel: Channel, emg: ChainInput) -> None:
        self._source = channel.source
        self._step = channel.fs_hz / emg.rate_hz
        self._length = emg.sample_count

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, span: slice, /) -> Floats:
        places = np.arange(*span.indices(self._length)) * self._step
        if not len(places) or places[0] >= len(self._source):
            return np.full(len(places), np.nan)
        first = int(places[0])
        known = self._source[first : int(places[-1]) + 2]
        values = np.interp(places - first, np.arange(len(known)), known)
        return np.where(places < len(self._source), values, np.nan)
