"""The band-pass and the mains notches, as second-order sections that keep their state."""

import math

from ..arrays import Array, Items, elements, float_items, shortcuts, sos, zeros
from ..settings import MAINS_CHOICES_HZ
from .layout import Layout
from .mains import harmonics

# The quality factors of a fourth-order Butterworth filter's two sections.
_BUTTERWORTH_Q = (0.5 / math.cos(math.pi / 8), 0.5 / math.cos(3 * math.pi / 8))
_EDGE_SECTIONS = len(_BUTTERWORTH_Q)


def butterworth(corner_hz: float, rate_hz: float, high_pass: bool) -> list[list[float]]:
    """A fourth-order filter by the bilinear transform, in scipy's ``sos`` form."""
    warped = math.tan(math.pi * corner_hz / rate_hz)
    squared = warped * warped
    sections = []
    for q in _BUTTERWORTH_Q:
        a0 = 1 + warped / q + squared
        b0 = (1 if high_pass else squared) / a0
        b1 = -2 * b0 if high_pass else 2 * b0
        sections.append([b0, b1, b0, 1, 2 * (squared - 1) / a0, (1 - warped / q + squared) / a0])
    return sections


def notch(centre_hz: float, width_hz: float, rate_hz: float) -> list[float]:
    """One section that is 3 dB down over ``width_hz``."""
    gain = 1 / (1 + math.tan(math.pi * width_hz / rate_hz))
    middle = -2 * gain * math.cos(2 * math.pi * centre_hz / rate_hz)
    return [gain, middle, gain, 1, middle, 2 * gain - 1]


class Cascade:
    """Sections that all channels use in turn, each with a state of two items a section."""

    def __init__(self, sections: list[list[float]]) -> None:
        self.sections = sos(sections)
        self.state_size = 2 * len(sections)
        self._initial = zeros((len(sections), 2))
        self._initial_items = elements(self._initial)

    def apply(self, signal: Array, state: Items) -> Array:
        """Filter ``signal``, and bring ``state`` up to date."""
        self._initial_items[:] = state[: self.state_size]
        filtered, final = shortcuts.sosfilt(self.sections, signal, zi=self._initial)
        state[: self.state_size] = elements(final)
        return filtered


class FilterBank:
    """Every cascade that a chain's channels may come to need.

    Attributes:
        low_passes: By the scale of the counts, which they apply.
        high_passes: By the mains frequency that they also notch out, or None.
    """

    def __init__(self, layout: Layout, scales: list[float]) -> None:
        self.layout = layout
        self.low_passes = {}
        for scale in set(scales):
            low_pass = butterworth(layout.band_hz[1], layout.adc_rate_hz, high_pass=False)
            low_pass[0][:3] = [scale * b for b in low_pass[0][:3]]
            self.low_passes[scale] = Cascade(low_pass)
        high_pass = butterworth(layout.band_hz[0], layout.rate_hz, high_pass=True)
        self.high_passes: dict[int | None, Cascade] = {None: Cascade(high_pass)}
        for mains_hz in MAINS_CHOICES_HZ:
            self.high_passes[mains_hz] = Cascade(high_pass + self.notches(mains_hz, 1.0))
        self.most_notches = len(harmonics(min(MAINS_CHOICES_HZ), layout))

    def notches(self, mains_hz: int, detuning: float) -> list[list[float]]:
        lines = harmonics(mains_hz, self.layout, detuning)
        return [notch(hz, width_hz, self.layout.rate_hz) for hz, width_hz in lines]


class Filter:
    """Counts at the ADC's rate to a band-passed signal, in its unit, at the analysis rate."""

    def __init__(self, bank: FilterBank, scale: float) -> None:
        self._bank = bank
        self._low_pass = bank.low_passes[scale]
        self._low_state = float_items(self._low_pass.state_size)
        self._high_pass = bank.high_passes[None]
        self._high_state = float_items(2 * (_EDGE_SECTIONS + bank.most_notches))
        # Channels are tuned apart, which changes only each notch's middle coefficients.
        self._middles = float_items(bank.most_notches)

    def apply(self, counts: Array) -> Array:
        smooth = self._low_pass.apply(counts, self._low_state)
        self._load_tuning()
        return self._high_pass.apply(smooth[:: self._bank.layout.decimation], self._high_state)

    def start_notches(self, mains_hz: int, detuning: float) -> Cascade:
        """Notch out the harmonics from now on, in place of any earlier ones.

        Returns the notches alone, with which to bring ``notch_state`` up to the present.
        """
        self._high_pass = self._bank.high_passes[mains_hz]
        self.tune_notches(mains_hz, detuning)
        state = self.notch_state()
        state[:] = float_items(len(state))
        return Cascade(self._bank.notches(mains_hz, detuning))

    def tune_notches(self, mains_hz: int, detuning: float) -> None:
        """Move the running notches slightly."""
        for k, section in enumerate(self._bank.notches(mains_hz, detuning)):
            self._middles[k] = section[1]

    def notch_state(self) -> Items:
        return self._high_state[2 * _EDGE_SECTIONS : self._high_pass.state_size]

    def _load_tuning(self) -> None:
        sections, middles = self._high_pass.sections, self._middles
        for k in range(_EDGE_SECTIONS, len(sections)):
            section = sections[k]
            section[1] = section[4] = middles[k - _EDGE_SECTIONS]
