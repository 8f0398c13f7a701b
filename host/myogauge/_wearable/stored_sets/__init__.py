"""Sets that a wearable saved while it was away from any host, and their way into logs."""

from .collection import Collected, collect_sets

__all__ = ["Collected", "collect_sets"]
