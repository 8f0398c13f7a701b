"""People, their sessions and their calibrations. docs/stored-formats.md describes the folder."""

from .entries import Details, Person, Session
from .library import Library

__all__ = ["Details", "Library", "Person", "Session"]
