"""How hard one muscle works in each frame."""

from ...arrays import Array, deviations, sos, sosfilt, zeros
from ..filters import shared_high_pass

# Movement artefacts and heartbeats lie mostly below this, and fatigue leaves enough above it.
_CORNER_HZ = 160.0
# No amplifier is quieter, so changes below this are rounding.
_QUIETEST_UV = 1.0


class ActivityMeter:
    """The RMS of each frame's upper band. ``scale_uv`` is microvolts per unit, if known."""

    def __init__(self, rate_hz: float, frame_samples: int, scale_uv: "float | None") -> None:
        self._frame_samples = frame_samples
        self._quietest = _QUIETEST_UV / scale_uv if scale_uv else 0.0
        sections = shared_high_pass(_CORNER_HZ, rate_hz)
        self._high_pass = sos(sections)
        self._state = zeros((len(sections), 2))

    def levels(self, filtered: Array) -> list[float]:
        """One level for each of the whole frames in ``filtered``."""
        upper, self._state = sosfilt(self._high_pass, filtered, zi=self._state)
        frames = upper.reshape((len(upper) // self._frame_samples, self._frame_samples))
        return [max(level, self._quietest) for level in deviations(frames, axis=1).tolist()]
