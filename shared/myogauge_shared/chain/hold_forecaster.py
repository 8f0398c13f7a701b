"""The last stage of a chain for holds that has a model or a profile."""

import math

from ..forecasts.holds import OUTLIVED
from ..settings import Input, Settings
from ..summaries import WindowSummary
from .hold_verdicts import HoldVerdicts
from .layout import Layout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    class ForceSensor(Protocol):
        input: Input

        def mean(self, start_index: int, stop_index: int) -> float:
            """In its unit, over the latest hop's samples. NaN if there is no reading."""


# A window is steady if its two halves' forces are this close, as a share of their mean.
STEADY_FORCE = 0.15


class HoldForecaster:
    """Judges every channel. The hold ends when its first muscle does."""

    def __init__(
        self, settings: Settings, layout: Layout, inputs: list[Input], sensor: "ForceSensor | None"
    ) -> None:
        profile = self._profile = settings.profile
        if profile:
            profile.check_force(sensor.input if sensor else None, settings.load)
        self._sensor = sensor if profile and profile.needs_force else None
        self._load = settings.load
        self._hop_inputs = layout.hop_inputs
        self._earlier_force = math.nan
        self.channels = [HoldVerdicts(settings, layout, source) for source in inputs]

    def complete(self, summary: WindowSummary) -> None:
        summary.force, is_steady = self._force_at(summary.centre_index)
        is_withheld = False
        for verdicts, window in zip(self.channels, summary.channels):
            left = verdicts.add_window(window, summary.force, is_steady)
            if left and (summary.time_left is None or left.value < summary.time_left.value):
                summary.time_left = left
            is_withheld = is_withheld or verdicts.withheld >= OUTLIVED
        if is_withheld:
            summary.time_left = None

    def _force_at(self, centre_index: int) -> tuple[float | None, bool]:
        if self._load is not None or not (self._sensor and self._profile):
            return self._load, True
        later = self._sensor.mean(centre_index, centre_index + self._hop_inputs)
        earlier, later = self._earlier_force, self._profile.relative(later)
        self._earlier_force = later
        force = later if math.isnan(earlier) else (earlier + later) / 2
        if not math.isfinite(force):
            return None, False
        return force, abs(later - earlier) <= STEADY_FORCE * force
