"""The synthetic muscle pulling on a force sensor, and tiring as a published curve says."""

from dataclasses import replace

import numpy as np

from myogauge._core.recording import Channel, Recording
from myogauge._methods.forecasting.endurance import endurance_time_s

from .muscle import course_through, muscle

_FORCE_RATE_HZ = 100.0
_RAMP_S = 0.3
_TREMOR = 0.02
_RECOVERY_S = 60.0


def pulls(
    steps: list[tuple[float, float]],
    *,
    mvc_n: float = 300.0,
    curve: str = "rohmert",
    tiring: float = 1.0,
    channels: int = 1,
    seed: int = 0,
) -> Recording:
    """Hold each (fraction of MVC, seconds) in turn. Fatigue grows by ``tiring``·dt/T(force)."""
    wanted = np.repeat([f for f, _ in steps], [round(s * _FORCE_RATE_HZ) for _, s in steps])
    ramp = np.ones(round(_RAMP_S * _FORCE_RATE_HZ))
    random = np.random.default_rng([seed, 99])
    tremor = np.convolve(random.normal(size=len(wanted)), ramp / np.sqrt(len(ramp)), "same")
    force = np.convolve(wanted, ramp / len(ramp), "same") * (1 + _TREMOR * tremor)

    fatigue, level = np.empty(len(force)), 0.0
    for k, gain in enumerate(tiring / endurance_time_s(force, curve)):
        level += (gain if wanted[k] else -level / _RECOVERY_S) / _FORCE_RATE_HZ
        fatigue[k] = level
    at_s = np.arange(len(force)) / _FORCE_RATE_HZ
    emg = muscle(
        course_through(at_s, force),
        course_through(at_s, fatigue),
        len(force) / _FORCE_RATE_HZ,
        channels=channels,
        seed=seed,
    )
    newtons = mvc_n * (force + random.normal(0, 0.001, len(force)))
    sensor = Channel("force", "force", "N", _FORCE_RATE_HZ, newtons)
    return replace(emg, channels=(*emg.channels, sensor))
