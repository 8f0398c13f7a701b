"""A seeded synthetic muscle, for the demo and for tests whose right answers are known."""

from .dynamometer import pulls
from .exercises import hold, repetition_spans_s, repetitions
from .glove import glove
from .muscle import Course, muscle

__all__ = ["Course", "glove", "hold", "muscle", "pulls", "repetition_spans_s", "repetitions"]
