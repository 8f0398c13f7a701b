"""Processes that share a study's work, and never outlive it."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.connection import wait
from typing import Any

_MOST_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more there.


@contextmanager
def worker_pool(count: int) -> Iterator[Executor]:
    """Each worker watches a pipe, which closes when this is left or this process is killed."""
    context = multiprocessing.get_context("spawn")
    count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
    watched, held = context.Pipe(duplex=False)
    with ProcessPoolExecutor(count, context, _watch, (watched,)) as pool, watched, held:
        yield pool


def _watch(pipe: Any) -> None:
    def end_with_the_pipe() -> None:
        wait([pipe])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C.
    threading.Thread(target=end_with_the_pipe, daemon=True).start()
