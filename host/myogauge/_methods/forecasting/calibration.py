"""Making a person's profile, after Seibt and Schneider, and checking that it still holds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from myogauge._core.errors import InputError
from myogauge._core.recording import Floats, Recording
from myogauge._core.wording import count
from myogauge_shared.forecasts import Calibration, HoldModel, Profile
from myogauge_shared.settings import Settings

from . import holds, spoiled
from .endurance import FREY_LAW
from .plateaus import (
    FEWEST_LEVELS,
    Plateau,
    distinct_levels,
    plateaus_of,
    strongest_second,
    zero_and_sign,
)
from .trials import Measured, Trial, measure

_MOST_PER_MVC = 1.25
_POOR_EA_SCATTER = 0.25
_MVC_TRIALS_APART = 0.1
_PUBLISHED_SPREAD = 0.35  # Assumed: how far a person is from a published endurance curve.
# A fresh muscle's reference contraction stays this close to its curves.
EA_TOLERANCE, MF_TOLERANCE = 0.25, 0.1
_REFERENCE_WINDOWS = 16


@dataclass(frozen=True)
class Reference:
    """One muscle's short, fresh contraction, as multiples of what its profile expects."""

    ea_ratio: float
    mf_ratio: float

    @property
    def has_moved(self) -> bool:
        return abs(self.ea_ratio - 1) > EA_TOLERANCE or abs(self.mf_ratio - 1) > MF_TOLERANCE


def calibrate(
    person: str,
    levels: Sequence[Trial] = (),
    maximal: Sequence[Trial] = (),
    exhaustion: Sequence[Trial] = (),
    settings: Settings | None = None,
    *,
    mvc: float | None = None,
    joint: str = "general",
) -> Profile:
    """Curves from ``levels``, the MVC from ``maximal``, and the endurance from ``exhaustion``."""
    settings = settings or Settings("hold")
    if not (levels or exhaustion):
        raise InputError("There is nothing to calibrate on. Give holds at several forces.")
    if joint not in FREY_LAW:
        raise InputError(f"The joint is '{joint}'. Choose from: {', '.join(FREY_LAW)}.")
    if mvc is not None and not 0 < mvc < math.inf:
        raise InputError(f"The MVC is {mvc:g}. Give a force above 0.")
    for trial in (*levels, *exhaustion):
        if trial.load is not None and not 0.001 <= trial.load <= _MOST_PER_MVC:
            raise InputError(
                f"The load of {trial.name} is {100 * trial.load:g} % of MVC. Check --load."
            )
    steps, maxima, spent = (
        [measure(trial, "hold", settings) for trial in group]
        for group in (levels, maximal, exhaustion)
    )
    inputs = _common_inputs(steps + spent)
    profile = Profile(person, settings.band_hz, {n: Calibration(u) for n, u in inputs}, mvc)
    doubts = spoiled.warnings_about(steps + spent)
    spent, left_out = spoiled.sound_holds(spent)
    profile.about = {"muscles": {name: {} for name, _ in inputs}, "warnings": doubts + left_out}
    knows_mvc = _scale_force(profile, steps, maxima) if steps else False
    b0, b1 = FREY_LAW[joint]
    for channel, name in enumerate(profile.muscles if steps else ()):
        plateaus = [each for step in steps for each in plateaus_of(step, channel, profile)]
        _fit_curves(profile, name, plateaus, doubts)
    for channel, (name, muscle) in enumerate(profile.muscles.items()):
        if spent:
            curves, exponent = (profile, b1) if steps else (None, None)
            own = [holds.hold_of(each, channel, curves, exponent) for each in spent]
            muscle.hold_model = holds.regress(own, person, settings.band_hz, exponent)
            profile.about["muscles"][name] |= holds.describe(own, settings.band_hz)
        elif knows_mvc:
            published = (b0, b1, _PUBLISHED_SPREAD, [0.0, 0.0, 0.0])
            muscle.hold_model = HoldModel(joint, settings.band_hz, None, *published)
    return profile


def check_electrodes(recording: Recording, settings: Settings) -> dict[str, Reference]:
    """Compare a few seconds of a fresh muscle with the profile in ``settings``."""
    profile = settings.profile
    if not (profile and profile.needs_force):
        raise InputError("The check needs a profile that was calibrated at several forces.")
    measured = measure(Trial(recording), "hold", settings)
    judged = [summary for summary, _ in measured.judged(settings)]
    references = {}
    for k, source in enumerate(measured.inputs):
        ratios = [
            np.divide(np.array([window.ea, window.mf_hz]), fresh)
            for summary in judged
            if (window := summary.channels[k]).fatigue is not None
            and (fresh := profile.calibration_of(source).fresh(summary.force or 0))
        ]
        if not ratios:
            raise InputError(
                f"'{source.name}' shows no steady contraction at a calibrated force. "
                "Hold about a third of the maximum for five seconds."
            )
        references[source.name] = Reference(*np.median(ratios[:_REFERENCE_WINDOWS], 0).tolist())
    return references


def _common_inputs(recordings: Sequence[Measured]) -> list[tuple[str, str]]:
    first, *others = ([(i.name, i.unit) for i in each.inputs] for each in recordings)
    for each, inputs in zip(recordings[1:], others, strict=True):
        if inputs != first:
            raise InputError(
                f"{each.trial.name} has other EMG channels or units than "
                f"{recordings[0].trial.name}. Choose the same ones with --emg and --unit."
            )
    return first


def _scale_force(profile: Profile, steps: list[Measured], maxima: list[Measured]) -> bool:
    """Returns whether 100 % is truly the MVC."""
    sensed = [each for each in steps if each.trial.load is None] + maxima
    for each in sensed:
        if each.force is None:
            raise InputError(
                f"{each.trial.name} has no force channel. Name it with --force-channel, or "
                "give each file's --load."
            )
    if not sensed:
        return True
    units = {each.force.input.unit for each in sensed if each.force}
    if len(units) > 1:
        raise InputError(f"Force comes in several units: {', '.join(sorted(units))}. Use one.")
    zero, sign = zero_and_sign(sensed)
    peaks = sorted(strongest_second(each, zero, sign) for each in maxima or sensed)
    warnings, knows_mvc = profile.about["warnings"], bool(maxima or profile.mvc)
    if not knows_mvc:
        warnings.append(
            "No maximal effort was given, so the strongest hold counts as 100 %. Give --maximal "
            "or --mvc for true shares of MVC."
        )
    elif maxima[1:] and peaks[-2] < (1 - _MVC_TRIALS_APART) * peaks[-1]:
        warnings.append("The two best maximal efforts differ by over 10 %. Make another.")
    profile.about["maximal_efforts"] = peaks if maxima else []
    profile.mvc = sign * (profile.mvc or peaks[-1])
    profile.force_zero, profile.force_unit = zero, units.pop()
    return knows_mvc


def _fit_curves(profile: Profile, name: str, plateaus: list[Plateau], doubts: list[str]) -> None:
    levels = distinct_levels(float(np.median(plateau.force)) for plateau in plateaus)
    if len(levels) < FEWEST_LEVELS:
        raise InputError(
            f"'{name}' has steady, sound holds at {count(len(levels), 'force')}, and its curves "
            f"need {FEWEST_LEVELS}. Hold about 20, 33, 50, 66 and 85 % of MVC for 8 s each."
            + "".join(f" {each}" for each in doubts[:1])
        )
    if levels[-1] > _MOST_PER_MVC:
        raise InputError(
            f"A hold reaches {levels[-1]:.0%} of the MVC. Check --mvc or the maximal efforts."
        )
    force, ea, mf_hz = np.hstack([(p.force, p.ea, p.mf_hz) for p in plateaus])
    muscle, quality = profile.muscles[name], profile.about["muscles"][name]
    muscle.force_range = [float(force.min()), float(force.max())]
    muscle.ea_curve, quality["ea"] = _quadratic(force, ea)
    muscle.mf_curve, quality["mf"] = _quadratic(force, mf_hz)
    quality["plateaus"] = [np.mean([p.force, p.ea, p.mf_hz], axis=1).tolist() for p in plateaus]
    if quality["ea"]["scatter"] > _POOR_EA_SCATTER:
        profile.about["warnings"].append(
            f"EA of '{name}' follows the force poorly. Check that the electrodes are on the "
            "working muscle, keep the posture, and rest between holds."
        )


def _quadratic(force: Floats, values: Floats) -> tuple[list[float], dict[str, Any]]:
    """Least squares in relative terms, since the index is a ratio."""
    curve = polynomial.polyfit(force, values, 2, w=1 / values)
    curve = polynomial.polyfit(force, values, 2, w=1 / abs(polynomial.polyval(force, curve)))
    fitted = polynomial.polyval(force, curve)
    r2 = 1 - np.sum((values - fitted) ** 2) / np.sum((values - values.mean()) ** 2)
    return curve.tolist(), {"r2": float(r2), "scatter": float(np.std(values / fitted))}
