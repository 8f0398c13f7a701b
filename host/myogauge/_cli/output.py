"""Results go to standard output, and everything else to standard error."""

import errno
import io
import json
import math
import multiprocessing
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO, cast

from rich import box
from rich.console import Console, RenderableType
from rich.table import Column, Table

from myogauge._core.errors import OutputError

# Windows reports a closed pipe as EINVAL.
_READER_HAS_LEFT = (errno.EPIPE, errno.EINVAL)


def tolerate_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def plain(text: str) -> str:
    """Text from a user or a file, without the control codes that a terminal would obey."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cf") else c for c in text)


def console(*, stderr: bool = False) -> Console:
    """A console that takes all text literally."""
    stream = _Stream(sys.stderr if stderr else sys.stdout, essential=not stderr)
    return Console(file=cast(TextIO, stream), markup=False, emoji=False, highlight=False)


def table(*headers: str, numbers: Iterable[int] = ()) -> Table:
    """``numbers`` are the positions of the columns to align on the right."""
    right = set(numbers)
    columns = (
        Column(header, justify="right" if position in right else "left", overflow="fold")
        for position, header in enumerate(headers)
    )
    return Table(
        *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yields the function that takes the fraction done. Only a terminal shows anything."""
    messages = console(stderr=True)
    if not messages.is_interactive or multiprocessing.parent_process():
        yield lambda done: None
        return
    from rich.progress import Progress

    with Progress(console=messages, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done: bar.update(task, total=1, completed=done)


def show(*parts: RenderableType) -> None:
    results = console()
    for part in parts:
        results.print(part)


def show_json(document: dict[str, Any]) -> None:
    console().file.write(_json(document) + "\n")


def show_long_json(document: dict[str, Any], key: str, members: Iterable[tuple[str, Any]]) -> None:
    """``members`` take the place of ``key``, and only one of them is in memory at a time."""
    write = console().file.write
    others = {name: value for name, value in document.items() if name != key}
    write(f"{_json(others)[:-1]}, {_json(key)}: {{")
    for place, (name, value) in enumerate(members):
        write(f"{', ' if place else ''}{_json(name)}: {_json(value)}")
    write("}}\n")


def tell(message: str, style: str | None = None) -> None:
    messages = console(stderr=True)
    messages.print(plain(message), style=style, soft_wrap=not messages.is_terminal)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Note: {warning}", "yellow")


def fail(message: str) -> None:
    tell(f"Error: {message}", "red")


def _json(value: Any) -> str:
    try:
        return json.dumps(value, allow_nan=False)
    except ValueError:
        return json.dumps(_finite(value))


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


class _Stream:
    """A standard stream whose reader may leave, as ``head`` does, without ending a recording."""

    def __init__(self, stream: TextIO, essential: bool) -> None:
        self._stream = stream
        self._essential = essential

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> None:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            # Python flushes once more on exit, which would fail aloud.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            if self._essential and error.errno not in _READER_HAS_LEFT:
                raise OutputError(
                    f"The results could not be written: {error.strerror}. Send them elsewhere."
                ) from error
