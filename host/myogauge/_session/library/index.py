"""A copy in SQLite of what the folder's small files say, so that lists open at once.

It is written after the folder, and compared with the folder at each opening. So a kill between
the two, a folder copied in, or a lost or damaged index costs only time.
"""

import json
import sqlite3
from collections.abc import Callable
from contextlib import closing
from typing import Any, TypeVar

from myogauge._core.errors import InputError, OutputError

from .folder import Folder, Place

Result = TypeVar("Result")
Entry = tuple[Place, dict[str, Any]]

_VERSION = 1
_LOCK_WAIT_S = 30
_TABLES = f"""
BEGIN IMMEDIATE;
DROP TABLE IF EXISTS entries;
CREATE TABLE entries (
    kind TEXT NOT NULL, person_id TEXT NOT NULL, id TEXT NOT NULL, utc TEXT,
    stamp TEXT NOT NULL, fields TEXT NOT NULL, PRIMARY KEY (kind, id, person_id)
);
CREATE INDEX by_person ON entries (kind, person_id, utc);
PRAGMA user_version = {_VERSION};
"""
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")
_IS_AT = "kind = :kind AND person_id = :person_id AND id = :id"


class Index:
    """Each call has its own connection, so any thread may make it.

    Attributes:
        warnings: Why each entry that the last comparison skipped could not be read.
    """

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._file = folder.root / "index.sqlite"
        self.warnings: list[str] = []
        self._run(self._catch_up)

    def rebuild(self) -> None:
        def anew(database: sqlite3.Connection) -> None:
            database.execute("DELETE FROM entries")
            self._catch_up(database)

        self._run(anew)

    def catch_up(self, person_id: str) -> None:
        """With what another program has done to one person's files."""
        self._run(lambda database: self._catch_up(database, person_id))

    def update(self, place: Place) -> None:
        self._run(lambda database: self._store(database, place))

    def remove(self, place: Place) -> None:
        which = "person_id = :person_id" if place.kind == "person" else _IS_AT
        self._run(
            lambda database: database.execute(f"DELETE FROM entries WHERE {which}", vars(place))
        )

    def entries(self, kind: str, limit: int | None = None, **equal: str) -> list[Entry]:
        """Newest first. ``equal`` may give the ``id`` or the ``person_id``."""
        conditions = " AND ".join(f"{column} = ?" for column in ("kind", *equal))
        query = f"SELECT person_id, id, fields FROM entries WHERE {conditions} ORDER BY utc DESC"
        values = (kind, *equal.values(), -1 if limit is None else max(int(limit), 0))
        rows = self._run(lambda database: database.execute(f"{query} LIMIT ?", values).fetchall())
        return [(Place(kind, *ids), json.loads(fields)) for *ids, fields in rows]

    def session_counts(self) -> dict[str, tuple[int, str]]:
        """By person: how many sessions, and when the latest started."""
        query = (
            "SELECT person_id, count(*), max(utc) FROM entries WHERE kind = 'session' GROUP BY 1"
        )
        rows = self._run(lambda database: database.execute(query).fetchall())
        return {person_id: (count, utc) for person_id, count, utc in rows}

    def _run(
        self, work: Callable[[sqlite3.Connection], Result], may_discard: bool = True
    ) -> Result:
        try:
            with (
                self._folder.plain_errors(),
                closing(sqlite3.connect(self._file, timeout=_LOCK_WAIT_S)) as database,
                database,
            ):
                # A deleted person's name must not linger in the file's free pages.
                database.execute("PRAGMA secure_delete = ON")
                if database.execute("PRAGMA user_version").fetchone() != (_VERSION,):
                    database.executescript(_TABLES)
                    self._catch_up(database)
                return work(database)
        except sqlite3.Error as error:
            if not (may_discard and getattr(error, "sqlite_errorname", "").startswith(_DAMAGE)):
                raise OutputError(
                    f"'{self._file}' cannot be used: {error}. Check that you may write there, "
                    "that the disk has room, and that no other program has it open."
                ) from error
        with self._folder.plain_errors():
            self._file.unlink(missing_ok=True)
        return self._run(work, may_discard=False)

    def _catch_up(self, database: sqlite3.Connection, person_id: str | None = None) -> None:
        query = "SELECT kind, person_id, id, stamp FROM entries WHERE person_id LIKE ?"
        rows = database.execute(query, (person_id or "%",))
        stamps, warnings = {Place(*row[:3]): row[3] for row in rows}, []
        for place in self._folder.places(person_id):
            try:
                if stamps.get(place) != self._folder.stamp(place):
                    self._store(database, place)
                stamps.pop(place, None)
            except InputError as error:
                warnings.append(str(error))
        database.executemany(f"DELETE FROM entries WHERE {_IS_AT}", map(vars, stamps))
        if not person_id:
            self.warnings = warnings

    def _store(self, database: sqlite3.Connection, place: Place) -> None:
        stamp, fields = self._folder.stamp(place), self._folder.read(place)
        row = (*vars(place).values(), fields.get("utc"), stamp, json.dumps(fields))
        database.execute("REPLACE INTO entries VALUES (?, ?, ?, ?, ?, ?)", row)
