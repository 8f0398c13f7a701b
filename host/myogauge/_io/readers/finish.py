"""The last step of every reader: names, the choice of EMG, units and the user's options."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.labels import find_channel
from myogauge._core.recording import Channel, Floats, Recording, SampleSource

from . import limits, names, repeats, selection, xlsx
from .options import Options

# These formats say of each channel whether it is EMG.
_TYPED_FORMATS = ("EMG-BIDS", "OpenSignals", "OpenBCI", "Trigno", "Delsys", "XDF")


@dataclass(frozen=True)
class _Scaled:
    """Scales samples that stay on disk as they are fetched."""

    source: SampleSource
    factor: float

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, span: slice, /) -> Floats:
        return self.source[span] * self.factor


def finish(recording: Recording, options: Options, as_given: bool = False) -> Recording:
    """Bring a reader's result to the form that analyses expect. Its arrays change in place.

    ``as_given`` trusts the channels' kinds and rates: in a log, a dead electrode is a finding.
    """
    if not recording.channels:
        raise InputError("The file holds no signals. Export the recording again with its samples.")
    limits.check_channels(len(recording.channels))
    distinct = names.unique(channel.name for channel in recording.channels)
    channels = [
        replace(channel, name=name)
        for channel, name in zip(recording.channels, distinct, strict=True)
    ]
    for channel in channels:
        limits.check_rate(channel.fs_hz, f"The rate of {channel.name!r}")
        if isinstance(channel.source, np.ndarray):
            channel.source[np.isinf(channel.source)] = np.nan
    warnings = list(recording.warnings)
    if options.emg is not None:
        channels = _with_chosen_emg(channels, options.emg)
    elif not as_given:
        reasons = selection.set_aside(channels, recording.format.startswith(_TYPED_FORMATS))
        warnings += selection.notes(channels, reasons, _force(channels, options))
        channels = selection.applied(channels, reasons)
    if force := _force(channels, options):
        channels = _with_force(channels, force)
    warnings += _option_warnings(channels, options)
    if options.sheet is not None and recording.format != xlsx.FORMAT:
        warnings.append("The file is not a workbook, so --sheet was not used.")
    if not as_given:
        channels = repeats.at_true_rates(channels, warnings)
    channels = [_in_microvolts(c, options.unit) if c.kind == "emg" else c for c in channels]
    markers = tuple(sorted(recording.markers, key=lambda marker: marker.t_s))
    return replace(recording, channels=tuple(channels), markers=markers, warnings=tuple(warnings))


def _force(channels: list[Channel], options: Options) -> Channel | None:
    if options.force is None:
        return None
    return find_channel(channels, options.force, "--force-channel")


def _with_force(channels: list[Channel], chosen: Channel) -> list[Channel]:
    """The chosen channel becomes the only force."""
    others = (replace(c, kind="other") if c.kind == "force" else c for c in channels)
    return [replace(c, kind="force") if c.name == chosen.name else c for c in others]


def _with_chosen_emg(channels: list[Channel], wanted: Sequence[str]) -> list[Channel]:
    chosen = [find_channel(channels, name, "--emg") for name in wanted]
    for channel in chosen:
        if chosen.count(channel) > 1:
            raise InputError(f"--emg names {channel.name!r} twice. Name each channel once.")
    others = [channel for channel in channels if channel not in chosen]
    return [replace(channel, kind="emg") for channel in chosen] + [
        replace(channel, kind="other") if channel.kind == "emg" else channel for channel in others
    ]


def _option_warnings(channels: list[Channel], options: Options) -> list[str]:
    emg = [channel for channel in channels if channel.kind == "emg"]
    warnings = []
    for channel in emg:
        if options.fs_hz and not math.isclose(channel.fs_hz, options.fs_hz, rel_tol=1e-4):
            warnings.append(
                f"The file gives a rate of {channel.fs_hz:g} Hz, "
                f"which was used instead of --fs {options.fs_hz:g}."
            )
        stated = names.standard_unit(channel.unit)
        if options.unit and stated in names.EMG_UNITS and stated != options.unit:
            warnings.append(
                f"The file gives the unit {stated}, which was used and not --unit {options.unit}."
            )
    unknown = [c.name for c in emg if names.standard_unit(c.unit) not in names.EMG_UNITS]
    if unknown and options.unit is None:
        warnings.append(no_unit_warning(unknown))
    return warnings


def no_unit_warning(channel_names: list[str]) -> str:
    """The same for a file and an amplifier, so that an amplifier's log says it once."""
    return (
        f"No voltage unit is given for {listed(list(map(repr, channel_names)))}, so amplitudes "
        "stay in the source's own scale. Give --unit uV, mV, V or counts."
    )


def _in_microvolts(channel: Channel, fallback_unit: str | None) -> Channel:
    unit = names.standard_unit(channel.unit)
    if unit not in names.EMG_UNITS:
        unit = fallback_unit or unit
    if unit not in names.MICROVOLTS_PER:
        return replace(channel, unit=unit)
    factor, source, rails = names.MICROVOLTS_PER[unit], channel.source, channel.rails
    if isinstance(source, np.ndarray):
        with np.errstate(over="ignore"):
            source *= factor
    elif factor != 1:
        source = _Scaled(source, factor)
    if rails:
        rails = (rails[0] * factor, rails[1] * factor)
    return replace(channel, unit="uV", source=source, rails=rails)
