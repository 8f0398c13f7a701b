"""The muscles' envelopes where a channel was doubtful: a best guess, and what they could be."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from myogauge._core.recording import Channel, Floats
from myogauge._core.resampling import bridged
from myogauge._methods.chain_input import SLOWEST_RATE_HZ
from myogauge._methods.quality import Doubt, Quality, warnings_of

from . import faults
from .dynamics import RATE_HZ
from .envelopes import given_envelope, motion_envelope, rms_envelope
from .faults import Mask
from .geometry import Muscle, same_group

LOST = ("lead_off", "flat", "gap")

_MOST = 1.2  # Of a maximal exertion, which is a mean over two seconds.
_JOINED_S = 1.0


@dataclass(frozen=True, eq=False)
class Screening:
    """Time runs down the rows, with a column for each muscle.

    Attributes:
        envelopes: The best guess, or NaN if there is none.
        least, most: What they could have been, whatever the doubtful channels did.
        without_knocks: The envelopes without what may be a knock, or left over from hum.
        flags: Where each one holds.
        estimated: The muscles that were taken from their groups for a time.
        mains_hz: The hum that was removed, by channel.
    """

    channels: tuple[str, ...]
    steps: range
    envelopes: Floats
    least: Floats
    most: Floats
    without_knocks: Floats
    flags: Mapping[str, Mask]
    estimated: tuple[str, ...]
    mains_hz: Mapping[str, int]

    @property
    def is_spoiled(self) -> Mask:
        return np.asarray(self.least < self.most)

    def doubts(self) -> Iterator[Doubt]:
        for k, channel in enumerate(self.channels):
            for flag, where in self.flags.items():
                for start_s, end_s in _spans_s(where[:, k], self.steps.start):
                    yield Doubt(channel, flag, start_s, end_s)

    def warnings(self) -> tuple[str, ...]:
        estimate = f"Lost for a time, and estimated from its group: {', '.join(self.estimated)}."
        return (*warnings_of(self.doubts()), *([estimate] if self.estimated else []))

    def doubting_knocks(self, when: Mask) -> "Screening":
        """With what may be a knock in these steps taken for one."""
        knocks = (self.without_knocks < self.least) & when[:, None]
        return replace(
            self,
            least=np.where(knocks, self.without_knocks, self.least),
            flags={
                **self.flags,
                "artefact": self.flags["artefact"] | knocks & ~self.flags["mains"],
            },
        )


def screen(
    emg: Sequence[Channel],
    muscles: Sequence[Muscle],
    maximal_levels: Sequence[float] | None,
    quality: Quality,
    steps: range,
) -> Screening:
    """Without ``maximal_levels``, the EMG is taken to be normalised envelopes."""
    measured, flags = _measured(emg, maximal_levels, quality, steps)
    # Hum has been removed, so it is named but spoils nothing.
    spoiled = np.any([where for flag, where in flags.items() if flag != "mains"], axis=0)
    flags["flat"] |= faults.silent_among_workers(np.where(spoiled, np.nan, measured), muscles)
    spoiled |= flags["flat"]

    lost = np.any([flags[flag] for flag in LOST], axis=0)
    of_group = _group_means(np.where(spoiled, np.nan, measured), muscles)
    is_estimated = lost & np.isfinite(of_group)
    envelopes = np.where(is_estimated, of_group, measured)
    calm = envelopes.copy()
    for k, level in enumerate(() if maximal_levels is None else maximal_levels):
        # Hum that starts or stops is not all removed, and leaves a spike with no motion.
        motion = None if flags["mains"][:, k].any() else motion_envelope(emg[k], steps) / level
        calm[:, k] = faults.without_knocks(envelopes[:, k], motion)
    return Screening(
        channels=tuple(channel.name for channel in emg),
        steps=steps,
        envelopes=envelopes,
        least=np.where(spoiled, 0, envelopes),
        # An artefact only adds to a muscle. A lost or clipped one may have done anything.
        most=np.where(lost | flags["clipped"], _MOST * np.fmax(envelopes, 1), envelopes),
        without_knocks=np.where(flags["mains"], 0, calm),
        flags=flags,
        estimated=tuple(compress((muscle.name for muscle in muscles), is_estimated.any(axis=0))),
        mains_hz=quality.mains_hz,
    )


def _measured(
    emg: Sequence[Channel], maximal_levels: Sequence[float] | None, quality: Quality, steps: range
) -> tuple[Floats, dict[str, Mask]]:
    """The envelopes without hum and brief gaps, and where each flag holds."""
    times_s = np.arange(steps.start, steps.stop) / RATE_HZ
    flags = {
        flag: np.column_stack([quality.only(flag).is_doubtful(c.name, times_s) for c in emg])
        for flag in (*LOST, "clipped", "artefact", "mains")
    }
    if maximal_levels is None:
        measured = np.column_stack([given_envelope(channel, times_s) for channel in emg])
        flags["flat"] = faults.still_envelopes(measured, flags["flat"])
    else:
        measured = np.column_stack([rms_envelope(c, steps.start, steps.stop) for c in emg])
        flags["mains"] = faults.loud(measured / maximal_levels, flags["mains"])
        for k, channel in enumerate(emg):
            flags["clipped"][:, k] |= faults.plateaus(channel, steps)
            # The quality pass cannot look for hum in slow EMG.
            if quality.has_hum(channel.name) or channel.fs_hz < SLOWEST_RATE_HZ:
                measured[:, k] = rms_envelope(channel, steps.start, steps.stop, has_hum=True)
        measured /= maximal_levels
        flags["flat"] |= faults.dropouts(measured)
    flags["gap"] = faults.gaps(measured)
    flags["artefact"] = faults.loud(measured, flags["artefact"])
    return np.where(flags["gap"], np.nan, np.apply_along_axis(bridged, 0, measured)), flags


def _group_means(sound: Floats, muscles: Sequence[Muscle]) -> Floats:
    """For each muscle, the mean of the others in its group. NaN where none of them is sound."""
    others = same_group(muscles) * 1.0
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nan_to_num(sound) @ others / (np.isfinite(sound) @ others))


def _spans_s(where: Mask, first_step: int) -> Iterator[tuple[float, float]]:
    edges_s = (np.flatnonzero(np.diff(where, prepend=False, append=False)) + first_step) / RATE_HZ
    starts_s, ends_s = edges_s[::2], edges_s[1::2]
    joins = np.flatnonzero(starts_s[1:] - ends_s[:-1] < _JOINED_S)
    return zip(
        np.delete(starts_s, joins + 1).tolist(), np.delete(ends_s, joins).tolist(), strict=True
    )
