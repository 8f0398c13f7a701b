"""What the wearable can tell its wearer without a screen."""

from myogauge_shared.summaries import FATIGUE, FLAT, LEAD_OFF, UNDER_WAY, WindowSummary

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_shared.protocol.commands import Start

IDLE = 0
RECORDING = 1
FATIGUED = 2
LOOSE_ELECTRODE = 3
FAULT = 4


class Signaller:
    """A set that has reached the alert level stays there to its end, so the motor buzzes once."""

    def __init__(self, start: "Start") -> None:
        self._start = start
        self._has_reached_level = False

    def signal_for(self, summary: WindowSummary) -> int:
        is_fatigued = self._is_fatigued(summary)
        # An analogue sensor cannot report a loose electrode, but then rests against a rail.
        if any(window.flags & (LEAD_OFF | FLAT) for window in summary.channels):
            return LOOSE_ELECTRODE
        return FATIGUED if is_fatigued else RECORDING

    def _is_fatigued(self, summary: WindowSummary) -> bool:
        alert_level, alert_fatigue = self._start.alert_level, self._start.alert_fatigue
        if alert_level is None:
            return any((window.fatigue or 0) >= alert_fatigue for window in summary.channels)
        for news in summary.sets or ():
            reading = news.channels[news.leader]
            if news.state != UNDER_WAY:
                self._has_reached_level = False
            elif reading.verdict == FATIGUE and (reading.level or 0) >= alert_level:
                self._has_reached_level = True
        return self._has_reached_level
