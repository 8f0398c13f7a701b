"""The rate that samples really have."""

import numpy as np

_MOST_POINTS = 256
# A time that much earlier is from a clock that was set anew.
_LONGEST_STEP_BACK_S = 1.0


class RateMeter:
    """Takes how many samples there were at what time. A few late times do not sway it."""

    def __init__(self) -> None:
        self._points: list[tuple[float, int]] = []
        self._spacing_s = 0.0

    @property
    def span_s(self) -> float:
        return self._points[-1][0] - self._points[0][0] if self._points else 0.0

    def add(self, at_s: float, count: int) -> None:
        if self._points and at_s < self._points[-1][0] - _LONGEST_STEP_BACK_S:
            self._points, self._spacing_s = [], 0.0
        if self._points and at_s <= self._points[-1][0] + self._spacing_s:
            return
        self._points.append((at_s, count))
        if len(self._points) > _MOST_POINTS:
            del self._points[1::2]
            self._spacing_s = self.span_s / _MOST_POINTS

    def rate_hz(self) -> float | None:
        """The median slope between points that are half the span apart."""
        half = len(self._points) // 2
        if not half:
            return None
        elapsed_s, counted = np.subtract(self._points[-half:], self._points[:half]).T
        return float(np.median(counted / elapsed_s))
