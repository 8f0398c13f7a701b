"""The live page: a view of a Station for a browser on the same computer."""

from .server import serve

__all__ = ["serve"]
