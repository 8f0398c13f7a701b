"""Putting the firmware on a board."""

from .install import Installed, install

__all__ = ["Installed", "install"]
