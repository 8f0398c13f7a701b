"""The one rule, for every format, that tells EMG from other signals by name and content."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from myogauge._core.errors import listed
from myogauge._core.recording import Channel, Floats, SampleSource
from myogauge._core.signal_shape import is_envelope, is_slow

from . import names
from .excerpts import excerpt

_FEWEST_SAMPLES = 8
_FEWEST_SAMPLES_FOR_CODES = 200
_MOST_CODES = 64
# Even a resting muscle flickers between a converter's codes more often than this.
_MOST_CHANGES_OF_CODES = 0.02
_SLOWEST_RAW_HZ = 100
_UNUSED_BELOW = 0.05  # Of the offset that the other channels ride on.

Reasons = dict[Channel, str]


def set_aside(channels: Sequence[Channel], typed: bool) -> Reasons:
    """The channels that a reader presumed to be EMG and that are not, each with the reason.

    ``typed`` says that the file gives each channel's type, which counts as naming it EMG.
    """
    presumed = [c for c in channels if c.kind == "emg"]
    named = [c for c in presumed if typed or names.is_emg(c.name) or names.is_muscle(c.name)]
    reasons = {c: why for c in presumed if (why := _no_signal(c, c in named))}
    # With nothing else to analyse, a dead electrode is for the analysis to report.
    if len(reasons) == len(presumed):
        return {c: why for c, why in reasons.items() if why != "all zeros"}
    reasons |= _unlike_named([c for c in presumed if c not in reasons], named)
    reasons |= _unused([c for c in presumed if c not in reasons], named)
    return reasons | _unlike_raw([c for c in presumed if c not in reasons], named)


def applied(channels: Sequence[Channel], reasons: Reasons) -> list[Channel]:
    return [replace(c, kind="other") if c in reasons else c for c in channels]


def notes(channels: Sequence[Channel], reasons: Reasons, force: Channel | None) -> list[str]:
    """Say what a user might have expected to be analysed, and why it is not."""
    groups: dict[str, list[str]] = {}
    has_emg = any(c.kind == "emg" for c in channels)
    for channel in channels:
        labelled = has_emg and channel.kind == "other" and names.could_be_emg_unit(channel.unit)
        why = reasons.get(channel, "labelled as something else" if labelled else None)
        if why and channel is not force:
            groups.setdefault(why, []).append(repr(channel.name))
    parts = [f"being {why}: {listed(group)}" for why, group in groups.items()]
    remedy = "Name a force with --force-channel, or choose the EMG with --emg."
    return [f"Not taken for EMG, {'; '.join(parts)}. {remedy}"] if parts else []


def is_raw(channel: Channel) -> bool:
    """Whether a channel has the spectrum of raw EMG."""
    return not (_is_constant(channel.source) or _is_slow(channel) or _is_envelope(channel))


def _no_signal(channel: Channel, named: bool) -> str | None:
    values = excerpt(channel.source)
    if len(values) and not np.nan_to_num(values - values[0]).any():
        values = channel.samples
    values = values[np.isfinite(values)]
    if not values.any():
        return "all zeros"
    if named or len(values) <= _FEWEST_SAMPLES:
        return None
    steps = np.diff(values)
    changes = np.count_nonzero(steps)
    if np.mean(steps < 0) <= 0.002 and changes >= _FEWEST_SAMPLES and channel.unit is None:
        return "a counter or a clock"
    if np.mean(steps == 1) > 0.9:
        return "a counter or a clock"
    if channel.unit is None and np.all((values == 0) | (values == 1)):
        return "a switch or a code"
    if len(values) < _FEWEST_SAMPLES_FOR_CODES or changes > _MOST_CHANGES_OF_CODES * len(steps):
        return None
    # A constant voltage may be an amplifier at its rail, which the analysis must report.
    coded = len(np.unique(values)) <= _MOST_CODES if changes else channel.unit is None
    return "a switch or a code" if coded else None


def _unlike_named(channels: list[Channel], named: list[Channel]) -> Reasons:
    """Where some channels are named as EMG, another must be like them."""
    if not named:
        return {}
    said = [c for c in named if names.is_emg(c.name)]
    reasons = {}
    for channel in (c for c in channels if c not in named):
        if names.is_other_input(channel.name) or (said and names.is_default(channel.name)):
            reasons[channel] = "labelled as something else"
        elif said and not any(_are_recorded_alike(channel, other) for other in said):
            reasons[channel] = "in another unit or at another rate than the EMG"
    return reasons


def _are_recorded_alike(one: Channel, other: Channel) -> bool:
    units = {one.unit, other.unit} - {None}
    return len(units) < 2 and abs(one.fs_hz / other.fs_hz - 1) < 0.01


def _unused(channels: list[Channel], named: list[Channel]) -> Reasons:
    """Where amplifiers idle at mid-scale, an input with none flickers in the lowest few codes."""
    counted = {c: excerpt(c.source) for c in channels if c.unit in (None, "counts")}
    counted = {c: values[np.isfinite(values)] for c, values in counted.items()}
    offsets = [np.median(values) for values in counted.values() if len(values)]
    if len(offsets) < 2:
        return {}
    highest = min(_UNUSED_BELOW * np.median(offsets), _MOST_CODES)

    def is_low(values: Floats) -> bool:
        return not np.any((values < 0) | (values > highest) | (values % 1 > 0))

    low = (c for c, values in counted.items() if c not in named and is_low(values))
    return {c: "an unused input" for c in low if is_low(c.samples)}


def _unlike_raw(channels: list[Channel], named: list[Channel]) -> Reasons:
    """Slow signals and envelopes stand for EMG only where the file has no raw EMG."""
    if len(channels) < 2:
        return {}
    slow = {c: "too slow" for c in channels if c not in named and _is_slow(c)}
    envelopes = {c: "an envelope" for c in channels if c not in slow and _is_envelope(c)}
    raw = (c for c in channels if c not in slow and c not in envelopes and is_raw(c))
    # Among many envelopes, that of an idle muscle is only noise and can pass for raw EMG.
    needed = max((sum(c in named for c in envelopes) + 1) // 2, 1)
    if (slow or envelopes) and all(next(raw, None) for _ in range(needed)):
        return slow | envelopes
    return {}


def _is_slow(channel: Channel) -> bool:
    return channel.fs_hz < _SLOWEST_RAW_HZ or is_slow(channel.source, channel.fs_hz)


def _is_envelope(channel: Channel) -> bool:
    if names.is_envelope(channel.name):
        return True
    values = excerpt(channel.source)
    values = values[np.isfinite(values)]
    if not len(values):
        return False
    # An envelope comes down near zero. Raw EMG swings about it, or rides on an offset.
    above_zero = np.mean(values < 0) < 0.2 and values.min() < 0.5 * values.max()
    return bool(above_zero) and is_envelope(channel.source, channel.fs_hz)


def _is_constant(source: SampleSource) -> bool:
    values = excerpt(source)
    return not np.diff(values[np.isfinite(values)]).any()
