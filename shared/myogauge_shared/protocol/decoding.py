"""The inverse of ``raw``, ``numbered`` and ``packing``. The wearable never loads it."""

import math
import struct

from ..summaries import (
    ChannelReading,
    ChannelRepetition,
    ChannelWindow,
    Forecast,
    RepetitionSummary,
    SetSummary,
    WindowSummary,
)
from . import numbered, packing, raw
from .numbered import Ended, Mark
from .packing import unpack_level
from .reports import STATUS_BYTES, Status

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .numbered import Message


class RawBlock:
    """``sample_count`` ADC samples from ``first_index`` on. ``lead_off`` has a bit a channel.

    ``stride`` is a frame's size in bytes, or in the compact form the ADC samples in one step.
    """

    def __init__(self, payload: bytes) -> None:
        (
            self.first_index,
            self.sample_count,
            self.lead_off,
            self.encoding,
            self.channel_count,
            self.sensor_count,
            self.stride,
        ) = struct.unpack_from(raw.HEAD, payload)
        emg_start = raw.HEAD_BYTES + self.sensor_count * raw.SENSOR_BYTES
        self.sensors = payload[raw.HEAD_BYTES : emg_start]
        self.emg = payload[emg_start:]


def decode_record(record: bytes) -> "Message | None":
    """None for a kind that this version does not know. Trailing fields are ignored."""
    kind, body = record[0], record[1:]
    if kind == numbered.WINDOW:
        return _unpack_window(body)
    if kind == numbered.REPETITION:
        return _unpack_repetition(body)
    if kind == numbered.MARK:
        return Mark(struct.unpack_from("<I", body)[0], _unpack_text(body[4:]))
    if kind == numbered.ENDED:
        problem = _unpack_text(body[STATUS_BYTES:])
        tail = body[STATUS_BYTES + 2 + len(problem.encode()) :]
        sets = _unpack_sets(tail[1:]) if tail and tail[0] == packing.READS_SETS else ()
        return Ended(Status.decode(body), problem or None, sets)
    return None


def decode_numbered(kind: int, payload: bytes) -> tuple[int, int, bytes]:
    """The number, the previous number and the record."""
    number, previous = struct.unpack_from(numbered.HEAD, payload)
    return number, previous, bytes((kind,)) + payload[numbered.HEAD_BYTES :]


def _unpack_text(field: bytes) -> str:
    return field[2 : 2 + struct.unpack_from("<H", field)[0]].decode()


def _unpack_window(body: bytes) -> WindowSummary:
    centre_index, count, size = struct.unpack_from(packing.WINDOW_HEAD, body)
    channels = []
    for k in range(count):
        offset = struct.calcsize(packing.WINDOW_HEAD) + k * size
        ea, mf, fatigue, mf_drop, flags, state = struct.unpack_from(
            packing.WINDOW_ENTRY, body, offset
        )
        channels.append(
            ChannelWindow(
                unpack_level(ea),
                _unpack_hz(mf),
                flags,
                packing.MAINS_BY_CODE[state >> 1 & 3],
                bool(state & 1),
                _unpack_index(fatigue),
                _unpack_index(mf_drop),
                packing.QUADRANTS_BY_CODE[state >> 3 & 7],
            )
        )
    summary = WindowSummary(centre_index, channels)
    tail = body[struct.calcsize(packing.WINDOW_HEAD) + count * size :]
    reads_sets = count and body[packing.FIRST_STATE_OFFSET] & packing.READS_SETS
    sets = tail[2 + struct.calcsize(packing.FORECAST) :]
    summary.sets = _unpack_sets(sets) if reads_sets else None
    if tail:
        summary.force = _unpack_index(struct.unpack_from("<h", tail)[0])
        summary.time_left = _unpack_forecast(tail[2:])
    return summary


def _unpack_sets(field: bytes) -> tuple[SetSummary, ...]:
    sets, offset = [], 1
    for _ in range(field[0] if field else 0):
        number, start, end, reps, state, leader, count, size = struct.unpack_from(
            packing.SET_HEAD, field, offset
        )
        offset += struct.calcsize(packing.SET_HEAD)
        channels = []
        for _ in range(count):
            verdict, level, mf_drop = struct.unpack_from(packing.SET_ENTRY, field, offset)
            channels.append(ChannelReading(verdict, _unpack_index(level), _unpack_index(mf_drop)))
            offset += size
        sets.append(SetSummary(number, start, end, reps, state, channels, leader))
    return tuple(sets)


def _unpack_repetition(body: bytes) -> RepetitionSummary:
    set_number, number, start, end, count, size = struct.unpack_from(packing.REPETITION_HEAD, body)
    channels = []
    for k in range(count):
        offset = struct.calcsize(packing.REPETITION_HEAD) + k * size
        ea, mf, dimitrov, flags, shape, *values = struct.unpack_from(
            packing.REPETITION_ENTRY, body, offset
        )
        poles = _unpack_poles(shape, values)
        channels.append(
            ChannelRepetition(
                poles, unpack_level(ea), _unpack_hz(mf), unpack_level(dimitrov), flags
            )
        )
    tail = body[struct.calcsize(packing.REPETITION_HEAD) + count * size :]
    left = _unpack_forecast(tail) if tail else None
    return RepetitionSummary(set_number, number, start, end, channels, left)


def _unpack_forecast(field: bytes) -> Forecast | None:
    value, low, high = (unpack_level(code) for code in struct.unpack_from(packing.FORECAST, field))
    return None if value is None or low is None or high is None else Forecast(value, low, high)


def _unpack_poles(shape: int, values: list[float]) -> list[tuple[float, float]] | None:
    if not shape & packing.HAS_POLES:
        return None
    poles = []
    for pair in range(2):
        a, b = values[2 * pair : 2 * pair + 2]
        poles += [(a, b), (a, -b)] if shape >> pair & 1 else [(a, 0.0), (b, 0.0)]
    return poles + [(values[4], 0.0)]


def _unpack_hz(code: int) -> float | None:
    return None if code == packing.UNKNOWN else code / packing.STEPS_PER_HZ


def _unpack_index(code: int) -> float | None:
    if code == packing.UNKNOWN_SIGNED:
        return None
    return math.copysign(math.exp(abs(code) / packing.INDEX_STEPS_PER_NEPER) - 1, code)
