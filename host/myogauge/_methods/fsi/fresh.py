"""What a trial's fresh seconds were like, and the judging of a window against them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from myogauge._core.errors import InputError, listed
from myogauge._core.labels import find_channel
from myogauge._core.recording import Channel, Floats

from .baseline import ArmaxBaseline
from .frames import Frames
from .recipe import Recipe

LEAD_S = 2.0  # The predictor settles on this much before each window.

_LEAST_SOUND_SHARE = 0.7
_DEAD_BELOW = 1e-3  # Of the usual energy.
_EFFORT_TOLERANCE = 0.25


@dataclass(frozen=True)
class FsiWindow:
    """One window against the fresh data.

    Attributes:
        t_s: Its centre.
        fsi: From 0, the same, to 1, wholly different. None under "gap" or "flat".
        kl: The Kullback-Leibler divergence of the same two distributions.
        muscles: The FSI of each muscle's own model.
        flags: "gap", "flat", or "effort" for an output outside the fresh range. Any of them keeps
            the window out of the trend.
    """

    t_s: float
    fsi: float | None
    kl: float | None
    muscles: Mapping[str, float]
    flags: tuple[str, ...]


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

    @property
    def muscles(self) -> list[str]:
        return list(self.units)[:-1]

    def __repr__(self) -> str:
        return f"<FreshModel task={self.recipe.task} muscles=[{listed(self.muscles)}]>"

    @classmethod
    def fitted(
        cls, fresh: Frames, emg: Sequence[Channel], output: Channel, recipe: Recipe
    ) -> "FreshModel":
        """A muscle with no signal is left out."""
        if fresh.is_sound.mean() < _LEAST_SOUND_SHARE:
            raise InputError(
                f"Too much of the first {recipe.fresh_s:g} s is missing to learn what fresh is. "
                "Choose a later start with --span."
            )
        values = fresh.output[fresh.is_sound]
        if not np.ptp(values) > 1e-9 * abs(values).max():
            raise InputError(
                f"'{output.name}' is constant in the first {recipe.fresh_s:g} s. Check the sensor, "
                "or give the measured output and not its target."
            )
        energies = np.median(fresh.features[fresh.is_sound, :, 0], axis=0)
        live = np.flatnonzero(energies > 1e-18).tolist()
        if not live:
            raise InputError("No EMG channel has a signal. Check the electrodes, or use --emg.")
        together = ArmaxBaseline.fitted(fresh.of_muscles(live), recipe)
        alone = (
            [ArmaxBaseline.fitted(fresh.of_muscles([k]), recipe) for k in live] if live[1:] else []
        )
        units = {channel.name: channel.unit for channel in [*(emg[k] for k in live), output]}
        levels = (float(values.mean()), float(values.std()))
        return cls(recipe, units, together, tuple(alone or [together]), energies[live], levels)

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

    def judge(self, frames: Frames, t_s: float) -> FsiWindow:
        """``frames`` are the window, after whatever lead there is."""
        lead = len(frames) - self.recipe.frames_in(self.recipe.window_s)
        window = frames[lead:]
        if window.is_sound.mean() < _LEAST_SOUND_SHARE:
            return FsiWindow(t_s, None, None, {}, ("gap",))
        is_silent = window.features[window.is_sound, :, 0] < _DEAD_BELOW * self.energies
        effort = ("effort",) if self.is_other_effort(window.output[window.is_sound]) else ()
        if not effort and (is_silent.mean(axis=0) > 0.5).any():
            return FsiWindow(t_s, None, None, {}, ("flat",))
        muscles = {
            name: baseline.distances(frames.of_muscles([k]), lead)[0]
            for k, (name, baseline) in enumerate(zip(self.muscles, self.alone, strict=True))
        }
        return FsiWindow(t_s, *self.together.distances(frames, lead), muscles, effort)

    def is_other_effort(self, output: Floats) -> bool:
        mean, deviation = self.output_levels
        if self.recipe.task == "isometric":
            tolerance = max(_EFFORT_TOLERANCE * abs(mean), deviation)
            return bool(np.mean(abs(output - mean) > tolerance) > _EFFORT_TOLERANCE)
        is_shifted = abs(output.mean() - mean) > deviation
        return bool(is_shifted or abs(output.std() / deviation - 1) > _EFFORT_TOLERANCE)
