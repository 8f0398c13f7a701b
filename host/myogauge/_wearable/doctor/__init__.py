"""A check-up of a wearable at rest: what is well, what is not, and what to do."""

from .examination import Checkup, examine
from .findings import Finding

__all__ = ["Checkup", "Finding", "examine"]
