"""A trunk with a known disc load, which shares no code with Myogauge and imports none of it.

Its anatomy is typed anew from Table 1 of Thelen et al. Where the product's synthetic trunk has a
discrete lag, shaped noise and recruitment by usefulness, this one has a twitch in continuous time,
trains of action potentials, a heartbeat, an ADC, and recruitment by least squared effort.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, signal

Floats = NDArray[np.float64]
# Given a number of samples, a signal with an RMS of 1.
Carrier = Callable[[int, np.random.Generator], Floats]

FS_HZ = 2000
RAIL_UV = 4096.0
# Flexion, extension, bending right and left, twisting left and right.
SIX_WAYS = ((-1, 0, 0), (1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))

_RIGHT_SIDE = {  # cm², x and y in m, and the line of action.
    "RA": (6.60, 0.034, 0.080, -0.028, 0.016, -0.999),
    "IO": (13.13, 0.114, 0.010, 0.134, -0.574, -0.808),
    "EO": (16.40, 0.126, 0.011, -0.376, 0.322, -0.870),
    "ESM": (5.20, 0.018, -0.061, 0.309, 0.000, -0.951),
    "ESL": (10.30, 0.039, -0.060, -0.134, 0.005, -0.991),
    "ESI": (9.96, 0.059, -0.054, -0.281, -0.052, -0.958),
    "LD": (4.30, 0.035, -0.080, -0.890, -0.137, -0.430),
}
NAMES = tuple(muscle + side for muscle in _RIGHT_SIDE for side in "RL")
_AREA, _X, _Y, _FX, _FY, _FZ = np.array(
    [np.multiply(row, (1, s, 1, s, 1, 1)) for row in _RIGHT_SIDE.values() for s in (1, -1)]
).T
_LEVERS_M = np.array([_Y * _FZ, -_X * _FZ, _X * _FY - _Y * _FX])
_RESTING = 0.02


@dataclass(frozen=True)
class Exertion:
    """``emg_uv`` has a column for each of NAMES, and ``moments_nm`` for x, y and z."""

    emg_uv: Floats
    moments_nm: Floats
    compression_n: Floats
    shear_n: Floats


def action_potentials(count: int, random: np.random.Generator) -> Floats:
    """Many motor units, which together fire about 600 times a second."""
    spikes = random.poisson(600 / FS_HZ, count) * random.choice([-1, 1], count)
    t = np.arange(-0.012, 0.012, 1 / FS_HZ) / random.uniform(0.0015, 0.0022)
    train = np.convolve(spikes, t * np.exp(-(t**2) / 2), "same")
    return np.asarray(train / train.std())


class Trunk:
    """One person, drawn from ``seed``. Their stresses are tied as in the paper's Model III."""

    def __init__(self, seed: int, carrier: Carrier = action_potentials) -> None:
        random = self._random = np.random.default_rng([seed, 1994])
        self._carrier = carrier
        rectus, flanks, erectors = (
            random.uniform(55, 85),
            random.uniform(40, 55, 2),
            random.uniform(60, 85, 2),
        )
        by_muscle = {"RA": (rectus, rectus), "IO": flanks, "EO": flanks, "LD": flanks}
        self.stresses_n_cm2 = np.ravel([by_muscle.get(name, erectors) for name in _RIGHT_SIDE])
        self.time_constants_s = (random.uniform(0.09, 0.15), random.uniform(0.025, 0.045))
        self._maximal_uv = random.uniform(150, 500, len(NAMES))
        shares = np.array([self._shares(way) for way in SIX_WAYS])
        self._recruitment = dict(zip(SIX_WAYS, shares / shares.max(axis=0), strict=True))

    def maximal_exertions(self) -> list[Exertion]:
        t_s = np.arange(4 * FS_HZ) / FS_HZ
        effort = np.interp(t_s, [0.5, 0.9, 3.1, 3.5], [0, 1, 1, 0])
        return [self._perform(np.outer(effort, self._recruitment[way])) for way in SIX_WAYS]

    def pushes(
        self, ways: Sequence[tuple[int, int, int]], effort: float, each_s: float = 1.5
    ) -> Exertion:
        """One way after the other, between seconds of rest. No two pushes recruit quite alike."""
        pulse = effort * signal.windows.tukey(round(each_s * FS_HZ), 0.8)
        rest = np.zeros((FS_HZ, len(NAMES)))
        drives = [
            np.outer(pulse, self._recruitment[way] * self._random.uniform(0.85, 1.15, len(NAMES)))
            for way in ways
        ]
        return self._perform(np.vstack([rest, *drives, rest]))

    def _shares(self, way: tuple[int, int, int]) -> Floats:
        """The least squared effort that gives this moment, and a tenth of its mean to all."""
        strengths = _LEVERS_M * _AREA * self.stresses_n_cm2
        weighted = np.vstack([strengths, 30 * np.eye(len(NAMES))])
        shares = optimize.nnls(weighted, np.r_[way, np.zeros(len(NAMES))])[0]
        return np.asarray((shares + 0.1 * shares.mean()) / shares.max())

    def _perform(self, drive: Floats) -> Exertion:
        random, count = self._random, len(drive)
        drive = np.maximum(drive, _RESTING)
        t_s, (slow_s, fast_s) = np.arange(count) / FS_HZ, self.time_constants_s
        twitch = (np.exp(-t_s / slow_s) - np.exp(-t_s / fast_s)) / (slow_s - fast_s) / FS_HZ
        active = signal.fftconvolve(drive - _RESTING, twitch[:, None], axes=0)[:count] + _RESTING
        forces_n = active * self.stresses_n_cm2 * _AREA

        carriers = np.column_stack([self._carrier(count, random) for _ in NAMES])
        beat = ((t_s + random.uniform()) % random.uniform(0.7, 1) - 0.35) / 0.012
        heart_uv = np.outer((1 - beat**2) * np.exp(-(beat**2) / 2), random.uniform(10, 90, 14))
        emg_uv = carriers * drive * self._maximal_uv + heart_uv + random.normal(0, 2, drive.shape)
        return Exertion(
            (2 * np.round(emg_uv / 2)).clip(-RAIL_UV, RAIL_UV),
            forces_n @ _LEVERS_M.T + random.normal(0, 1, (count, 3)),
            -forces_n @ _FZ,
            np.hypot(forces_n @ _FX, forces_n @ _FY),
        )
