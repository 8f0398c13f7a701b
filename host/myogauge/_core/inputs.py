"""The files that a command or a call has read, so that it never writes over one.

Whatever opens a user's file notes it here, and whatever writes one asks here first.
"""

import os
import weakref
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from .errors import InputError

Result = TypeVar("Result")
Paths = set[str]

_noted: ContextVar[Paths | None] = ContextVar("inputs", default=None)
# By the id of each living result, the files that it was made from.
_origins: dict[int, Paths] = {}


@contextmanager
def tracking_inputs() -> Iterator[Paths]:
    """Around one command or call. What it reads counts for any around it too."""
    token = _noted.set(noted := set[str]())
    try:
        yield noted
    finally:
        _noted.reset(token)
        note_inputs(*noted)


def note_inputs(*paths: str | os.PathLike[str] | None) -> None:
    if (noted := _noted.get()) is not None:
        noted.update(os.path.abspath(path) for path in paths if path)


def check_not_input(path: str | os.PathLike[str]) -> None:
    """Under any of its names: a link, or another case where the disk ignores case."""
    for each in _noted.get() or ():
        with suppress(OSError):
            if os.path.samefile(path, each):
                raise InputError(
                    f"'{path}' is one of the files to read. Choose another name to write."
                )


def made_from(paths: Paths, result: Result) -> Result:
    """A later call that is given ``result`` counts these files among its inputs."""
    if paths and hasattr(result, "__weakref__"):
        if id(result) not in _origins:
            weakref.finalize(result, _origins.pop, id(result))
        _origins.setdefault(id(result), set()).update(paths)
    return result


def origins_of(value: object) -> Paths:
    """The files behind a result, or behind those in a list or a dict."""
    parts: Iterable[object] = ()
    if isinstance(value, Mapping | list | tuple):
        parts = value.values() if isinstance(value, Mapping) else value
    return _origins.get(id(value), set()).union(
        *(origins_of(part) for part in parts if not isinstance(part, float | int))
    )
