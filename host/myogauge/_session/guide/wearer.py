"""A simulated wearer who does what a step says."""

from dataclasses import replace

import numpy as np

from myogauge import _synthetic
from myogauge._core.errors import InputError
from myogauge._core.recording import Recording
from myogauge._methods.forecasting.endurance import endurance_time_s
from myogauge._synthetic import trunk

from .protocol import COUNTDOWN_S, RELAXING_S, Step

_USUAL_FORCES = {"rest": 0.0, "maximal": 1.0}
_USUAL_S = 60.0


def perform(step: Step, seed: int) -> Recording:
    if step.role == "set":
        return _synthetic.repetitions(rest_s=COUNTDOWN_S, seed=seed)
    if step.role == "movement":
        work_s = (step.seconds or _USUAL_S) + RELAXING_S
        return _synthetic.glove(
            "repetitive", (1, 0.4), duration_s=work_s, rest_s=COUNTDOWN_S, seed=seed
        )
    if step.role.startswith("trunk"):
        return _trunk(step, seed)
    force = _USUAL_FORCES.get(step.role, 0.5) if step.force is None else step.force
    seconds = step.seconds or min(float(endurance_time_s(force, "rohmert")), 5 * _USUAL_S)
    tiring = float(step.role in ("hold", "grip"))
    phases = [(0.0, COUNTDOWN_S), (force, seconds), (0.0, RELAXING_S)]
    return _synthetic.pulls(phases, tiring=tiring, seed=seed)


def moments_of(performed: Recording) -> Recording:
    """What a laboratory's own instruments would record, from the word "go" on."""
    moments = (channel for channel in performed.channels if channel.kind == "moment")
    return Recording(
        tuple(replace(c, source=c.samples[round(COUNTDOWN_S * c.fs_hz) :]) for c in moments)
    )


def _trunk(step: Step, seed: int) -> Recording:
    directions, seconds = [cue.lower() for cue in step.cues], step.seconds or _USUAL_S
    if not directions or not set(directions) <= set(trunk.DIRECTIONS):
        raise InputError(f"The simulated trunk needs cues among: {', '.join(trunk.DIRECTIONS)}.")
    if step.role == "trunk-maximal":
        activity = trunk.maximal_activity(directions[0], seconds)
    else:
        cued = np.resize(directions, round(seconds / step.cue_s)).tolist()
        activity = trunk.pulsed_activity(cued, step.cue_s, seed=seed)
    return trunk.recorded(trunk.between_rests(activity, COUNTDOWN_S, RELAXING_S), 1000, seed)
