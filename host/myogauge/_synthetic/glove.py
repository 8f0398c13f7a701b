"""A synthetic forearm that grips steadily, or opens and closes the hand to a metronome."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from myogauge._core.recording import Channel, Floats, Recording

from .muscle import AMPLITUDE_RISE_AT_FAILURE, course_through, muscle

MUSCLES = ("FDS", "ED", "FCR", "ECRL", "FCU", "ECU")

_RATE_HZ = 100.0
_GRIP_N, _TRAVEL_MM = 100.0, 40.0
_CYCLE_S = 2.0
_DRIFT_HZ, _TREMOR_HZ = 0.05, 9.0
_RELEASE_S = 1.5


@dataclass(frozen=True)
class Habits:
    """How a grip departs from the textbook's. All but ``release_at_s`` are shares.

    Attributes:
        amplitude_rise: At a fatigue of 1. In some people the amplitude stays level.
        amplitude_drift: Each muscle's wander over tens of seconds, as the load shifts among them.
        clipping: Of each muscle's samples. They come late, if the amplitude rises.
        sag: The effort's loss by the end.
        tremor: At 9 Hz. It doubles by the end.
        release_at_s: When the hand lets go for a moment, if it does.
    """

    amplitude_rise: float = 0.8
    amplitude_drift: float = 0.0
    clipping: float = 0.0
    sag: float = 0.0
    tremor: float = 0.0
    release_at_s: float | None = None

    @classmethod
    def unruly(cls, seed: int, duration_s: float = 60.0) -> "Habits":
        """Drawn from about the range that real holds show."""
        random = np.random.default_rng([seed, 8])
        is_level, is_clipped, is_released = random.random(3) < 1 / 3
        return cls(
            amplitude_rise=0.0 if is_level else random.uniform(0.2, 2),
            amplitude_drift=random.uniform(0.03, 0.15),
            clipping=random.uniform(0.005, 0.03) if is_clipped else 0.0,
            sag=random.uniform(0, 0.15),
            tremor=random.uniform(0, 0.04),
            release_at_s=random.uniform(0.3, 0.9) * duration_s if is_released else None,
        )


_TIDY = Habits()


def glove(
    task: str = "isometric",
    fatigue: Sequence[float] = (1.0,) * len(MUSCLES),
    *,
    duration_s: float = 60.0,
    rest_s: float = 2.0,
    noise: float = 0.02,
    wander: float = 0.04,
    lag_s: float = 0.1,
    habits: Habits = _TIDY,
    fs_hz: float = 1000.0,
    seed: int = 0,
) -> Recording:
    """The output keeps to its target while the muscles tire evenly in time, after a short rest.

    Args:
        fatigue: Each muscle's at the end. 1 is a 30 % fall in frequency and, by default, an
            80 % rise in amplitude. Every second muscle is an extensor.
        noise: The share of the output that the EMG does not explain.
        wander: The share by which the common drive strays from its target.
        lag_s: The time constant from drive to output.
    """
    random = np.random.default_rng([seed, 7])
    at_s = np.arange(round((duration_s + rest_s) * _RATE_HZ)) / _RATE_HZ
    working = np.clip(2 * (at_s - rest_s), 0, 1) * (1 + wander * slow_noise(len(at_s), random))
    progress = np.clip((at_s - rest_s) / duration_s, 0, 1)
    working *= 1 - habits.sag * progress
    working *= 1 + habits.tremor * (1 + progress) * np.sin(2 * np.pi * _TREMOR_HZ * at_s)
    if habits.release_at_s is not None:
        working *= np.clip(4 * abs(at_s - habits.release_at_s) - 2 * _RELEASE_S + 1, 0, 1)
    closing = (1 - np.cos(2 * np.pi * (at_s - rest_s) / _CYCLE_S)) / 2
    is_grip = task == "isometric"
    drives = (1, 0.6) if is_grip else (0.1 + closing, 1.1 - closing)

    channels = []
    for k, final in enumerate(fatigue):
        tired = final * progress
        rise = (1 + habits.amplitude_rise * tired) / (1 + AMPLITUDE_RISE_AT_FAILURE * tired)
        own = 1 + wander * slow_noise(len(at_s), random)
        drift = slow_noise(len(at_s), np.random.default_rng([seed, 9, k]), _DRIFT_HZ)
        own *= np.exp(habits.amplitude_drift * drift)
        effort = random.uniform(0.15, 0.4) * working * drives[k % 2] * own * rise
        made = muscle(
            course_through(at_s, effort),
            course_through(at_s, tired),
            duration_s + rest_s,
            fs_hz=fs_hz,
            seed=100 * seed + k,
        )
        name = MUSCLES[k] if k < len(MUSCLES) else f"muscle {k + 1}"
        samples = made.channels[0].samples
        rail = np.quantile(abs(samples), 1 - habits.clipping)
        channels.append(replace(made.channels[0], name=name, source=samples.clip(-rail, rail)))

    kept = np.exp(-1 / (lag_s * _RATE_HZ))
    moved = signal.lfilter([1 - kept], [1, -kept], working * (1 if is_grip else closing))
    moved += noise * slow_noise(len(at_s), random) * (working > 0)
    moved += random.normal(0, 0.001, len(at_s))
    if is_grip:
        output = Channel("force", "force", "N", _RATE_HZ, _GRIP_N * moved)
    else:
        output = Channel("travel", "travel", "mm", _RATE_HZ, _TRAVEL_MM * moved)
    return replace(made, channels=(*channels, output))


def slow_noise(count: int, random: np.random.Generator, corner_hz: float = 1.0) -> Floats:
    smooth = signal.sosfilt(
        signal.butter(2, corner_hz, fs=_RATE_HZ, output="sos"), random.normal(size=count)
    )
    return np.asarray(smooth / smooth.std())
