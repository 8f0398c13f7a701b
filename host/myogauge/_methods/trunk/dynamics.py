"""The lag from EMG to stress that all muscles share: A(B)·σ = A(1)·u[t - delay]."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import signal

from myogauge._core.recording import Floats
from myogauge._core.resampling import bridged

RATE_HZ = 100.0
UNKNOWN_STATE_S = 0.4  # So long, the moment still depends on EMG that was not seen.


@dataclass(frozen=True)
class Dynamics:
    """``a`` is A's coefficients after the leading 1. The steady gain is 1."""

    a: tuple[float, ...]
    delay_steps: int = 0

    @classmethod
    def of_poles(cls, poles_per_s: NDArray[np.complex128], delay_steps: int = 0) -> "Dynamics":
        """Poles in the left half plane give a stable A."""
        return cls(tuple(np.poly(np.exp(poles_per_s / RATE_HZ)).real[1:].tolist()), delay_steps)

    @property
    def roots(self) -> NDArray[np.complex128]:
        """The slowest first."""
        roots = np.roots([1, *self.a]).astype(complex)
        return roots[np.argsort(-abs(roots))]

    @property
    def time_constants_s(self) -> list[float]:
        """Of the envelope, twice, if the response oscillates."""
        return [-1 / (RATE_HZ * math.log(max(abs(root), 1e-12))) for root in self.roots]

    @property
    def oscillation(self) -> tuple[float, float] | None:
        """The natural frequency in Hz and the damping ratio, if it is underdamped."""
        if not self.roots[0].imag:
            return None
        pole = np.log(self.roots[0]) * RATE_HZ
        return float(abs(pole) / (2 * np.pi)), float(-pole.real / abs(pole))

    @property
    def cutoff_hz(self) -> float:
        f_hz, response = signal.freqz([1 + sum(self.a)], [1, *self.a], 10_000, fs=RATE_HZ)
        return float(f_hz[np.flatnonzero(abs(response) ** 2 >= 0.5)[-1]])

    @property
    def modal_shares(self) -> list[float]:
        """Each mode's share of the impulse response's energy. One may be negative."""
        roots = self.roots
        if len(roots) == 1 or roots[0].imag or roots[0] == roots[1]:
            return [1 / len(roots)] * len(roots)
        residues = roots / (roots - roots[::-1])
        energies = (np.outer(residues, residues) / (1 - np.outer(roots, roots))).real
        return [float(share) for share in energies.sum(axis=1) / energies.sum()]

    def follow(self, envelopes: Floats) -> Floats:
        """Time runs down the rows. The muscles are taken to have been steady before the first."""
        first, delay = envelopes[:1], self.delay_steps
        changes = np.pad(envelopes - first, ((delay, 0), (0, 0)))[: len(envelopes)]
        return np.asarray(signal.lfilter([1 + sum(self.a)], [1, *self.a], changes, axis=0) + first)

    def follow_known(self, envelopes: Floats) -> Floats:
        """``follow`` across gaps. A row is NaN if any of its envelopes is."""
        activity = self.follow(np.apply_along_axis(bridged, 0, envelopes))
        activity[~np.isfinite(envelopes).all(axis=1)] = np.nan
        return activity
