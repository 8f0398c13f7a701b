"""Repetitions, sets and holds from EMG alone. docs/repetitions.md describes the method."""

from .activity import ActivityMeter, upper_band
from .bouts import Bout, BoutFinder
from .counter import RepetitionCounter
from .usual import Span

__all__ = ["ActivityMeter", "Bout", "BoutFinder", "RepetitionCounter", "Span", "upper_band"]
