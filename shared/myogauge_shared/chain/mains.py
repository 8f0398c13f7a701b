"""Finding mains hum in a power spectrum, and deciding which frequency to remove."""

import math

from ..arrays import Array, Items, elements, float_items, np, shortcuts
from ..settings import MAINS_CHOICES_HZ
from .layout import Layout

# Each harmonic more costs a filter section; above this one there is little hum and little EMG.
_LAST_HARMONIC = 12
_FLANK_HZ = 4.0

# Hum's share of a window's power. EMG alone scatters by about 0.05 from window to window.
_OBVIOUS_SHARE = 0.5
DOUBTFUL_SHARE = 0.35
_PERSISTENT_SHARE = 0.08
_AVERAGING = 0.12

# No grid and ADC clock together are further off than this.
_MAX_DETUNING = 0.02
# Retuning shifts the phase that is read next, so a full step would overshoot.
_TUNING_GAIN = 0.75
# A lower line slips less in a hop, so it is preferred down to this share of the strongest's power.
_USABLE_LINE = 0.1


def harmonics(mains_hz: int, layout: Layout, detuning: float = 1.0) -> list[tuple[float, float]]:
    """The (centre_hz, width_hz) of each line in the band.

    The grid wanders by a few tenths of a hertz, and each harmonic by that much more.
    """
    highest_hz = min(layout.band_hz[1] + mains_hz / 2, layout.rate_hz / 2 - 4 * _FLANK_HZ)
    count = max(1, min(_LAST_HARMONIC, int(highest_hz / mains_hz)))
    return [(k * mains_hz * detuning, 1.5 + 0.5 * k) for k in range(1, count + 1)]


def retune(mains_hz: int, layout: Layout, detuning: float, before: Items, after: Items) -> float:
    """A better detuning, from the notches' states one hop apart.

    A notch's state holds the line that it removes, and that line's phase slips against the
    notch's by their difference in frequency. The spectrum cannot tell this: what a notch leaves
    of a line is mixed with its own ringing, and tuning to that drives the notch away.
    """
    turns = []
    for k in range(len(after) // 2):
        old, new = before[2 * k : 2 * k + 2], after[2 * k : 2 * k + 2]
        step = 2 * math.pi * (k + 1) * mains_hz * detuning / layout.rate_hz
        lag, expected = _rotation(-step), _rotation(step * layout.rate_hz * layout.hop_s)
        turns.append((new[0] + new[1] * lag) * (old[0] + old[1] / lag) / expected)
    least = _USABLE_LINE * max(abs(turn) for turn in turns)
    for k, turn in enumerate(turns):
        if abs(turn) > least:
            slip_hz = math.atan2(turn.imag, turn.real) / (2 * math.pi * layout.hop_s)
            detuning += _TUNING_GAIN * slip_hz / ((k + 1) * mains_hz)
            break
    return min(max(detuning, 1 - _MAX_DETUNING), 1 + _MAX_DETUNING)


def _rotation(angle: float) -> complex:
    return math.cos(angle) + 1j * math.sin(angle)


class Comb:
    """The bins of ``power``, a spectrum that changes, on and beside one frequency's lines."""

    def __init__(self, mains_hz: int, layout: Layout, power: Array) -> None:
        self._power = power
        self._nominal_bin = mains_hz / layout.bin_hz
        self._flank = round(_FLANK_HZ / layout.bin_hz)
        self._lines = [
            (round((hz - width_hz) / layout.bin_hz), round((hz + width_hz) / layout.bin_hz) + 1)
            for hz, width_hz in harmonics(mains_hz, layout)
        ]
        # A line's bins weigh as much as its two flanks together, in whole numbers to save memory.
        self._contrast = np.zeros(layout.bins, dtype=np.int8)
        for first, stop in self._lines:
            self._contrast[first - self._flank : stop + self._flank] = first - stop
            self._contrast[first:stop] = 2 * self._flank
        self._flanks = [
            (power[first - self._flank : first], power[stop : stop + self._flank])
            for first, stop in self._lines
        ]

    def excess(self) -> float:
        """How much more power the lines hold than their flanks would suggest."""
        return float(np.dot(self._contrast, self._power)) / (2 * self._flank)

    def detuning(self) -> float:
        """The hum's true frequency over its nominal one, from its strongest line.

        An ADC clock that is 0.5 % off moves 60 Hz by 0.3 Hz, a third of the way out of a notch.
        """
        power = self._power
        peaks = [first + int(np.argmax(power[first:stop])) for first, stop in self._lines]
        peak = max(peaks, key=lambda k: float(power[k]))
        below, top, above = (math.log(p + 1e-30) for p in power[peak - 1 : peak + 2])
        curvature = 2 * top - below - above
        between = (above - below) / (2 * curvature) if top > max(below, above) else 0.0
        return (peak + between) / (self._nominal_bin * (peaks.index(peak) + 1))

    def bridge(self) -> None:
        """Give each line its flanks' level, which undoes both a notch's dip and leftover hum."""
        bins = elements(self._power)
        for (first, stop), (below, above) in zip(self._lines, self._flanks):
            level = (shortcuts.total(below) + shortcuts.total(above)) / (2 * self._flank)
            for k in range(first, stop):
                bins[k] = level


class HumDetector:
    """Follows one channel's hum. Nothing is notched out until there is hum to remove."""

    def __init__(self, automatic: bool) -> None:
        self._automatic = automatic
        self._mean_shares = float_items(len(MAINS_CHOICES_HZ))
        self.doubtful = False

    def update(self, shares: list[float], removing_hz: int | None) -> int | None:
        """Take a window's share of hum at 50 and 60 Hz. Returns a frequency to remove now."""
        means = self._mean_shares
        worst = 0
        for k in range(len(shares)):
            means[k] += _AVERAGING * (shares[k] - means[k])
            if means[k] > means[worst]:
                worst = k
        present = means[worst] > _PERSISTENT_SHARE or shares[worst] > _OBVIOUS_SHARE
        unremoved = present and MAINS_CHOICES_HZ[worst] != removing_hz
        self.doubtful = max(shares) > DOUBTFUL_SHARE or (unremoved and not self._automatic)
        if not (unremoved and self._automatic):
            return None
        means[:] = float_items(len(means))
        return MAINS_CHOICES_HZ[worst]
