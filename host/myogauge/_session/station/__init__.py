"""Where a person runs recordings: what there is to see, and the commands that they give."""

from .live_state import LiveState, Prompt
from .station import Station

__all__ = ["LiveState", "Prompt", "Station"]
