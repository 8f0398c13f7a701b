"""From the muscles' features to an ARMAX model's inputs."""

from dataclasses import dataclass

import numpy as np

from myogauge._core.recording import Floats

_EXPLAINED_SHARE = 0.9
_FACTORISING_STEPS = 200


@dataclass(frozen=True, eq=False)
class Inputs:
    """Each muscle, or each synergy, gives a power of its energy and three spectral features.

    Attributes:
        power: 0.5 is the amplitude, to which force is roughly proportional. Fitting it makes a
            Hammerstein model: a curve, then linear dynamics.
        synergies: Each one's amplitude in every muscle, by muscle and synergy. None for the
            muscles themselves.
    """

    power: float
    synergies: Floats | None = None

    def of(self, features: Floats) -> Floats:
        """By frame and input."""
        energy, spectral = features[..., :1], features[..., 1:]
        if self.synergies is not None:
            # In shares of each muscle's own level, so that no electrode's gain counts.
            levels = self.synergies.sum(axis=1)
            shares = self.synergies / levels[:, None]
            activations = np.linalg.pinv(shares) @ (np.sqrt(energy) / levels[:, None])
            energy, spectral = activations.clip(0) ** 2, (shares / shares.sum(axis=0)).T @ spectral
        return np.dstack([energy**self.power, spectral]).reshape(len(features), -1)


def synergies_of(amplitudes: Floats) -> Floats:
    """The fewest non-negative patterns that explain 90 % of the muscles' activity.

    By the multiplicative updates of Lee and Seung, "Algorithms for non-negative matrix
    factorization". ``amplitudes`` are by frame and muscle.
    """
    means = amplitudes.mean(axis=0)
    activity, random = (amplitudes / means).T, np.random.default_rng(0)
    for count in range(1, len(means) + 1):
        patterns = random.uniform(0.1, 1, (len(means), count))
        drives = random.uniform(0.1, 1, (count, len(amplitudes)))
        for _ in range(_FACTORISING_STEPS):
            drives *= patterns.T @ activity / (patterns.T @ patterns @ drives + 1e-12)
            patterns *= activity @ drives.T / (patterns @ drives @ drives.T + 1e-12)
        unexplained = np.sum((activity - patterns @ drives) ** 2) / np.sum(activity**2)
        if unexplained <= 1 - _EXPLAINED_SHARE:
            break
    return np.asarray(means[:, None] * patterns * drives.mean(axis=1))
