"""A synthetic forearm that grips steadily, or opens and closes the hand to a metronome."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import signal

from myogauge._core.recording import Channel, Floats, Recording

from .muscle import AMPLITUDE_RISE_AT_FAILURE, course_through, muscle

MUSCLES = ("FDS", "ED", "FCR", "ECRL", "FCU", "ECU")

_RATE_HZ = 100.0
_AMPLITUDE_RISE = 0.8
_GRIP_N, _TRAVEL_MM = 100.0, 40.0
_CYCLE_S = 2.0


def glove(
    task: str = "isometric",
    fatigue: Sequence[float] = (1.0,) * len(MUSCLES),
    *,
    duration_s: float = 60.0,
    rest_s: float = 2.0,
    noise: float = 0.02,
    wander: float = 0.04,
    lag_s: float = 0.1,
    fs_hz: float = 1000.0,
    seed: int = 0,
) -> Recording:
    """The output keeps to its target while the muscles tire evenly in time, after a short rest.

    Args:
        fatigue: Each muscle's at the end. 1 is a 30 % fall in frequency and an 80 % rise in
            amplitude. Every second muscle is an extensor.
        noise: The share of the output that the EMG does not explain.
        wander: The share by which the common drive strays from its target.
        lag_s: The time constant from drive to output.
    """
    random = np.random.default_rng([seed, 7])
    at_s = np.arange(round((duration_s + rest_s) * _RATE_HZ)) / _RATE_HZ
    working = np.clip(2 * (at_s - rest_s), 0, 1) * (1 + wander * slow_noise(len(at_s), random))
    closing = (1 - np.cos(2 * np.pi * (at_s - rest_s) / _CYCLE_S)) / 2
    is_grip = task == "isometric"
    drives = (1, 0.6) if is_grip else (0.1 + closing, 1.1 - closing)

    channels = []
    for k, final in enumerate(fatigue):
        tired = final * np.clip((at_s - rest_s) / duration_s, 0, 1)
        rise = (1 + _AMPLITUDE_RISE * tired) / (1 + AMPLITUDE_RISE_AT_FAILURE * tired)
        own = 1 + wander * slow_noise(len(at_s), random)
        effort = random.uniform(0.15, 0.4) * working * drives[k % 2] * own * rise
        made = muscle(
            course_through(at_s, effort),
            course_through(at_s, tired),
            duration_s + rest_s,
            fs_hz=fs_hz,
            seed=100 * seed + k,
        )
        name = MUSCLES[k] if k < len(MUSCLES) else f"muscle {k + 1}"
        channels.append(replace(made.channels[0], name=name))

    kept = np.exp(-1 / (lag_s * _RATE_HZ))
    moved = signal.lfilter([1 - kept], [1, -kept], working * (1 if is_grip else closing))
    moved += noise * slow_noise(len(at_s), random) * (working > 0)
    moved += random.normal(0, 0.001, len(at_s))
    if is_grip:
        output = Channel("force", "force", "N", _RATE_HZ, _GRIP_N * moved)
    else:
        output = Channel("travel", "travel", "mm", _RATE_HZ, _TRAVEL_MM * moved)
    return replace(made, channels=(*channels, output))


def slow_noise(count: int, random: np.random.Generator) -> Floats:
    smooth = signal.sosfilt(
        signal.butter(2, 1, fs=_RATE_HZ, output="sos"), random.normal(size=count)
    )
    return np.asarray(smooth / smooth.std())
