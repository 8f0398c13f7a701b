"""What the wearable can tell its wearer without a screen."""

from myogauge_shared.summaries import FLAT, LEAD_OFF, WindowSummary

IDLE = 0
RECORDING = 1
FATIGUED = 2
LOOSE_ELECTRODE = 3
FAULT = 4


def signal_for(summary: WindowSummary, alert_fatigue: float) -> int:
    # An analogue sensor cannot report a loose electrode, but then rests against a rail.
    if any(window.flags & (LEAD_OFF | FLAT) for window in summary.channels):
        return LOOSE_ELECTRODE
    if any((window.fatigue or 0) >= alert_fatigue for window in summary.channels):
        return FATIGUED
    return RECORDING
