"""Where a person runs recordings: what there is to see, and the commands that they give."""

from .board import Board, Prompt
from .station import Station

__all__ = ["Board", "Prompt", "Station"]
