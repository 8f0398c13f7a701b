"""Keeping spoiled trials out of a profile, and saying so."""

from collections.abc import Sequence

import numpy as np

from myogauge._core.errors import InputError
from myogauge._methods.quality import quality_of
from myogauge_shared.summaries import CLIPPED, FLAT, GAP, LEAD_OFF

from .trials import Measured

_SPOILING = CLIPPED | FLAT | GAP | LEAD_OFF
_MOST_SPOILED_SHARE = 0.2


def warnings_about(trials: Sequence[Measured]) -> list[str]:
    """Flagged windows are never fitted. Nearly every trial has a knock, which goes unsaid."""
    return [
        f"{each.trial.name}: {warning}"
        for each in trials
        if any(window.flags & _SPOILING for summary in each.windows for window in summary.channels)
        for warning in quality_of(each.trial.recording.emg)
        .only("clipped", "flat", "gap", "lead_off")
        .warnings()
    ]


def sound_holds(holds: Sequence[Measured]) -> tuple[list[Measured], list[str]]:
    """The holds to exhaustion whose length and course can be told, and why the others cannot."""
    kept = [each for each in holds if _spoiled_share(each) <= _MOST_SPOILED_SHARE]
    left = [each for each in holds if not any(each is other for other in kept)]
    if left and not kept:
        raise InputError(f"No hold to exhaustion is sound enough. {warnings_about(left)[0]}")
    return kept, [f"{each.trial.name} was left out, since much of it is doubtful." for each in left]


def _spoiled_share(hold: Measured) -> float:
    """Of the worst channel's windows that are, or may hide, the effort."""
    channels = [summary.channels for summary in hold.windows]
    spoiled = np.array([[bool(w.flags & _SPOILING) for w in each] for each in channels])
    ea = np.array([[w.ea or 0 for w in each] for each in channels]) * ~spoiled
    effort = spoiled | (ea > np.quantile(ea, 0.95, axis=0) / 3)
    return float((spoiled.sum(axis=0) / effort.sum(axis=0).clip(1)).max())
