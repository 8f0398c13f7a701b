"""Where a channel's fault could change a load.

A heartbeat at rest or a few missing samples cannot, and nearly every real recording has some. But
a load is one peak, so faults count here that are too brief for the quality pass's windows.
Envelopes are fractions of a maximal exertion, with time down the rows and a column for each muscle.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from myogauge._core.recording import Channel, Floats

from .dynamics import RATE_HZ
from .geometry import Muscle, same_group

Mask = NDArray[np.bool_]

_FAINT = 0.1
_WORKING, _SILENT = 0.3, 0.03
_SAME_WAY_COSINE = 0.85
_DROPOUT_SHARE = 0.002  # Of the level just before and just after.
_KNOCK_SHARE = 0.6  # Motion over envelope. A muscle alone gives about 0.3.
_CLIPPED_SHARE = 0.04  # Less lowers the amplitude by under 4 %.
_FEWEST_CODES = 16  # A coarse ADC's noise repeats its extremes too.

# In steps of the model. No muscle rises and falls within the first.
_BRIEF, _SMOOTHING, _AROUND, _LASTING = 13, 25, 41, 51


def gaps(envelopes: Floats) -> Mask:
    return _lasting(~np.isfinite(envelopes), _BRIEF)


def loud(envelopes: Floats, flagged: Mask) -> Mask:
    """What was flagged, unless it is faint or only the edge of a contraction in the same window."""
    return _lasting(flagged & (_smoothed(envelopes) > _FAINT), _LASTING)


def still_envelopes(envelopes: Floats, flagged: Mask) -> Mask:
    """Where many stand still, they were rounded or cut off at rest, and only a dead one counts."""
    if 3 * flagged.any(axis=0).sum() > flagged.shape[1]:
        return flagged & ~np.nan_to_num(envelopes).any(axis=0)
    return flagged


def dropouts(envelopes: Floats) -> Mask:
    """Silences in mid-contraction."""
    before, after = (
        ndimage.maximum_filter1d(np.nan_to_num(envelopes), _AROUND, axis=0, origin=origin)
        for origin in (_AROUND // 2, -(_AROUND // 2))
    )
    around = np.minimum(before, after)
    return _widened((around > _FAINT) & (envelopes < _DROPOUT_SHARE * around), _BRIEF)


def plateaus(channel: Channel, steps: range) -> Mask:
    """Clipping at a level that is not the whole recording's rail."""
    size = round(_SMOOTHING / RATE_HZ * channel.fs_hz)
    first = round(steps.start / RATE_HZ * channel.fs_hz)
    samples = channel.source[first : round(steps.stop / RATE_HZ * channel.fs_hz)]
    blocks = samples[: len(samples) // size * size].reshape(-1, size)
    low, high = np.fmin.reduce(blocks, axis=1), np.fmax.reduce(blocks, axis=1)
    at_extremes = ((blocks == low[:, None]) | (blocks == high[:, None])).mean(axis=1)
    is_clipped = np.append(at_extremes > _CLIPPED_SHARE, False)
    for k in np.flatnonzero(is_clipped):
        is_clipped[k] = len(np.unique(blocks[k])) >= _FEWEST_CODES
    places = (np.arange(len(steps)) / RATE_HZ * channel.fs_hz // size).astype(int)
    return np.asarray(is_clipped.take(places, mode="clip"))


def silent_among_workers(sound: Floats, muscles: Sequence[Muscle]) -> Mask:
    """An electrode that has come off may give noise, which only its neighbours tell from rest."""
    ways = np.array([m.unit_moment / (np.linalg.norm(m.unit_moment) or 1) for m in muscles])
    levels, silent = (
        np.where(np.isnan(sound), np.nan, _smoothed(sound)),
        np.zeros(sound.shape, bool),
    )
    for k, others in enumerate(same_group(muscles)):
        if (ways[others] @ ways[k] > _SAME_WAY_COSINE).any():
            quiet = levels[:, k] < _SILENT
            seen = _lasting(quiet & (levels[:, others].min(axis=1) > _WORKING), _SMOOTHING)
            silent[:, k] = ndimage.binary_propagation(seen, mask=quiet)
    return _widened(silent, _SMOOTHING)


def without_knocks(envelope: Floats, motion: Floats | None) -> Floats:
    """One envelope, with each spike that may be a knock lowered to the level around it.

    Without the envelope of its ``motion``, every spike may be. Sound EMG has some too.
    """
    around = ndimage.median_filter(np.nan_to_num(envelope), _AROUND)
    spikes = envelope > 1.5 * around + 2 * _FAINT
    if motion is not None:
        spikes &= motion > _KNOCK_SHARE * envelope
    return np.where(_widened(spikes, _BRIEF), np.fmin(around, envelope), envelope)


def _smoothed(envelopes: Floats) -> Floats:
    return np.asarray(ndimage.uniform_filter1d(np.nan_to_num(envelopes), _SMOOTHING, axis=0))


def _widened(mask: Mask, steps: int) -> Mask:
    return np.asarray(ndimage.maximum_filter1d(mask, steps, axis=0))


def _lasting(mask: Mask, steps: int) -> Mask:
    """Only the runs of at least so many steps."""
    return _widened(ndimage.minimum_filter1d(mask, steps, axis=0, mode="constant"), steps)
