"""Summaries in few bytes: 10 a channel for a window, 28 for a repetition.

Each body states its number of channels and the size of one channel's entry, so that later
versions can append fields to an entry or to the body. The formats below hold:

    window      Centre, channels, entry size. Each entry: EA, MF, fatigue, MF drop, flags, state.
                With a profile, a model or readings: force (i16), a forecast, any readings
    repetition  Set, number, start, end, channels, entry size. Each entry: EA, MF, Dimitrov's
                index, flags, shape, poles. With a model: a forecast
    forecast    What is left, its low and its high
    readings    A count (u8), then each set: number, start, end, repetitions, state (0 under way,
                1 ended, 2 withdrawn), leading channel, channels, entry size. Each entry: verdict
                (undecided, none, fatigue), level, MF drop

Readings ride on the window after each repetition, every fourth window of a hold, and the window
after either ends.

EA, Dimitrov's index and forecasts are 32768 + 1500 ln x, and 0 for zero. MF is 32 a hertz. Fatigue,
level, MF drop and force are 4000 ln(1 + |x|), with the sign of x. A window's state has active in
bit 0, mains in bits 1-2 and the quadrant in bits 3-5. Poles are two floats for each pair, then the
real pole; shape bits 0 and 1 say that a pair is (re, +-im) and not two real poles.
"""

import math
import struct

from ..settings import MAINS_CHOICES_HZ
from ..summaries import (
    QUADRANTS,
    UNDER_WAY,
    Forecast,
    RepetitionSummary,
    SetSummary,
    WindowSummary,
)

WINDOW_HEAD = "<IBB"
WINDOW_ENTRY = "<HHhhBB"
REPETITION_HEAD = "<IIIIBB"
REPETITION_ENTRY = "<HHHBB5f"
FORECAST = "<HHH"
SET_HEAD = "<IIIIBBBB"
SET_ENTRY = "<Bhh"

UNKNOWN = 0xFFFF
UNKNOWN_SIGNED = -0x8000
STEPS_PER_HZ = 32
# Amplitudes come in any unit, so they are logarithms: 3e-10 to 3e9, each within 0.034 %.
_LEVEL_STEPS_PER_NEPER = 1500
_LEVEL_OF_ONE = 0x8000
INDEX_STEPS_PER_NEPER = 4000

MAINS_BY_CODE = (None,) + MAINS_CHOICES_HZ
QUADRANTS_BY_CODE = (None,) + QUADRANTS
HAS_POLES = 4
# In the state byte of a window's entries. The first also comes before the last message's sets.
READS_SETS = 0x80
ENDS_SET = 0x40
FIRST_STATE_OFFSET = 15


def pack_window(summary: WindowSummary) -> bytes:
    size = struct.calcsize(WINDOW_ENTRY)
    parts = [struct.pack(WINDOW_HEAD, summary.centre_index, len(summary.channels), size)]
    sets = summary.sets
    news = 0 if sets is None else READS_SETS
    if sets and sets[0].state != UNDER_WAY:
        news |= ENDS_SET
    for w in summary.channels:
        state = (
            news
            | w.active
            | MAINS_BY_CODE.index(w.mains_hz) << 1
            | QUADRANTS_BY_CODE.index(w.quadrant) << 3
        )
        ea, mf = pack_level(w.ea), _pack_hz(w.mf_hz)
        fatigue, mf_drop = _pack_index(w.fatigue), _pack_index(w.mf_drop)
        parts.append(struct.pack(WINDOW_ENTRY, ea, mf, fatigue, mf_drop, w.flags, state))
    if summary.force is not None or summary.time_left or sets:
        parts += [struct.pack("<h", _pack_index(summary.force)), _pack_forecast(summary.time_left)]
    if sets:
        parts.append(pack_sets(sets))
    return b"".join(parts)


def pack_sets(sets: tuple[SetSummary, ...]) -> bytes:
    parts = [bytes((len(sets),))]
    for s in sets:
        span = (s.number, s.start_index, s.end_index, s.reps, s.state, s.leader)
        parts.append(struct.pack(SET_HEAD, *(span + (len(s.channels), struct.calcsize(SET_ENTRY)))))
        for r in s.channels:
            level, mf_drop = _pack_index(r.level), _pack_index(r.mf_drop)
            parts.append(struct.pack(SET_ENTRY, r.verdict, level, mf_drop))
    return b"".join(parts)


def pack_repetition(summary: RepetitionSummary) -> bytes:
    span = (summary.set_number, summary.number, summary.start_index, summary.end_index)
    sizes = (len(summary.channels), struct.calcsize(REPETITION_ENTRY))
    parts = [struct.pack(REPETITION_HEAD, *(span + sizes))]
    for r in summary.channels:
        ea, mf, dimitrov = pack_level(r.ea), _pack_hz(r.mf_hz), pack_level(r.dimitrov)
        shape, values = _pack_poles(r.poles)
        parts.append(struct.pack(REPETITION_ENTRY, ea, mf, dimitrov, r.flags, shape, *values))
    if summary.reps_left:
        parts.append(_pack_forecast(summary.reps_left))
    return b"".join(parts)


def _pack_forecast(left: Forecast | None) -> bytes:
    values = (left.value, left.low, left.high) if left else (None, None, None)
    return struct.pack(FORECAST, *[pack_level(value) for value in values])


def _pack_poles(poles: list[tuple[float, float]] | None) -> tuple[int, list[float]]:
    """Two values for each pair and one for the last pole. A bit says that a pair is complex."""
    if poles is None:
        return 0, [0.0] * 5
    shape, values = HAS_POLES, []
    for pair in range(2):
        real, imaginary = poles[2 * pair]
        shape |= bool(imaginary) << pair
        values += [real, imaginary or poles[2 * pair + 1][0]]
    return shape, values + [poles[4][0]]


def _pack_hz(hz: float | None) -> int:
    if hz is None or not math.isfinite(hz):
        return UNKNOWN
    return min(max(round(hz * STEPS_PER_HZ), 0), UNKNOWN - 1)


def pack_level(level: float | None) -> int:
    if level is None or not math.isfinite(level):
        return UNKNOWN
    code = round(math.log(level) * _LEVEL_STEPS_PER_NEPER) + _LEVEL_OF_ONE if level > 0 else 0
    return max(code, 0) if code < UNKNOWN else UNKNOWN


def unpack_level(code: int) -> float | None:
    if code == UNKNOWN:
        return None
    return math.exp((code - _LEVEL_OF_ONE) / _LEVEL_STEPS_PER_NEPER) if code else 0.0


def _pack_index(index: float | None) -> int:
    """Fine steps near zero, where an index usually lies, and room up to 3,600 either way."""
    if index is None or not math.isfinite(index):
        return UNKNOWN_SIGNED
    code = min(round(math.log(1 + abs(index)) * INDEX_STEPS_PER_NEPER), 0x7FFF)
    return -code if index < 0 else code
