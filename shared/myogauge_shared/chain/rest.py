"""Telling a working muscle from a resting one, without being shown rest first."""

import math

from ..arrays import packed

# Skin and amplifier noise stay under the first; only a muscle reaches the second.
_NOISE_UV = 15.0
_SURELY_MUSCLE_UV = 60.0
# White noise has its median at mid-band, 235 Hz by default; a muscle's is well below.
_NOISE_LIKE_MF_PER_MID_BAND = 0.8
_NARROWEST_TELLING_HZ = 230.0  # A muscle fills a band that ends below this as noise does.
_CONTRAST = 3.0
# EA under this share of the effort's fresh EA is rest, for this long after the effort.
_REST_PER_EFFORT = 0.25
_EFFORT_MEMORY_S = 60.0


@packed
class _Levels:
    noise_like_mf_hz = noise_ea = effort_ea = resting_s = 0.0
    sure_ea = quietest_ea = math.inf


class RestDetector:
    """Judges one channel's windows by their level, their spectrum and the effort so far."""

    def __init__(self, band_hz: tuple[float, float], in_microvolts: bool) -> None:
        known = self._known = _Levels()
        known.noise_like_mf_hz = _NOISE_LIKE_MF_PER_MID_BAND * sum(band_hz) / 2
        if band_hz[1] < _NARROWEST_TELLING_HZ:
            known.noise_like_mf_hz = math.inf
        if in_microvolts:
            known.noise_ea, known.sure_ea = _NOISE_UV, _SURELY_MUSCLE_UV

    def resting_s(self) -> float:
        return self._known.resting_s

    def note_effort(self, fresh_ea: float) -> None:
        self._known.effort_ea = fresh_ea

    def is_active(self, ea: float, mf_hz: float, trusted: bool, elapsed_s: float) -> bool:
        known = self._known
        if trusted and ea < known.quietest_ea:
            known.quietest_ea = ea
        if known.resting_s > _EFFORT_MEMORY_S:
            known.effort_ea = 0.0
        active = ea >= max(known.noise_ea, _REST_PER_EFFORT * known.effort_ea) and (
            mf_hz < known.noise_like_mf_hz
            or ea >= min(_CONTRAST * known.quietest_ea, known.sure_ea)
        )
        known.resting_s = 0.0 if active else known.resting_s + elapsed_s
        return active
