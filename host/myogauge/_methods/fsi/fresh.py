"""What a trial's fresh seconds were like, and the judging of a window against them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.labels import find_channel
from myogauge._core.recording import Channel, Floats

from .baseline import ArmaxBaseline
from .frames import DOUBTS, Frames
from .recipe import Recipe

LEAD_S = 2.0  # The predictor settles on this much before each window.

_LEAST_SOUND_SHARE = 0.7
_LEAST_FRESH_SHARE = 0.5
_DEAD_BELOW = 1e-3  # Of the usual energy.
_EFFORT_TOLERANCE = 0.25
# With no rest in the recording, a grip is measured in its own fresh standard deviations.
_GRIP_IN_DEVIATIONS, _WANDER_IN_DEVIATIONS = 100, 4


@dataclass(frozen=True)
class FsiWindow:
    """One window against the fresh data.

    Attributes:
        t_s: Its centre.
        fsi: From 0, the same, to 1, wholly different. None if too much of it was spoiled.
        kl: The Kullback-Leibler divergence of the same two distributions.
        muscles: The FSI of each sound muscle's own model.
        flags: "gap", "flat", "lead_off", "artefact", "clipped", or "effort" for an output outside
            the fresh range. Any but "clipped" keeps the window out of the trend.
        doubts: The flags of each muscle that has any.
    """

    t_s: float
    fsi: float | None
    kl: float | None
    muscles: Mapping[str, float]
    flags: tuple[str, ...]
    doubts: Mapping[str, tuple[str, ...]]

    @property
    def is_counted(self) -> bool:
        return self.fsi is not None and "effort" not in self.flags


@dataclass(frozen=True, eq=False)
class FreshModel:
    """Save it to judge a later trial, with the electrodes still in place, against this one.

    Attributes:
        units: Each muscle's unit by its name, then the output's.
        energies: Each muscle's median fresh energy.
        output_levels: The fresh output's mean and standard deviation.
        recipe: The task, rate, orders and windows that it was made with.
        together: The ARMAX baseline of all the muscles.
        alone: That of each muscle.
        output_zero: What a grip's sensor read at rest. None if the trial had no rest.

    Example:
        >>> fresh = myogauge.fsi("on1.csv", "force").fresh
        >>> later = myogauge.fsi("on2.csv", "force", fresh=fresh)
    """

    recipe: Recipe
    units: Mapping[str, str | None]
    together: ArmaxBaseline
    alone: tuple[ArmaxBaseline, ...]
    energies: Floats
    output_levels: tuple[float, float]
    output_zero: float | None = None

    @property
    def muscles(self) -> list[str]:
        return list(self.units)[:-1]

    def __repr__(self) -> str:
        return f"<FreshModel task={self.recipe.task} muscles=[{listed(self.muscles)}]>"

    @property
    def silences(self) -> Floats:
        """The energy below which each muscle has no signal."""
        return _DEAD_BELOW * self.energies

    @classmethod
    def fitted(
        cls,
        fresh: Frames,
        emg: Sequence[Channel],
        output: Channel,
        recipe: Recipe,
        output_zero: float | None = None,
    ) -> "FreshModel":
        """A muscle with no signal, or a spoiled one, is left out."""
        fresh, live = _usable(fresh, recipe)
        values = fresh.output[fresh.is_sound]
        if not np.ptp(values) > 1e-9 * abs(values).max():
            raise InputError(
                f"'{output.name}' is constant in the first {recipe.fresh_s:g} s. Check the sensor, "
                "or give the measured output and not its target."
            )
        grip = _GRIP_IN_DEVIATIONS * values.std()
        if output_zero is not None:
            grip, effort = values.mean() - output_zero, abs(values - output_zero)
            values = values[effort >= effort.max() / 2]  # A rest is no part of the grip's level.
        together = ArmaxBaseline.fitted(fresh, recipe, grip)
        places = range(len(live)) if live[1:] else ()
        alone = [ArmaxBaseline.fitted(fresh.of_muscles([k]), recipe, grip) for k in places]
        return cls(
            recipe=recipe,
            units={channel.name: channel.unit for channel in [*(emg[k] for k in live), output]},
            together=together,
            alone=tuple(alone or [together]),
            energies=np.median(fresh.features[fresh.is_sound, :, 0], axis=0),
            output_levels=(float(values.mean()), float(values.std())),
            output_zero=output_zero,
        )

    def matching(self, emg: Sequence[Channel], output: Channel) -> list[Channel]:
        """This model's muscles among a recording's."""
        chosen = [find_channel(emg, name, "The fresh model's muscle") for name in self.muscles]
        for channel, unit in zip([*chosen, output], self.units.values(), strict=True):
            if channel.unit != unit:
                raise InputError(
                    f"'{channel.name}' is in {channel.unit or 'no known unit'}, and the fresh "
                    f"model's in {unit or 'no known unit'}. Use the same sensors and --unit."
                )
        return chosen

    def rezeroed(self, frames: Frames, zero: float | None) -> Frames:
        """Another trial's frames, as if its sensor read at rest what this model's did.

        A zero of exactly 0 was never measured: version 1 assumed it.
        """
        if zero is None or not self.output_zero:
            return frames
        return replace(frames, output=frames.output + (self.output_zero - zero))

    def judge(self, frames: Frames, t_s: float) -> FsiWindow:
        """``frames`` are the window, after whatever lead there is."""
        lead = len(frames) - self.recipe.frames_in(self.recipe.window_s)
        window = frames[lead:]
        is_off_target = self.is_off_target(window)
        is_silent = (window.features[..., 0] < self.silences) & ~window.is_spoiled
        is_dead = (is_silent.mean(axis=0) > 0.5) & (not is_off_target)
        is_sound = window.is_sound.mean() >= _LEAST_SOUND_SHARE and not is_dead.any()

        # A sound window is judged without its few spoiled frames, so they need no flag.
        is_doubted = window.doubts.mean(axis=0) > (1 - _LEAST_SOUND_SHARE if is_sound else 0)
        is_doubted[:, DOUBTS.index("flat")] |= is_dead
        doubts = {
            name: tuple(compress(DOUBTS, row))
            for name, row in zip(self.muscles, is_doubted, strict=True)
            if row.any()
        }
        flags = list(compress(DOUBTS, is_doubted.any(axis=0)))
        if not is_sound and not window.has_output.all() and "gap" not in flags:
            flags.append("gap")
        if is_off_target:
            flags.append("effort")

        muscles = {}
        for k, (name, baseline) in enumerate(zip(self.muscles, self.alone, strict=True)):
            own = frames.of_muscles([k])
            if own.is_sound[lead:].mean() >= _LEAST_SOUND_SHARE and not is_dead[k]:
                muscles[name] = baseline.distances(own, lead)[0]
        index, divergence = self.together.distances(frames, lead) if is_sound else (None, None)
        return FsiWindow(t_s, index, divergence, muscles, tuple(flags), doubts)

    def is_off_target(self, frames: Frames) -> bool:
        """Whether the effort differs from the fresh one.

        With no rest to measure a grip from, a small sag looks like a large one. The effort has
        then changed only if the EMG has shrunk too.
        """
        output = frames.output[frames.has_output]
        if 2 * len(output) < len(frames) or not self.is_other_effort(output):
            return False
        if self.recipe.task == "repetitive" or self.output_zero is not None:
            return True
        amplitude = np.median(np.sqrt(np.median(frames.features[..., 0], axis=0) / self.energies))
        return bool(amplitude < 1 - _EFFORT_TOLERANCE)

    def is_other_effort(self, output: Floats) -> bool:
        """Whether the output is outside its fresh range."""
        mean, deviation = self.output_levels
        if self.recipe.task == "isometric":
            tolerance = _WANDER_IN_DEVIATIONS * deviation
            if self.output_zero is not None:
                tolerance = _EFFORT_TOLERANCE * abs(mean - self.output_zero)
            return bool(np.mean(abs(output - mean) > tolerance) > _EFFORT_TOLERANCE)
        is_shifted = abs(output.mean() - mean) > deviation
        return bool(is_shifted or abs(output.std() / deviation - 1) > _EFFORT_TOLERANCE)


def _usable(fresh: Frames, recipe: Recipe) -> tuple[Frames, list[int]]:
    """The frames of the muscles that can show what fresh is, and those muscles' places."""
    live = np.flatnonzero(np.median(fresh.features[..., 0], axis=0) > 1e-18).tolist()
    if not live and not fresh.doubts[..., DOUBTS.index("gap")].any():
        raise InputError("No EMG channel has a signal. Check the electrodes, or use --emg.")
    # If every muscle has artefacts, the trial is still judged, and its flags say so.
    forgiven = replace(fresh, doubts=fresh.doubts & (np.array(DOUBTS) != "artefact"))
    for frames in (fresh, forgiven):
        kept = [k for k in np.argsort(frames.is_spoiled.sum(axis=0)).tolist() if k in live]
        while kept and frames.of_muscles(kept).is_sound.mean() < _LEAST_FRESH_SHARE:
            kept.pop()
        if kept:
            return frames.of_muscles(sorted(kept)), sorted(kept)
    raise InputError(
        f"Too much of the first {recipe.fresh_s:g} s is missing to learn what fresh is. "
        "Choose a later start with --span."
    )
