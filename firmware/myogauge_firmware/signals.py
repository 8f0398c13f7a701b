"""What the wearable can tell its wearer without a screen."""

from myogauge_shared.prescription import limit_reached
from myogauge_shared.summaries import FATIGUE, FLAT, LEAD_OFF, UNDER_WAY, WindowSummary

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_shared.protocol.commands import Start
    from myogauge_shared.summaries import Forecast

IDLE = 0
RECORDING = 1
FATIGUED = 2
LOOSE_ELECTRODE = 3
FAULT = 4


class Signaller:
    """A set that has reached its limit stays there to its end, so the motor buzzes once.

    Attributes:
        reps_left: The latest repetition's forecast.
    """

    def __init__(self, start: "Start", rate_hz: float) -> None:
        self.reps_left: Forecast | None = None
        self._limits = start.prescription
        if not self._limits and start.alert_level is not None:
            self._limits = {"level": start.alert_level}
        self._alert_fatigue = start.alert_fatigue
        self._rate_hz = rate_hz
        self._has_reached_limit = False

    def signal_for(self, summary: WindowSummary) -> int:
        is_due = self._is_due(summary)
        # An analogue sensor cannot report a loose electrode, but then rests against a rail.
        if any(window.flags & (LEAD_OFF | FLAT) for window in summary.channels):
            return LOOSE_ELECTRODE
        return FATIGUED if is_due else RECORDING

    def _is_due(self, summary: WindowSummary) -> bool:
        if not self._limits:
            return any((window.fatigue or 0) >= self._alert_fatigue for window in summary.channels)
        for news in summary.sets or ():
            reading = news.channels[news.leader]
            duration_s = (news.end_index - news.start_index) / self._rate_hz
            reps_left = self.reps_left.value if self.reps_left and news.reps else None
            values = (news.reps, duration_s, reading.level, reading.mf_drop, reps_left)
            if news.state != UNDER_WAY:
                self._has_reached_limit = False
            elif limit_reached(self._limits, values, reading.verdict == FATIGUE):
                self._has_reached_limit = True
        return self._has_reached_limit
