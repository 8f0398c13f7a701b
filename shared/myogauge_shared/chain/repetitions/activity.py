"""How hard one muscle works in each frame."""

from ...arrays import Array, Items, elements, float_items, shortcuts
from ...settings import DEFAULT_BAND_HZ
from ..filters import Cascade, butterworth
from ..frames import Frames

# Movement artefacts and heartbeats lie mostly below this, and fatigue leaves enough above it.
_CORNER_HZ = 160.0
_MOST_CORNER_PER_TOP = 0.5  # A narrow band, as of a slow recording, keeps its upper octave.
# No amplifier is quieter, so changes below this are rounding.
_QUIETEST_UV = 1.0


def upper_band(rate_hz: float, top_hz: float = DEFAULT_BAND_HZ[1]) -> Cascade:
    corner_hz = min(_CORNER_HZ, _MOST_CORNER_PER_TOP * top_hz)
    return Cascade(butterworth(corner_hz, rate_hz, high_pass=True))


class ActivityMeter:
    """The RMS of each frame's ``upper_band``."""

    def __init__(self, band: Cascade, in_microvolts: bool) -> None:
        self._band = band
        self._state = float_items(band.state_size)
        self._quietest = _QUIETEST_UV if in_microvolts else 0.0

    def measure(self, filtered: Array, frames: Frames, levels: Items) -> None:
        """Fill in ``levels``, working in ``frames``, which is as long as ``filtered``."""
        frames.fill(self._band.apply(filtered, self._state))
        measured = elements(shortcuts.deviations(frames.rows, axis=1))
        for k in range(frames.count):
            levels[k] = max(measured[k], self._quietest)
