"""Telling a working muscle from a resting one, without being shown rest first."""

import math

# Skin and amplifier noise stay under the first; only a muscle reaches the second.
_NOISE_UV = 15.0
_SURELY_MUSCLE_UV = 60.0
# White noise has its median at mid-band, 235 Hz by default; a muscle's is well below.
_NOISE_LIKE_MF_PER_MID_BAND = 0.8
_CONTRAST = 3.0
# EA under this share of the effort's fresh EA is rest, for this long after the effort.
_REST_PER_EFFORT = 0.25
_EFFORT_MEMORY_S = 60.0


class RestDetector:
    """Judges one channel's windows by their level, their spectrum and the effort so far."""

    def __init__(self, band_hz: tuple[float, float], in_microvolts: bool) -> None:
        self._noise_like_mf_hz = _NOISE_LIKE_MF_PER_MID_BAND * sum(band_hz) / 2
        self._noise_ea = _NOISE_UV if in_microvolts else 0.0
        self._sure_ea = _SURELY_MUSCLE_UV if in_microvolts else math.inf
        self._quietest_ea = math.inf
        self.effort_ea = 0.0
        self.resting_s = 0.0

    def is_active(self, ea: float, mf_hz: float, trusted: bool, elapsed_s: float) -> bool:
        if trusted:
            self._quietest_ea = min(self._quietest_ea, ea)
        if self.resting_s > _EFFORT_MEMORY_S:
            self.effort_ea = 0.0
        stands_out = ea >= min(_CONTRAST * self._quietest_ea, self._sure_ea)
        active = ea >= max(self._noise_ea, _REST_PER_EFFORT * self.effort_ea) and (
            stands_out or mf_hz < self._noise_like_mf_hz
        )
        self.resting_s = 0.0 if active else self.resting_s + elapsed_s
        return active
