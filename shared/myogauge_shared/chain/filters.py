"""The band-pass and the mains notches, as second-order sections that keep their state."""

import math

from ..arrays import Array, np, sos, sosfilt, zeros
from .layout import Layout

# The quality factors of a fourth-order Butterworth filter's two sections.
_BUTTERWORTH_Q = (0.5 / math.cos(math.pi / 8), 0.5 / math.cos(3 * math.pi / 8))
_EDGE_SECTIONS = len(_BUTTERWORTH_Q)

_KEPT_HIGH_PASSES = 4
_high_passes: dict[tuple[float, float], list[tuple[float, ...]]] = {}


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


def shared_high_pass(corner_hz: float, rate_hz: float) -> list[tuple[float, ...]]:
    """``butterworth``, with one copy for all channels."""
    key = (corner_hz, rate_hz)
    sections = _high_passes.get(key)
    if sections is None:
        if len(_high_passes) >= _KEPT_HIGH_PASSES:
            _high_passes.clear()
        sections = [tuple(section) for section in butterworth(corner_hz, rate_hz, high_pass=True)]
        _high_passes[key] = sections
    return sections


def notch(centre_hz: float, width_hz: float, rate_hz: float) -> list[float]:
    """One section that is 3 dB down over ``width_hz``."""
    gain = 1 / (1 + math.tan(math.pi * width_hz / rate_hz))
    middle = -2 * gain * math.cos(2 * math.pi * centre_hz / rate_hz)
    return [gain, middle, gain, 1, middle, 2 * gain - 1]


class Filter:
    """Counts at the ADC's rate to a band-passed signal, in its unit, at the analysis rate."""

    def __init__(self, layout: Layout, scale: float) -> None:
        self._layout = layout
        low_pass = butterworth(layout.band_hz[1], layout.adc_rate_hz, high_pass=False)
        low_pass[0][:3] = [scale * b for b in low_pass[0][:3]]
        self._fast = sos(low_pass)
        self._fast_state = zeros((_EDGE_SECTIONS, 2))
        self._high_pass = shared_high_pass(layout.band_hz[0], layout.rate_hz)
        self._slow = sos(self._high_pass)
        self._slow_state = zeros((_EDGE_SECTIONS, 2))

    def apply(self, counts: Array) -> Array:
        smooth, self._fast_state = sosfilt(self._fast, counts, zi=self._fast_state)
        decimated = smooth[:: self._layout.decimation]
        filtered: Array
        filtered, self._slow_state = sosfilt(self._slow, decimated, zi=self._slow_state)
        return filtered

    def set_notches(self, lines: list[tuple[float, float]], recent: Array) -> Array:
        """Notch out each (centre_hz, width_hz) from now on, in place of any earlier ones.

        A notch rings for half a second after it starts, so it is started on ``recent``, the
        latest output. Returns that output with the lines removed.
        """
        self.tune_notches(lines)
        cleaned: Array
        cleaned, state = sosfilt(self._slow[_EDGE_SECTIONS:], recent, zi=zeros((len(lines), 2)))
        self._slow_state = np.concatenate((self._slow_state[:_EDGE_SECTIONS], state))
        return cleaned

    def notch_states(self) -> Array:
        """A row for each notch, which later filtering leaves as it is."""
        return self._slow_state[_EDGE_SECTIONS:]

    def tune_notches(self, lines: list[tuple[float, float]]) -> None:
        """Move the running notches slightly."""
        notches = [tuple(notch(hz, width_hz, self._layout.rate_hz)) for hz, width_hz in lines]
        self._slow = sos(self._high_pass + notches)
