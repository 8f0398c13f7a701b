"""What the wearable keeps in flash: its settings, and sets that no host has stored yet."""

import json
from binascii import b2a_base64

from myogauge_shared.protocol import stored

from .folder import Folder, full_refusal, refusal_for
from .new_set import COUNTER, FINISHED, MARGIN_BYTES, SEGMENT_DRAFT, UNFINISHED, NewSet
from .refusal import RefusalError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from myogauge_shared.protocol.commands import Command

    from .interfaces import Link

_SETTINGS = "settings"
_SETS_PER_REPLY = 20


class Storage:
    """The files in ``folder``, and the service that hands sets to a host."""

    kinds: tuple[int, ...] = (stored.LIST_SETS, stored.READ_SET, stored.ERASE_SET)

    def __init__(self, folder: str = "myogauge") -> None:
        self._folder = Folder(folder)
        self._being_read: tuple[int, list[tuple[str, int]]] = (0, [])

    def load_settings(self) -> "tuple[dict[str, Any], str | None]":
        """What was last saved ({} if nothing was), and a warning if that cannot be used."""
        fields, fault = self._folder.load_fields(_SETTINGS)
        return fields, fault and (
            f"The wearable's saved settings {fault}, so its button uses the defaults. "
            "Record once from a computer to set them again."
        )

    def save_settings(self, fields: "dict[str, Any]") -> None:
        """Raises RefusalError if the flash cannot be written. The old settings then remain."""
        # As they would be read back: a tuple returns as a list.
        if self._folder.load_fields(_SETTINGS) != (json.loads(json.dumps(fields)), None):
            try:
                self._folder.save_fields(_SETTINGS, fields)
            except OSError as error:
                raise refusal_for(error, "its settings")

    def begin_set(self, description: "dict[str, Any]", keeps_numbers: bool) -> NewSet:
        """Raises RefusalError if the flash is full or faulty."""
        try:
            self._remove_leftovers()
            # The counter outlives erased sets, and the sets outlive a damaged counter.
            last: int = self._folder.load_fields(COUNTER)[0].get("last_set", 0)
            number = max([last] + list(self._sets())) + 1
            new_set = NewSet(self._folder, number, description, keeps_numbers)
            if new_set.free_bytes() < MARGIN_BYTES:
                raise full_refusal("a new set")
        except OSError as error:
            raise refusal_for(error, "a new set")
        return new_set

    def set_count(self) -> int:
        return len(self._sets())

    def obey(self, command: "Command", link: "Link") -> str:
        if command.kind == stored.LIST_SETS:
            return self._list(*stored.decode_numbers(command.argument, 1))
        if command.kind == stored.READ_SET:
            return self._read(*stored.decode_numbers(command.argument, 3))
        self._erase(*stored.decode_numbers(command.argument, 2))
        return ""

    def _list(self, after: int) -> str:
        sets = self._sets()
        numbers = sorted(number for number in sets if number > after)[:_SETS_PER_REPLY]
        return json.dumps([[n, self._set_bytes(n), sets[n].endswith(FINISHED)] for n in numbers])

    def _read(self, number: int, offset: int, count: int) -> str:
        """As if the set's files were one."""
        if self._being_read[0] != number or not offset:
            self._being_read = (number, self._files_of(number))
        if not self._being_read[1]:
            raise RefusalError(f"The wearable no longer holds set {number}. Collect again.")
        content, count = b"", min(count, stored.MAX_READ_BYTES)
        try:
            for name, size in self._being_read[1]:
                if offset < size and len(content) < count:
                    with self._folder.open(name, "rb") as file:
                        file.seek(offset)
                        content += file.read(count - len(content))
                offset = max(offset - size, 0)
        except OSError:
            return ""  # The host salvages what lies around a bad block.
        return b2a_base64(content).decode().strip()

    def _erase(self, number: int, size: int) -> None:
        name = self._sets().get(number)
        if name is None:
            return
        if self._set_bytes(number) != size:
            raise RefusalError(f"Set {number} is not the one that was fetched. Collect again.")
        self._being_read = (0, [])
        self._folder.remove(name)
        self._remove_leftovers()

    def _remove_leftovers(self) -> None:
        """Segments whose set has gone, and the draft of one."""
        sets = self._sets()
        for name in self._folder.names():
            number, _, place = name.partition(".")
            is_orphan = number.isdigit() and place.isdigit() and int(number) not in sets
            if is_orphan or name == SEGMENT_DRAFT:
                self._folder.remove(name)

    def _set_bytes(self, number: int) -> int:
        return sum(size for _, size in self._files_of(number))

    def _files_of(self, number: int) -> list[tuple[str, int]]:
        """The names and sizes of a set's first file and of its segments."""
        present = self._folder.names()
        names = [f"{number}{end}" for end in (FINISHED, UNFINISHED)]
        names = [name for name in names if name in present][:1]
        while names and f"{number}.{len(names) - 1}" in present:
            names.append(f"{number}.{len(names) - 1}")
        return [(name, self._folder.size_bytes(name)) for name in names]

    def _sets(self) -> dict[int, str]:
        """The name of each set's first file, by its number."""
        sets = {}
        for name in self._folder.names():
            stem = name.split(".")[0]
            if stem.isdigit() and name[len(stem) :] in (FINISHED, UNFINISHED):
                sets[int(stem)] = name
        return sets
