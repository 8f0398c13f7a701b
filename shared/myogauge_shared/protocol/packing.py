"""Summaries in few bytes: 10 a channel for a window, 28 for a repetition.

Each body states its number of channels and the size of one channel's entry, so that later
versions can append fields to an entry or to the body.
"""

import math
import struct

from ..settings import MAINS_CHOICES_HZ
from ..summaries import (
    QUADRANTS,
    ChannelRepetition,
    ChannelWindow,
    Forecast,
    RepetitionSummary,
    WindowSummary,
)

_WINDOW_HEAD = "<IBB"
_WINDOW_ENTRY = "<HHhhBB"
_REPETITION_HEAD = "<IIIIBB"
_REPETITION_ENTRY = "<HHHBB5f"
_FORECAST = "<HHH"

_UNKNOWN = 0xFFFF
_UNKNOWN_SIGNED = -0x8000
_STEPS_PER_HZ = 32
# Amplitudes come in any unit, so they are logarithms: 3e-10 to 3e9, each within 0.034 %.
_LEVEL_STEPS_PER_NEPER = 1500
_LEVEL_OF_ONE = 0x8000
_INDEX_STEPS_PER_NEPER = 4000

_MAINS = (None,) + MAINS_CHOICES_HZ
_QUADRANTS = (None,) + QUADRANTS
_HAS_POLES = 4


def pack_window(summary: WindowSummary) -> bytes:
    size = struct.calcsize(_WINDOW_ENTRY)
    parts = [struct.pack(_WINDOW_HEAD, summary.centre_index, len(summary.channels), size)]
    for w in summary.channels:
        state = w.active | _MAINS.index(w.mains_hz) << 1 | _QUADRANTS.index(w.quadrant) << 3
        ea, mf = pack_level(w.ea), _pack_hz(w.mf_hz)
        fatigue, mf_drop = _pack_index(w.fatigue), _pack_index(w.mf_drop)
        parts.append(struct.pack(_WINDOW_ENTRY, ea, mf, fatigue, mf_drop, w.flags, state))
    if summary.force is not None or summary.time_left:
        parts += [struct.pack("<h", _pack_index(summary.force)), _pack_forecast(summary.time_left)]
    return b"".join(parts)


def unpack_window(body: bytes) -> WindowSummary:
    centre_index, count, size = struct.unpack_from(_WINDOW_HEAD, body)
    channels = []
    for k in range(count):
        offset = struct.calcsize(_WINDOW_HEAD) + k * size
        ea, mf, fatigue, mf_drop, flags, state = struct.unpack_from(_WINDOW_ENTRY, body, offset)
        channels.append(
            ChannelWindow(
                unpack_level(ea),
                _unpack_hz(mf),
                flags,
                _MAINS[state >> 1 & 3],
                bool(state & 1),
                _unpack_index(fatigue),
                _unpack_index(mf_drop),
                _QUADRANTS[state >> 3 & 7],
            )
        )
    summary = WindowSummary(centre_index, channels)
    if tail := body[struct.calcsize(_WINDOW_HEAD) + count * size :]:
        summary.force = _unpack_index(struct.unpack_from("<h", tail)[0])
        summary.time_left = _unpack_forecast(tail[2:])
    return summary


def pack_repetition(summary: RepetitionSummary) -> bytes:
    span = (summary.set_number, summary.number, summary.start_index, summary.end_index)
    sizes = (len(summary.channels), struct.calcsize(_REPETITION_ENTRY))
    parts = [struct.pack(_REPETITION_HEAD, *(span + sizes))]
    for r in summary.channels:
        ea, mf, dimitrov = pack_level(r.ea), _pack_hz(r.mf_hz), pack_level(r.dimitrov)
        shape, values = _pack_poles(r.poles)
        parts.append(struct.pack(_REPETITION_ENTRY, ea, mf, dimitrov, r.flags, shape, *values))
    if summary.reps_left:
        parts.append(_pack_forecast(summary.reps_left))
    return b"".join(parts)


def unpack_repetition(body: bytes) -> RepetitionSummary:
    set_number, number, start, end, count, size = struct.unpack_from(_REPETITION_HEAD, body)
    channels = []
    for k in range(count):
        offset = struct.calcsize(_REPETITION_HEAD) + k * size
        ea, mf, dimitrov, flags, shape, *values = struct.unpack_from(
            _REPETITION_ENTRY, body, offset
        )
        poles = _unpack_poles(shape, values)
        channels.append(
            ChannelRepetition(
                poles, unpack_level(ea), _unpack_hz(mf), unpack_level(dimitrov), flags
            )
        )
    tail = body[struct.calcsize(_REPETITION_HEAD) + count * size :]
    left = _unpack_forecast(tail) if tail else None
    return RepetitionSummary(set_number, number, start, end, channels, left)


def _pack_forecast(left: Forecast | None) -> bytes:
    values = (left.value, left.low, left.high) if left else (None, None, None)
    return struct.pack(_FORECAST, *[pack_level(value) for value in values])


def _unpack_forecast(field: bytes) -> Forecast | None:
    value, low, high = (unpack_level(code) for code in struct.unpack_from(_FORECAST, field))
    return None if value is None or low is None or high is None else Forecast(value, low, high)


def _pack_poles(poles: list[tuple[float, float]] | None) -> tuple[int, list[float]]:
    """Two values for each pair and one for the last pole. A bit says that a pair is complex."""
    if poles is None:
        return 0, [0.0] * 5
    shape, values = _HAS_POLES, []
    for pair in range(2):
        real, imaginary = poles[2 * pair]
        shape |= bool(imaginary) << pair
        values += [real, imaginary or poles[2 * pair + 1][0]]
    return shape, values + [poles[4][0]]


def _unpack_poles(shape: int, values: list[float]) -> list[tuple[float, float]] | None:
    if not shape & _HAS_POLES:
        return None
    poles = []
    for pair in range(2):
        a, b = values[2 * pair : 2 * pair + 2]
        poles += [(a, b), (a, -b)] if shape >> pair & 1 else [(a, 0.0), (b, 0.0)]
    return poles + [(values[4], 0.0)]


def _pack_hz(hz: float | None) -> int:
    if hz is None or not math.isfinite(hz):
        return _UNKNOWN
    return min(max(round(hz * _STEPS_PER_HZ), 0), _UNKNOWN - 1)


def _unpack_hz(code: int) -> float | None:
    return None if code == _UNKNOWN else code / _STEPS_PER_HZ


def pack_level(level: float | None) -> int:
    if level is None or not math.isfinite(level):
        return _UNKNOWN
    code = round(math.log(level) * _LEVEL_STEPS_PER_NEPER) + _LEVEL_OF_ONE if level > 0 else 0
    return max(code, 0) if code < _UNKNOWN else _UNKNOWN


def unpack_level(code: int) -> float | None:
    if code == _UNKNOWN:
        return None
    return math.exp((code - _LEVEL_OF_ONE) / _LEVEL_STEPS_PER_NEPER) if code else 0.0


def _pack_index(index: float | None) -> int:
    """Fine steps near zero, where an index usually lies, and room up to 3,600 either way."""
    if index is None or not math.isfinite(index):
        return _UNKNOWN_SIGNED
    code = min(round(math.log(1 + abs(index)) * _INDEX_STEPS_PER_NEPER), 0x7FFF)
    return -code if index < 0 else code


def _unpack_index(code: int) -> float | None:
    if code == _UNKNOWN_SIGNED:
        return None
    return math.copysign(math.exp(abs(code) / _INDEX_STEPS_PER_NEPER) - 1, code)
