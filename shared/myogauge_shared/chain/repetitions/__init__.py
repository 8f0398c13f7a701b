"""Repetitions and sets from EMG alone. docs/repetitions.md describes the method."""

from .activity import ActivityMeter
from .counter import RepetitionCounter, Span

__all__ = ["ActivityMeter", "RepetitionCounter", "Span"]
