"""The causal signal chain: ADC counts in, window and repetition summaries out."""

from .known_answers import self_test
from .pipeline import Chain

__all__ = ["Chain", "self_test"]
