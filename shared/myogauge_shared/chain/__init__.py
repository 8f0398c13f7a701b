"""The causal signal chain: ADC counts in, window and repetition summaries out."""

# First, since its imports nest deepest, and each level takes 1 kB of the Pico's 12 kB of stack.
from . import repetitions  # noqa: F401
from .known_answers import self_test
from .pipeline import Chain

__all__ = ["Chain", "self_test"]
