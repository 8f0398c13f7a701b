"""Long work, in a process of its own, where it cannot hold up or bring down a recording."""

import asyncio
import os
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack
from functools import cache
from importlib import import_module
from multiprocessing import Pipe
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from myogauge._core.errors import InputError
from myogauge._methods.analysis import Progress
from myogauge._session.library import Library
from myogauge._session.offline.workers import worker_pool

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_LOOK_EVERY_S = 0.1
_NICENESS = 5


class Worker:
    """Does one task at a time. A task's first arguments are the library and its ``progress``.

    Attributes:
        work: The ``title`` of the task under way, and the fraction ``done`` if that is known.
    """

    def __init__(self, folder: Path) -> None:
        self.work: dict[str, Any] | None = None
        self._folder = folder
        self._turn = asyncio.Lock()
        self._stack = ExitStack()
        self._is_closed = False
        self._start()

    async def run(
        self,
        title: str,
        task: Callable[Concatenate[Library, Progress, Arguments], Result],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Result:
        async with self._turn:
            if self._is_closed:
                raise InputError("Myogauge is closing. Start it again.")
            listening, telling = Pipe(duplex=False)
            self.work = {"title": title, "done": None}
            try:
                call = (self._folder, telling, task, arguments, keywords)
                future = asyncio.wrap_future(self._pool.submit(_call, *call))
                while not (await asyncio.wait([future], timeout=_LOOK_EVERY_S))[0]:
                    while listening.poll():
                        self.work = {"title": title, "done": listening.recv()}
                result: Result = future.result()
            except BrokenExecutor:
                self._stack.close()
                if not self._is_closed:
                    self._start()
                raise InputError(
                    f"{title} was cut off, perhaps for lack of memory. Try again."
                ) from None
            finally:
                self.work = None
                listening.close()
                telling.close()
            return result

    def close(self) -> None:
        self._is_closed = True
        self._stack.close()

    def _start(self) -> None:
        self._pool = self._stack.enter_context(worker_pool(1))
        self._pool.submit(_prepare, self._folder)


_library = cache(Library)


def _prepare(folder: Path) -> None:
    """While the user is still looking at the first page."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    _library(folder)
    import_module("myogauge._views.report")


def _call(folder: Path, telling: Any, task: Any, arguments: Any, keywords: Any) -> Any:
    with telling:
        return task(_library(folder), telling.send, *arguments, **keywords)
