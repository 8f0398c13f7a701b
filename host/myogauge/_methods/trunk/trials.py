"""A trial's envelopes and net load, side by side at the model's rate."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from myogauge._core.errors import InputError
from myogauge._core.labels import folded
from myogauge._core.recording import Channel, Floats, Recording
from myogauge._methods.chain_input import Padded
from myogauge._methods.quality import quality_of

from . import envelopes
from .dynamics import RATE_HZ
from .geometry import Muscle, load_geometry
from .plates import COMPONENTS, Stance, in_newton_metres, net_load
from .screening import Screening, screen

SHORTEST_S, LONGEST_S = 1, 4 * 3600


@dataclass(frozen=True)
class TrunkTrial:
    """One task.

    Attributes:
        recording: The EMG, and the moments unless ``moments`` has them. It and ``moments`` may be
            anything that ``as_recording`` takes.
        name: For messages.
        moments: Mx, My and Mz in N·m, or the force plates, if they were recorded apart.
        align: How ``moments`` lines up with it: "stamps" by the files' time columns, any other
            text by the marker of that name in both, or the seconds into the EMG at which it starts.
        stance: If given, the moments come from force plates.

    Example:
        >>> trial = myogauge.TrunkTrial("task3.csv", moments="task3.csv", align=0.0)
        >>> load = myogauge.predict_trunk("back.json", trial)
    """

    recording: Recording
    name: str = "trial"
    moments: Recording | None = None
    align: str | float = "stamps"
    stance: Stance | None = None


@dataclass(frozen=True, eq=False)
class Series:
    """Time runs down the rows, and NaN is unknown.

    Attributes:
        envelopes: A column for each muscle, as a fraction of its maximum.
        moments_nm, forces_n: x, y and z of the net load.
        screening: What was doubtful in the EMG.
    """

    envelopes: Floats
    moments_nm: Floats
    forces_n: Floats
    screening: Screening


def without_unchosen_muscles(recording: Recording) -> Recording:
    """Muscles are found by name, so a choice of EMG must remove the others."""
    muscles = {muscle.name for muscle in load_geometry()}
    kept = (c for c in recording.channels if c.kind == "emg" or c.name.upper() not in muscles)
    return replace(recording, channels=tuple(kept))


def channel_for(recording: Recording, wanted: str, mapping: Mapping[str, str]) -> Channel | None:
    """``mapping`` gives the file's name for a muscle or a moment, if it is not its own."""
    by_name = {folded(channel.name): channel for channel in reversed(recording.channels)}
    return by_name.get(folded(mapping.get(wanted, wanted).removeprefix("-"))) or by_name.get(
        folded(wanted)
    )


def emg_channels(
    recording: Recording, muscles: Sequence[str], mapping: Mapping[str, str], name: str
) -> list[Channel]:
    found = {muscle: channel_for(recording, muscle, mapping) for muscle in muscles}
    if lacking := [mapping.get(muscle, muscle) for muscle in found if found[muscle] is None]:
        raise InputError(
            f"{name} has no channel {', '.join(lacking)}. Say which is which, as in "
            f"--map {muscles[0]}={recording.channels[0].name}."
        )
    return [channel for channel in found.values() if channel is not None]


def series_of(
    trial: TrunkTrial,
    muscles: Sequence[Muscle],
    mapping: Mapping[str, str],
    maximal_levels: Sequence[float] | None,
) -> Series:
    """Without ``maximal_levels``, the EMG is taken to be normalised envelopes."""
    emg = emg_channels(trial.recording, [muscle.name for muscle in muscles], mapping, trial.name)
    count = max(map(envelopes.step_count, emg))
    if not SHORTEST_S <= count / RATE_HZ <= LONGEST_S:
        raise InputError(
            f"{trial.name} lasts {count / RATE_HZ:.1f} s. Give {SHORTEST_S} to {LONGEST_S} s."
        )
    times_s = np.arange(count) / RATE_HZ
    emg = [_lasting(channel, count) for channel in emg]
    screening = screen(emg, muscles, maximal_levels, quality_of(emg), range(count))
    if maximal_levels is None:
        _check_normalised(emg, screening.envelopes, trial.name)

    source = trial.moments or trial.recording
    times_s = _aligned(trial, times_s) if trial.moments else times_s
    if trial.stance:
        source, mapping = net_load(source, trial.stance), {}
    load = np.full((count, len(COMPONENTS)), np.nan)
    for k, component in enumerate(COMPONENTS):
        channel = channel_for(source, component, mapping)
        if channel is not None and (trial.stance or component.startswith("M")):
            # The minus belongs to the mapped channel, not to one found by its own name.
            mapped = mapping.get(component, "")
            sign = -1 if mapped[:1] == "-" and folded(mapped[1:]) == folded(channel.name) else 1
            load[:, k] = sign * in_newton_metres(channel) * envelopes.sampled_at(channel, times_s)
    return Series(screening.envelopes, load[:, 3:], load[:, :3], screening)


def _lasting(channel: Channel, step_count: int) -> Channel:
    """The load may peak after one channel has ended, so its missing end is a gap."""
    if envelopes.step_count(channel) == step_count:
        return channel
    length = math.ceil(step_count / RATE_HZ * channel.fs_hz)
    return replace(channel, source=Padded(channel.source, length))


def _check_normalised(emg: Sequence[Channel], columns: Floats, name: str) -> None:
    for channel, column in zip(emg, columns.T, strict=True):
        samples = channel.source[:100_000]
        if np.mean(samples < -0.1 * np.nanmax(abs(samples), initial=0)) > 0.02 or (
            np.mean(column > 3) > 0.05
        ):
            raise InputError(
                f"{name}: '{channel.name}' is not an envelope between 0 and 1. Raw EMG needs "
                "maximal exertions: calibrate with --mve."
            )


def _aligned(trial: TrunkTrial, times_s: Floats) -> Floats:
    """The EMG's instants, on the clock of the file with the moments."""
    assert trial.moments
    emg, moments, align = trial.recording, trial.moments, trial.align
    if align == "stamps":
        if emg.stamps is None or moments.stamps is None:
            raise InputError(f"{trial.name}: a file has no time stamps. Give --align SECONDS.")
        stamped_s = np.interp(times_s, *emg.stamps)
        aligned_s = np.interp(stamped_s, *moments.stamps[::-1], left=-1e9, right=1e9)
    elif isinstance(align, str):
        aligned_s = times_s - _marked_s(emg, align) + _marked_s(moments, align)
    else:
        aligned_s = times_s - (align if math.isfinite(align) else 1e9)
    if np.sum((aligned_s >= 0) & (aligned_s <= moments.duration_s)) < SHORTEST_S * RATE_HZ:
        raise InputError(f"{trial.name} and its moments do not overlap in time. Check --align.")
    return np.asarray(aligned_s)


def _marked_s(recording: Recording, text: str) -> float:
    for marker in recording.markers:
        if folded(marker.text) == folded(text):
            return marker.t_s
    raise InputError(f"One file has no marker '{text}'. Give --align a marker that both have.")
