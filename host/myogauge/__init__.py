"""Myogauge: muscle fatigue from surface EMG.

The names in ``__init__.pyi`` are the public API. Every other module is private.
"""

import lazy_loader

from myogauge_shared import VERSION

from ._api import presenter as _presenter
from ._core.presenting import present_with as _present_with

__version__ = VERSION
# Each name loads on first use, so that the command line starts without scipy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_present_with(_presenter)
