"""The library of people, with its arguments checked as those of any public function."""

import inspect

from myogauge._session import library

from .checks import public


class Library(library.Library):
    __doc__ = library.Library.__doc__


for _name, _method in inspect.getmembers(library.Library, inspect.isfunction):
    if _name == "__init__" or not _name.startswith("_"):
        setattr(Library, _name, public(_method))
