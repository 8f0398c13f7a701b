"""When a count of repetitions, or the lack of one, should not be believed."""

from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np

from myogauge._core.recording import Floats
from myogauge._core.results import Analysis, Repetition
from myogauge._core.sets import SetResult

_FEWEST_REPETITIONS = 4
# The envelope is smoothed over half a second, which fills the valleys of faster work.
_FASTEST_PERIOD_S = 1.4
# A cycle this many times the usual one, with the muscle as busy as ever, is probably two.
_MERGED_CYCLES = 1.7
_BUSY_SHARE = 0.7
# The median change from one cycle to the next, as a ratio, beyond which there is no rhythm.
_MOST_UNEVENNESS = 1.35
# A hold whose amplitude repeats itself this well, within this time, may be shallow repetitions.
_RHYTHMIC_CORRELATION = 0.5
_LONGEST_RIPPLE_S = 8.0
_FEWEST_HOLD_WINDOWS = 40
# What a muscle's loudest windows can be at the skin.
_PLAUSIBLE_EA_UV = (3.0, 10_000.0)
_PLAUSIBLE_MF_HZ = (30.0, 220.0)
_LOUD_PERCENT = 90


def count_doubts(analysis: Analysis) -> list[str]:
    """A sentence for each doubt. The unit and the rate bear on holds too."""
    doubts = list(_scale_doubts(analysis))
    if analysis.settings.task == "reps":
        for each in analysis.sets:
            doubts += (
                _hold_doubts(analysis, each) if each.kind == "hold" else _set_doubts(analysis, each)
            )
    return doubts


def _set_doubts(analysis: Analysis, one: SetResult) -> Iterator[str]:
    reps = [rep for rep in analysis.reps if rep.set_number == one.number]
    if len(reps) < _FEWEST_REPETITIONS:
        return
    edges_s = np.array([reps[0].start_s, *(rep.end_s for rep in reps)])
    cycles_s = np.diff(edges_s)
    doubtful = f"The count of set {one.number} is doubtful:"
    if (period_s := median(cycles_s[1:])) < _FASTEST_PERIOD_S:
        yield f"{doubtful} at one every {period_s:.1f} s, repetitions merge. It may be too low."
    elif merged := _merged(reps, edges_s, *_amplitudes(analysis, one)):
        yield (
            f"{doubtful} some repetitions seem to have merged or been missed, first at "
            f"repetition {merged[0].number}. It may be {len(merged)} or more too low."
        )
    if median(abs(np.diff(np.log(cycles_s[1:])))) > np.log(_MOST_UNEVENNESS):
        yield f"{doubtful} its bursts have no rhythm, so they may not be repetitions."


def _merged(
    reps: Sequence[Repetition], edges_s: Floats, times_s: Floats, amplitudes: Floats
) -> list[Repetition]:
    """The last repetition is left out: one that fails is slow."""
    cycles_s = np.diff(edges_s)
    if not len(times_s):
        return []
    levels = [
        np.median(np.interp(np.linspace(start_s, start_s + cycle_s), times_s, amplitudes))
        for start_s, cycle_s in zip(edges_s, cycles_s, strict=False)
    ]
    is_long = cycles_s > _MERGED_CYCLES * median(cycles_s[1:])
    is_busy = np.array(levels) > _BUSY_SHARE * median(levels)
    return [reps[k] for k in range(len(reps) - 1) if is_long[k] and is_busy[k]]


def _hold_doubts(analysis: Analysis, hold: SetResult) -> Iterator[str]:
    times_s, amplitudes = _amplitudes(analysis, hold)
    if len(times_s) < _FEWEST_HOLD_WINDOWS:
        return
    changes = np.diff(np.log(amplitudes))
    lags = range(3, round(_LONGEST_RIPPLE_S / median(np.diff(times_s))))
    repeated = max((changes[lag:] @ changes[:-lag] for lag in lags), default=0)
    if repeated > _RHYTHMIC_CORRELATION * (changes @ changes):
        yield (
            f"The hold from {hold.start_s:.0f} s rises and falls in a rhythm. It may be "
            "repetitions that are too shallow to count."
        )


def _amplitudes(analysis: Analysis, one: SetResult) -> tuple[Floats, Floats]:
    """The times and EA of the leading channel's windows."""
    windows = analysis.windows[one.leading_channel]
    known = [(w.t_s, w.ea) for w in windows if w.ea and one.start_s <= w.t_s <= one.end_s]
    times_s, amplitudes = np.reshape(known, (-1, 2)).T
    return times_s, amplitudes


def _scale_doubts(analysis: Analysis) -> Iterator[str]:
    """A wrong unit or rate shows in every channel."""
    eas_uv, mfs_hz = [], []
    for name, windows in analysis.windows.items():
        if measured := sorted((w.ea, w.mf_hz) for w in windows if w.ea and w.mf_hz):
            mfs_hz.append(median(mf_hz for _, mf_hz in measured[len(measured) // 2 :]))
            if analysis.units[name] == "uV":
                eas_uv.append(measured[len(measured) * _LOUD_PERCENT // 100][0])
    if _are_outside(eas_uv, *_PLAUSIBLE_EA_UV):
        yield (
            f"The EMG reaches {max(eas_uv):,.1f} µV, which is implausible for a working muscle. "
            "Check the unit (--unit): counts and holds are doubtful until it is right."
        )
    if analysis.sets and _are_outside(mfs_hz, *_PLAUSIBLE_MF_HZ):
        yield (
            f"The median frequency at work is {median(mfs_hz):.0f} Hz, which is implausible for a "
            "muscle. Check the rate (--fs): counts and times are doubtful until it is right."
        )


def _are_outside(values: Sequence[float], least: float, most: float) -> bool:
    return bool(values) and (max(values) < least or min(values) > most)
