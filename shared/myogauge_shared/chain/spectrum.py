"""What a window's power spectrum says: median frequency, Dimitrov's moments and hum."""

from ..arrays import Items, elements, floats, np, shortcuts, zeros
from ..settings import MAINS_CHOICES_HZ
from .layout import Layout
from .mains import DOUBTFUL_SHARE, Comb

# The moments' unit of frequency, which keeps them near 1.
_MOMENT_UNIT_HZ = 100.0
_GROUP_BINS = 16


class Spectrometer:
    """Triangle-windowed spectra, after Seibt and Schneider. All channels share one.

    Fill ``window`` with the samples, then call ``measure``, which overwrites them.

    Attributes:
        power: The spectrum. Between windows, anything may use its memory.
        mf_hz: The median frequency.
        hum_shares: The share of power in 50 Hz lines and in 60 Hz lines.
        detuning: The hum's true frequency over its nominal one, if hum is strong enough to tell.
        power_ratio: Power with the mains lines bridged, over power as measured.
    """

    def __init__(self, layout: Layout) -> None:
        self._bin_hz = layout.bin_hz
        self._fourier = shortcuts.Fourier(layout.fft_size, zeros(1).dtype)
        padded, size = self._fourier.signal, layout.window_samples
        self.window = padded[:size]
        self._padding = padded[size:] if size < len(padded) else None
        ramp = np.arange(1, size, 2, dtype=np.uint16)
        self._slopes = ((padded[: size // 2], ramp), (padded[size // 2 : size], ramp[::-1]))

        power = self.power = self._fourier.power
        self._groups = power[:-1].reshape((len(power) // _GROUP_BINS, _GROUP_BINS))
        self._combs = [Comb(hz, layout, power) for hz in MAINS_CHOICES_HZ]
        first, last = (round(edge_hz / layout.bin_hz) for edge_hz in layout.band_hz)
        self._in_band = power[first : last + 1]
        frequencies = floats(np.arange(first, last + 1)) * (layout.bin_hz / _MOMENT_UNIT_HZ)
        self._low_weights, self._high_weights = 1 / frequencies, frequencies**5

        self.mf_hz = self.power_ratio = self._total = 0.0
        self.hum_shares = [0.0] * len(self._combs)
        self.detuning: float | None = None

    def measure(self, removing_hz: int | None) -> bool:
        """False when the window holds no power at all."""
        self._transform()
        measured_total = self._total = float(shortcuts.total(self.power))
        if not measured_total > 0:
            return False
        self._measure_hum()
        if removing_hz is not None:
            self._combs[MAINS_CHOICES_HZ.index(removing_hz)].bridge()
            self._total = float(shortcuts.total(self.power))
        self.power_ratio = self._total / measured_total
        self.mf_hz = self._median_bin() * self._bin_hz
        return True

    def moments(self) -> tuple[float, float]:
        """M(-1) and M(5) of the spectrum scaled to a sum of 1."""
        low = np.dot(self._in_band, self._low_weights)
        high = np.dot(self._in_band, self._high_weights)
        return low / self._total, high / self._total

    def _transform(self) -> None:
        for half, ramp in self._slopes:
            half *= ramp
        if self._padding is not None:
            self._padding[:] = 0
        self._fourier.transform()

    def _measure_hum(self) -> None:
        shares = self.hum_shares
        for k in range(len(shares)):
            shares[k] = self._combs[k].excess() / self._total
        self.detuning = None
        if max(shares) > DOUBTFUL_SHARE:
            self.detuning = self._combs[shares.index(max(shares))].detuning()

    def _median_bin(self) -> float:
        """Where half the power lies below, in fractional bins.

        It finds the group of bins first, which allocates a third of what a running sum would.
        """
        groups = shortcuts.total(self._groups, axis=1)
        group, remaining = _locate(elements(groups), float(shortcuts.total(groups)) / 2)
        first = group * _GROUP_BINS
        bins = elements(self.power)[first : first + _GROUP_BINS]
        within, remaining = _locate(bins, remaining)
        return float(first + within - 0.5 + remaining / (bins[within] or 1.0))


def _locate(parts: Items, amount: float) -> tuple[int, float]:
    """The part in which a running sum reaches ``amount``, and how far into it."""
    for k in range(len(parts) - 1):
        part = parts[k]
        if part >= amount:
            return k, amount
        amount -= part
    return len(parts) - 1, amount
