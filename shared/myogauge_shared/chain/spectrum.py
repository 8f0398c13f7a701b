"""What a window's power spectrum says: median frequency, Dimitrov's moments and hum."""

from ..arrays import Fourier, elements, np, total, zeros
from ..settings import MAINS_CHOICES_HZ
from .layout import Layout
from .mains import DOUBTFUL_SHARE, Comb

# The moments' unit of frequency, which keeps them near 1.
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

    Fill ``window`` with the samples, then call ``measure``, which overwrites them. Every view
    is made once, because each costs ulab 128 bytes.
    """

    def __init__(self, layout: Layout) -> None:
        self._bin_hz = layout.bin_hz
        padded, size = zeros(layout.fft_size), layout.window_samples
        self.window = padded[:size]
        self._padding = padded[size:] if size < len(padded) else None
        ramp = np.arange(1, size, 2, dtype=np.uint16)
        self._slopes = ((padded[: size // 2], ramp), (padded[size // 2 : size], ramp[::-1]))
        self._fourier = Fourier(padded)

        power = self._power = self._fourier.power
        self._groups = power[:-1].reshape((len(power) // _GROUP_BINS, _GROUP_BINS))
        self._combs = [Comb(hz, layout, power) for hz in MAINS_CHOICES_HZ]
        first, last = (round(edge_hz / layout.bin_hz) for edge_hz in layout.band_hz)
        self._in_band = power[first : last + 1]
        self._bin_numbers = np.arange(first, last + 1, dtype=np.uint16)

    def measure(self, removing_hz: int | None) -> Spectrum | None:
        """None when the window holds no power at all."""
        for half, ramp in self._slopes:
            half *= ramp
        if self._padding is not None:
            self._padding[:] = 0
        self._fourier.transform()
        measured_total = float(total(self._power))
        if not measured_total > 0:
            return None
        hum_shares = [comb.excess() / measured_total for comb in self._combs]
        detuning = None
        if max(hum_shares) > DOUBTFUL_SHARE:
            detuning = self._combs[hum_shares.index(max(hum_shares))].detuning()
        if removing_hz is not None:
            self._combs[MAINS_CHOICES_HZ.index(removing_hz)].bridge()

        bridged_total = float(total(self._power))
        mf_hz = self._median_bin() * self._bin_hz
        low, high = self._moments(bridged_total)
        return Spectrum(mf_hz, low, high, hum_shares, detuning, bridged_total / measured_total)

    def _median_bin(self) -> float:
        """Where half the power lies below, in fractional bins.

        It finds the group of bins first, which allocates a third of what a running sum would.
        """
        groups = total(self._groups, axis=1)
        group, remaining = _locate(elements(groups), float(total(groups)) / 2)
        first = group * _GROUP_BINS
        bins = elements(self._power)[first : first + _GROUP_BINS]
        within, remaining = _locate(bins, remaining)
        return first + within - 0.5 + remaining / (bins[within] or 1.0)

    def _moments(self, total_power: float) -> tuple[float, float]:
        """M(-1) and M(5), worked out in place of the power: tables of weights would take 7 kB."""
        terms = self._in_band
        terms /= total_power
        terms /= self._bin_numbers
        low = float(total(terms))
        for _ in range(6):
            terms *= self._bin_numbers
        unit = self._bin_hz / _MOMENT_UNIT_HZ
        return low / unit, float(total(terms)) * unit**5


def _locate(parts: "memoryview[float]", amount: float) -> tuple[int, float]:
    """The part in which a running sum reaches ``amount``, and how far into it."""
    for k in range(len(parts) - 1):
        part = parts[k]
        if part >= amount:
            return k, amount
        amount -= part
    return len(parts) - 1, amount
