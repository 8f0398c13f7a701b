"""The net load at the disc, from force plates and the static balance of the lower body."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import constants, signal

from myogauge._core.errors import InputError
from myogauge._core.recording import Channel, Floats, Point, Recording
from myogauge._core.resampling import bridged

from .disc import USUAL_DEPTH_M, back_markers
from .envelopes import sampled_at
from .limits import check_mass

# Each takes a vector in the laboratory's axes to the body's right, forward and up.
FACINGS = {
    "+y": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "-y": ((-1, 0, 0), (0, -1, 0), (0, 0, 1)),
    "+x": ((0, -1, 0), (1, 0, 0), (0, 0, 1)),
    "-x": ((0, 1, 0), (-1, 0, 0), (0, 0, 1)),
}
COMPONENTS = ("Fx", "Fy", "Fz", "Mx", "My", "Mz")

_LOW_PASS_HZ = 5.0
_DEEPEST_M = 0.3


@dataclass(frozen=True)
class Stance:
    """Where the person is held, in the laboratory's axes with z up.

    Attributes:
        disc_m: The centre of the L3-L4 disc, in metres. None takes it from the file's markers.
        lower_mass_kg: Everything below it, in kg.
        plates_m: The point about which each plate gives moments, in metres. C3D has its own.
        facing: The laboratory's axis that the person looks along.
        disc_markers: Markers on the back, whose mean is level with the disc. By default L2 and
            L4, or else L3.
        disc_depth_m: How far the disc's centre lies in front of them, in metres.

    Example:
        >>> stance = myogauge.Stance((0, 0, 1.05), 35, plates_m=[(0, 0, 0)])
    """

    disc_m: Point | None
    lower_mass_kg: float
    plates_m: Sequence[Point] = ()
    facing: str = "+y"
    disc_markers: Sequence[str] = ()
    disc_depth_m: float = USUAL_DEPTH_M


def net_load(recording: Recording, stance: Stance) -> Recording:
    """Channels Fx to Mz: M = Σ dᵢ×Fᵢ + Mᵢ and F = Σ Fᵢ - m·g, after a 5 Hz zero-phase low-pass.

    A plate's channels are named as in "Fx1" or "plate 1 Fx", and give its push on the person.
    """
    plates = _plates(recording)
    centres_m = stance.plates_m or recording.plate_centres_m
    if len(centres_m) != len(plates):
        raise InputError(
            f"There are {len(plates)} force plates and {len(centres_m)} positions. "
            "Give one --plate X,Y,Z in metres for each."
        )
    if stance.facing not in FACINGS:
        raise InputError(f"The person faces '{stance.facing}'. Give one of: {', '.join(FACINGS)}.")
    check_mass(stance.lower_mass_kg, "lower body")
    fs_hz, count = plates[0][0].fs_hz, min(len(c) for plate in plates for c in plate)
    force, moment = np.zeros((2, count, 3))
    disc_m = _disc_m(recording, stance, np.arange(count) / fs_hz)
    for plate, centre_m in zip(plates, centres_m, strict=True):
        values = np.column_stack([_smoothed(channel)[:count] for channel in plate])
        force += values[:, :3]
        moment += np.cross(np.subtract(centre_m, disc_m), values[:, :3]) + values[:, 3:]
    force[:, 2] -= stance.lower_mass_kg * constants.g
    turn = np.array(FACINGS[stance.facing])
    channels = [
        Channel(name, "force" if k < 3 else "moment", "N" if k < 3 else "Nm", fs_hz, column)
        for k, (name, column) in enumerate(
            zip(COMPONENTS, [*turn @ force.T, *turn @ moment.T], strict=True)
        )
    ]
    return Recording(tuple(channels), markers=recording.markers, stamps=recording.stamps)


def in_newton_metres(channel: Channel) -> float:
    """The factor for a moment, which plates often give in N·mm."""
    return 1e-3 if (channel.unit or "").lower().endswith("mm") else 1.0


def _disc_m(recording: Recording, stance: Stance, times_s: Floats) -> Floats:
    if stance.disc_m is not None:
        return np.asarray(stance.disc_m, float)
    if not 0 <= stance.disc_depth_m <= _DEEPEST_M:
        raise InputError(f"The disc's depth is {stance.disc_depth_m:g} m. Give 0 to {_DEEPEST_M}.")
    tracks_m = [
        [sampled_at(replace(axis, source=_smoothed(axis)), times_s) for axis in marker]
        for marker in back_markers(recording, stance.disc_markers)
    ]
    forward = np.array(FACINGS[stance.facing][1])
    return np.asarray(np.mean(tracks_m, axis=0).T + stance.disc_depth_m * forward)


def _plates(recording: Recording) -> list[list[Channel]]:
    found: dict[int, dict[str, Channel]] = {}
    for channel in recording.channels:
        named = re.fullmatch(r"plate ?(\d+) ([fm][xyz])|([fm][xyz])[ _]?(\d*)", channel.name, re.I)
        if named:
            component = (named[2] or named[3]).capitalize()
            found.setdefault(int(named[1] or named[4] or 0), {})[component] = channel
    plates = [[found[k][c] for c in COMPONENTS] for k in sorted(found) if len(found[k]) == 6]
    if not plates or len({channel.fs_hz for plate in plates for channel in plate}) > 1:
        raise InputError(
            "No force plates at one rate were found. Name each one's columns Fx1, Fy1, Fz1, Mx1, "
            "My1 and Mz1, or give a C3D file."
        )
    return plates


def _smoothed(channel: Channel) -> Floats:
    samples = channel.samples * in_newton_metres(channel)
    if channel.fs_hz < 2.5 * _LOW_PASS_HZ:
        return samples
    low_pass = signal.butter(2, _LOW_PASS_HZ, fs=channel.fs_hz, output="sos")
    reach = min(round(channel.fs_hz), len(samples) - 1)
    smooth = signal.sosfiltfilt(low_pass, bridged(samples), padtype="even", padlen=reach)
    return np.where(np.isfinite(samples), smooth, np.nan)
