"""A recorded heart rate, relative to its start, as Seibt and Schneider put it beside fatigue."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from myogauge._core.labels import folded, words
from myogauge._core.recording import Channel, Recording
from myogauge._core.results import Analysis

_NAMES = r"hr|hf|bpm|heart(?:rate)?|pulse?(?:rate)?|herzfrequenz"
_PLAUSIBLE_BPM = (25, 250)
_START_S = 5.0
_LONGEST_GAP_S = 5.0


def with_heart_rate(analysis: Analysis, recording: Recording) -> Analysis:
    """Fill in each window's ``relative_heart_rate``, if a channel has beats per minute."""
    channel = next(filter(_is_heart_rate, recording.channels), None)
    if channel is None:
        return analysis
    bpm = channel.samples
    (known,) = np.nonzero(_is_plausible(channel))  # Straps send 0 when they lose contact.
    at_s = known / channel.fs_hz
    relative = bpm[known] / np.median(bpm[known[at_s <= at_s[0] + _START_S]])

    def at(t_s: float) -> float | None:
        latest = max(int(np.searchsorted(at_s, t_s, "right")) - 1, 0)
        return float(relative[latest]) if abs(t_s - at_s[latest]) <= _LONGEST_GAP_S else None

    windows = {
        name: tuple(replace(window, relative_heart_rate=at(window.t_s)) for window in each)
        for name, each in analysis.windows.items()
    }
    return replace(analysis, windows=windows)


def _is_heart_rate(channel: Channel) -> bool:
    is_named = any(re.fullmatch(_NAMES, word) for word in words(channel.name))
    if channel.kind != "other" or not (is_named or folded(channel.unit or "") == "bpm"):
        return False
    # A pulse wave has the name, but swings out of this range or never enters it.
    samples = channel.samples
    return bool(_is_plausible(channel).sum() > 0.9 * np.count_nonzero(np.nan_to_num(samples)))


def _is_plausible(channel: Channel) -> NDArray[np.bool_]:
    samples = channel.samples
    return (samples >= _PLAUSIBLE_BPM[0]) & (samples <= _PLAUSIBLE_BPM[1])
