"""A seeded synthetic muscle, for the demo and for tests whose right answers are known."""

from .exercises import hold, repetition_spans_s, repetitions
from .muscle import Course, muscle

__all__ = ["Course", "hold", "muscle", "repetition_spans_s", "repetitions"]
