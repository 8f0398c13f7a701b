"""What every part of the library stands on: the folder is changed first, and then its index."""

import os
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from myogauge._core.errors import InputError
from myogauge._core.files import PathLike

from .folder import Folder, Place, new_id
from .index import Entry, Index


class Store:
    def __init__(self, folder: PathLike | None = None) -> None:
        chosen = folder or os.environ.get("MYOGAUGE_LIBRARY")
        usual = user_data_path("myogauge", appauthor=False) / "library"
        self.folder = Path(os.path.abspath(chosen or usual))
        self._files = Folder(self.folder)
        self._index = Index(self._files)
        self._changing = threading.RLock()
        # Apart, since correcting takes long, and must not hold up a recording.
        self._correcting = threading.Lock()

    @property
    def warnings(self) -> list[str]:
        """Why any entry of the folder was skipped, and whether other users can read it."""
        return self._files.warnings + self._index.warnings

    def rebuild(self) -> None:
        """Make the index again from the folder. Opening the library mends it too.

        Raises:
            OutputError: The index cannot be written.

        Example:
            >>> library.rebuild()
        """
        self._index.rebuild()

    def _entry(self, kind: str, entry_id: str) -> Entry:
        if not (found := self._index.entries(kind, id=ascii(entry_id)[1:-1])):
            raise InputError(f"The library has no such {kind}. Choose one from its list.")
        return found[0]

    def _person_place(self, person_id: str) -> Place:
        return self._entry("person", person_id)[0]

    def _new_place(self, kind: str, person_id: str) -> Place:
        return Place(kind, self._person_place(person_id).id, new_id())

    def _add(self, place: Place, fields: Mapping[str, Any]) -> None:
        with self._files.draft(place) as draft:
            self._files.write(place, fields, draft)
        self._index.update(place)

    def _change(self, place: Place, changes: Mapping[str, Any]) -> None:
        with self._changing:
            old = self._files.read(place)
            if (new := {**old, **changes}) != old:
                self._files.write(place, new)
            self._index.update(place)

    def _delete(self, kind: str, entry_id: str) -> None:
        with self._changing:
            place, _ = self._entry(kind, entry_id)
            self._files.delete(place)
            self._index.remove(place)
