"""The log: one SQLite file that holds a whole recording. ``schema`` describes it."""

from .reader import Log, is_log
from .schema import Header, Totals, versions_of
from .writer import LogWriter

__all__ = ["Header", "Log", "LogWriter", "Totals", "is_log", "versions_of"]
