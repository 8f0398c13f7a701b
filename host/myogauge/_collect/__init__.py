"""Recording: from a wearable, real or simulated, into a log and an Analysis."""

from .controls import Controls, Update
from .recorder import record

__all__ = ["Controls", "Update", "record"]
