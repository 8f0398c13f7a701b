"""Keeping spoiled EMG out of a calibration: a part is left out, or a whole trial, or all stops."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats, Recording
from myogauge._methods.quality import quality_of, warnings_of

from .dynamics import RATE_HZ, UNKNOWN_STATE_S
from .envelopes import maximal_level, rms_envelope, step_count
from .faults import Mask
from .geometry import Muscle
from .screening import LOST, Screening, screen
from .trials import Series, TrunkTrial, emg_channels

_MOST_SPOILED_SHARE = 0.5
_EXERTING = 0.5  # Some muscle is at this share of its maximum.
_MOST_ARTEFACT_SHARE = 0.1


def sound_trials(
    tasks: Sequence[TrunkTrial], series: Sequence[Series]
) -> tuple[list[TrunkTrial], list[Series], list[str]]:
    """The trials that are mostly sound, their sound parts, and what was left out."""
    kept_tasks, kept_series, notes = [], [], []
    for task, each in zip(tasks, series, strict=True):
        spoiled = np.asarray(each.screening.is_spoiled.any(axis=1))
        notes += [f"{task.name}: {warning}" for warning in warnings_of(each.screening.doubts())]
        if spoiled.mean() > _MOST_SPOILED_SHARE:
            notes.append(f"{task.name} was left out, since most of it is doubtful.")
            continue
        if spoiled.any():
            notes.append(f"{task.name}: {spoiled.sum() / RATE_HZ:.1f} s were left out of the fit.")
        kept_tasks.append(task)
        kept_series.append(_without(each, spoiled))
    if not kept_tasks:
        raise InputError(
            f"No trial is sound enough to calibrate on. {notes[0]} Then record them again, or "
            "leave the channel out with --emg."
        )
    return kept_tasks, kept_series, notes


def _without(series: Series, spoiled: Mask) -> Series:
    """The moments go on depending on the spoiled EMG for a while."""
    echo = np.ones(round(UNKNOWN_STATE_S * RATE_HZ))
    is_unsettled = np.convolve(spoiled, echo)[: len(spoiled)] > 0
    return replace(
        series,
        envelopes=np.where(spoiled[:, None], np.nan, series.envelopes),
        moments_nm=np.where(is_unsettled[:, None], np.nan, series.moments_nm),
    )


def maximal_levels(
    maximal: Sequence[Recording], muscles: Sequence[Muscle], mapping: Mapping[str, str]
) -> tuple[tuple[float, ...], str | None, list[str]]:
    """Each muscle's greatest level, their unit, and the doubts that do not change them.

    Every later load is scaled by these, and no other exertion can stand in for a spoiled one.
    """
    names = [muscle.name for muscle in muscles]
    exertions = [emg_channels(each, names, mapping, "A maximal exertion") for each in maximal]
    units = {channel.unit for channels in exertions for channel in channels}
    if len(units) != 1:
        raise InputError("Give maximal exertions with --mve, all in one unit.")
    rough = np.max([[maximal_level(rms_envelope(c)) for c in emg] for emg in exertions], axis=0)
    for name, level in zip(names, rough, strict=True):
        if not level > 1e-6 * rough.max():
            raise InputError(f"{name} has no signal in any maximal exertion. Leave it out: --emg.")
    screenings = [
        screen(emg, muscles, rough, quality_of(emg), range(min(map(step_count, emg))))
        for emg in exertions
    ]
    levels = np.max([_levels(np.where(s.is_spoiled, np.nan, s.envelopes)) for s in screenings], 0)
    notes = []
    for number, (emg, each) in enumerate(zip(exertions, screenings, strict=True), 1):
        for channel, is_unsure in zip(emg, _may_change(each, levels), strict=True):
            for warning in warnings_of(d for d in each.doubts() if d.channel == channel.name):
                if is_unsure:
                    raise InputError(
                        f"Maximal exertion {number} is spoiled. {warning} Then record it again, "
                        "or leave the channel out with --emg."
                    )
                notes.append(f"Maximal exertion {number}: {warning}")
    return tuple((levels * rough).tolist()), units.pop(), notes


def _levels(envelopes: Floats) -> Floats:
    return np.apply_along_axis(maximal_level, 0, envelopes)


def _may_change(exertion: Screening, levels: Floats) -> Mask:
    """For each muscle, whether its doubts could hide or fake its maximum."""
    smooth = ndimage.uniform_filter1d(np.nan_to_num(exertion.least), round(RATE_HZ / 2), axis=0)
    is_exerting = (smooth > _EXERTING * min(smooth.max(), 1)).any(axis=1) | (not smooth.any())
    unseen = np.any([exertion.flags[flag] for flag in (*LOST, "clipped")], axis=0)
    is_inflated = _levels(exertion.envelopes) > (1 + _MOST_ARTEFACT_SHARE) * levels
    return np.asarray(unseen[is_exerting].any(axis=0) | is_inflated)
