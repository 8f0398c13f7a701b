"""What a window's power spectrum says: median frequency, Dimitrov's moments and hum."""

from ..arrays import Array, Fourier, elements, floats, np, zeros
from ..settings import MAINS_CHOICES_HZ
from .layout import Layout
from .mains import DOUBTFUL_SHARE, Comb

# Frequencies are divided by this before the fifth power, to stay well inside float32.
_MOMENT_UNIT_HZ = 100.0
_GROUP_BINS = 16


class Spectrum:
    """One window's spectral measures.

    Attributes:
        mf_hz: The median frequency.
        low_moment, high_moment: M(-1) and M(5) of the spectrum scaled to a sum of 1.
        hum_shares: The share of power in 50 Hz lines and in 60 Hz lines.
        detuning: The hum's true frequency over its nominal one, if hum is strong enough to tell.
        power_ratio: Power with the mains lines bridged, over power as measured.
    """

    def __init__(
        self,
        mf_hz: float,
        low_moment: float,
        high_moment: float,
        hum_shares: list[float],
        detuning: float | None,
        power_ratio: float,
    ) -> None:
        self.mf_hz = mf_hz
        self.low_moment = low_moment
        self.high_moment = high_moment
        self.hum_shares = hum_shares
        self.detuning = detuning
        self.power_ratio = power_ratio


class Spectrometer:
    """Triangle-windowed spectra, after Seibt and Schneider. All channels share one.

    Fill ``window`` with the samples, then call ``measure``, which overwrites them.
    """

    def __init__(self, layout: Layout) -> None:
        self._bin_hz = layout.bin_hz
        self._padded = zeros(layout.fft_size)
        size = layout.window_samples
        self.window = self._padded[:size]
        self._ramp = floats(np.linspace(1 / size, 1 - 1 / size, size // 2))
        self._fourier = Fourier(layout.fft_size)
        self._combs = [Comb(hz, layout) for hz in MAINS_CHOICES_HZ]

        first, last = (round(edge_hz / layout.bin_hz) for edge_hz in layout.band_hz)
        self._band_bins = (first, last + 1)
        frequencies = floats(np.arange(first, last + 1)) * (layout.bin_hz / _MOMENT_UNIT_HZ)
        self._low_weights = 1 / frequencies
        self._high_weights = frequencies**5

    def measure(self, removing_hz: int | None) -> Spectrum | None:
        """None when the window holds no power at all."""
        power = self._power()
        measured_total = float(np.sum(power))
        if not measured_total > 0:
            return None
        hum_shares = [comb.excess(power) / measured_total for comb in self._combs]
        detuning = None
        if max(hum_shares) > DOUBTFUL_SHARE:
            detuning = self._combs[hum_shares.index(max(hum_shares))].detuning(power)
        if removing_hz is not None:
            self._combs[MAINS_CHOICES_HZ.index(removing_hz)].bridge(power)

        total = float(np.sum(power))
        in_band = power[self._band_bins[0] : self._band_bins[1]]
        return Spectrum(
            _median_bin(power) * self._bin_hz,
            float(np.dot(in_band, self._low_weights)) / total,
            float(np.dot(in_band, self._high_weights)) / total,
            hum_shares,
            detuning,
            total / measured_total,
        )

    def _power(self) -> Array:
        half = len(self._ramp)
        rising, falling = self.window[:half], self.window[half:]
        rising *= self._ramp
        falling *= self._ramp[::-1]
        if len(self._padded) > 2 * half:
            self._padded[2 * half :] = 0
        power = self._fourier.magnitudes(self._padded)
        power *= power
        return power


def _median_bin(power: Array) -> float:
    """Where half the power lies below, in fractional bins.

    It finds the group of bins first, which allocates a third of what a running sum would.
    """
    groups = np.sum(power[:-1].reshape((len(power) // _GROUP_BINS, _GROUP_BINS)), axis=1)
    group, remaining = _locate(groups, float(np.sum(groups)) / 2)
    first = group * _GROUP_BINS
    within, remaining = _locate(power[first : first + _GROUP_BINS], remaining)
    return first + within - 0.5 + remaining / (float(power[first + within]) or 1.0)


def _locate(parts: Array, amount: float) -> tuple[int, float]:
    """The part in which a running sum reaches ``amount``, and how far into it."""
    items = elements(parts)
    k = 0
    while k < len(items) - 1 and items[k] < amount:
        amount -= items[k]
        k += 1
    return k, amount
