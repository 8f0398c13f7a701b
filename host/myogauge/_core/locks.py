"""Keeps every other writer away from a file that is being written.

The lock is a transaction on an empty database beside the file. SQLite has the system hold it, on
Windows, macOS and Linux alike, so it ends with its process. A lock file that is left means nothing.
"""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from .errors import OutputError

_WAIT_S = 0.2  # Outlasts another program's check_unlocked.


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """``path`` has its links resolved."""
    lock = _lock_of(path)
    with closing(_acquire(lock, path)) as database:
        try:
            yield
        finally:
            if sys.platform == "win32":  # It removes no file that anyone has open.
                database.close()
            with suppress(OSError):
                lock.unlink()


def check_unlocked(path: Path) -> None:
    if os.path.exists(_lock_of(path)):
        with locked(path):
            pass


def _lock_of(path: Path) -> Path:
    return path.with_name(f".{path.name}-lock")


def _acquire(lock: Path, path: Path) -> sqlite3.Connection:
    while True:
        database = None
        try:
            database = sqlite3.connect(lock, timeout=_WAIT_S, check_same_thread=False)
            opened = lock.stat()
            database.execute("PRAGMA journal_mode = OFF")
            database.execute("BEGIN EXCLUSIVE")
            if os.path.samestat(opened, lock.stat()):
                return database
        except FileNotFoundError:
            pass  # Its last holder has just removed it.
        except sqlite3.Error as error:
            if database:
                database.close()
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise OutputError(
                    f"'{path}' is being written by another recording. "
                    "Stop that one, or choose another name."
                ) from None
            raise OutputError(
                f"'{path}' cannot be locked: {error}. Choose a folder that you may write to."
            ) from error
        if database:
            database.close()
