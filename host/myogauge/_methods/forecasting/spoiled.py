"""Keeping spoiled trials out of a profile, and saying so."""

from collections.abc import Sequence

import numpy as np

from myogauge._core.errors import InputError
from myogauge_shared.summaries import CLIPPED, FLAT, GAP, LEAD_OFF

from .trials import Measured

_SPOILING = CLIPPED | FLAT | GAP | LEAD_OFF
_MOST_SPOILED_SHARE = 0.2
_FAULTS = ("clipped", "flat", "lead_off")
_INTERFERENCE = ("mains", "artefact")
# Past this, the sound windows are no fair sample: clipping spares only the weakest, for one.
_MOST_DOUBTFUL_SHARE = 0.5
_SCALING_WINDOWS = 30  # A hold's end sets the index's scale.


def is_spoiled(measured: Measured, channel: int, windows: range) -> bool:
    """Gaps do not count: some sensors drop a few samples in every window, which does no harm."""
    if not windows:
        return False
    t_s = np.array([measured.windows[k].centre_index for k in windows], dtype=float)
    quality = measured.quality.only(*_FAULTS, *_INTERFERENCE)
    doubtful = quality.is_doubtful(measured.inputs[channel].name, t_s / measured.layout.adc_rate_hz)
    return bool(doubtful.mean() > _MOST_DOUBTFUL_SHARE)


def warnings_about(trials: Sequence[Measured]) -> list[str]:
    """Flagged windows are never fitted. Nearly every trial has a knock, which goes unsaid."""
    warnings: list[str] = []
    for each in trials:
        has_gap = any(window.flags & GAP for summary in each.windows for window in summary.channels)
        told = (*_FAULTS, "gap") if has_gap else _FAULTS
        quality = each.quality.only(*told, *(_INTERFERENCE if _is_hold_spoiled(each) else ()))
        warnings += (f"{each.trial.name}: {warning}" for warning in quality.warnings())
    return warnings


def sound_holds(holds: Sequence[Measured]) -> tuple[list[Measured], list[str]]:
    """The holds to exhaustion whose length and course can be told, and why the others cannot."""
    kept: list[Measured] = []
    left: list[Measured] = []
    for each in holds:
        is_sound = _spoiled_share(each) <= _MOST_SPOILED_SHARE and not _is_hold_spoiled(each)
        (kept if is_sound else left).append(each)
    if left and not kept:
        raise InputError(f"No hold to exhaustion is sound enough. {warnings_about(left)[0]}")
    return kept, [f"{each.trial.name} was left out, since much of it is doubtful." for each in left]


def _is_hold_spoiled(measured: Measured) -> bool:
    hold = measured.longest_hold or range(len(measured.windows))
    return any(
        is_spoiled(measured, channel, part)
        for channel in range(len(measured.inputs))
        for part in (hold, hold[-_SCALING_WINDOWS:])
    )


def _spoiled_share(hold: Measured) -> float:
    """Of the worst channel's windows that are, or may hide, the effort."""
    channels = [summary.channels for summary in hold.windows]
    spoiled = np.array([[bool(w.flags & _SPOILING) for w in each] for each in channels])
    ea = np.array([[w.ea or 0 for w in each] for each in channels]) * ~spoiled
    effort = spoiled | (ea > np.quantile(ea, 0.95, axis=0) / 3)
    return float((spoiled.sum(axis=0) / effort.sum(axis=0).clip(1)).max())
