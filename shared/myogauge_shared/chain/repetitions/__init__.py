"""Repetitions and sets from EMG alone. docs/repetitions.md describes the method."""

from .activity import ActivityMeter, upper_band
from .counter import RepetitionCounter, Span

__all__ = ["ActivityMeter", "RepetitionCounter", "Span", "upper_band"]
