"""What the wearable keeps in flash: its settings, and sets that no host has stored yet.

littlefs makes data permanent at a flush or a close, and renames in one step. So a file is written
under another name and renamed when it is whole, and a power cut spoils nothing that was there.
"""

import json
import os
from binascii import b2a_base64

from myogauge_shared.protocol import stored

from .refusal import RefusalError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

    from myogauge_shared.protocol.commands import Command

    from .interfaces import Link

_SETTINGS = "settings"
_COUNTER = "counter"
_FINISHED = ".set"
_UNFINISHED = ".part"

# One block of flash. Flushing more often would erase the same block again and again.
_FLUSH_BYTES = 4096
_SETS_PER_REPLY = 20
_NO_SPACE = 28


class Storage:
    """The files in ``folder``, and the service that hands sets to a host.

    A flash write holds up interrupts, so nothing here may be called while sampling.
    """

    kinds: tuple[int, ...] = (stored.LIST_SETS, stored.READ_SET, stored.ERASE_SET)

    def __init__(self, folder: str = "myogauge") -> None:
        self._folder = folder

    def load_settings(self) -> "tuple[dict[str, Any], str | None]":
        """What was last saved ({} if nothing was), and a warning if that cannot be used."""
        fields, fault = self._load(_SETTINGS)
        return fields, fault and (
            f"The wearable's saved settings {fault}, so its button uses the defaults. "
            "Record once from a computer to set them again."
        )

    def save_settings(self, fields: "dict[str, Any]") -> None:
        """Raises RefusalError if the flash cannot be written. The old settings then remain."""
        # As they would be read back: a tuple returns as a list.
        if self._load(_SETTINGS) != (json.loads(json.dumps(fields)), None):
            try:
                self._save(_SETTINGS, fields)
            except OSError as error:
                raise _refusal(error, "its settings")

    def save_set(
        self, description: "dict[str, Any]", records: "Iterable[bytes]"
    ) -> "Iterator[None]":
        """Yields after each write to flash. If it is cut short, the records so far are kept.

        Raises:
            RefusalError: The flash is full or faulty.
        """
        try:
            number = self._take_number()
            yield
            unfinished = self._path(f"{number}{_UNFINISHED}")
            with open(unfinished, "wb") as file:
                file.write(stored.encode_head(stored.SET_SIGNATURE))
                unflushed = file.write(stored.encode_entry(json.dumps(description).encode()))
                for record in records:
                    unflushed += file.write(stored.encode_entry(record))
                    if unflushed >= _FLUSH_BYTES:
                        file.flush()
                        unflushed = 0
                        yield
            yield
            os.rename(unfinished, self._path(f"{number}{_FINISHED}"))
        except OSError as error:
            raise _refusal(error, "all of the latest set")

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
        return json.dumps([[n, self._size(sets[n]), sets[n].endswith(_FINISHED)] for n in numbers])

    def _read(self, number: int, offset: int, count: int) -> str:
        name = self._sets().get(number)
        if name is None:
            raise RefusalError(f"The wearable no longer holds set {number}. Collect again.")
        try:
            with open(self._path(name), "rb") as file:
                file.seek(offset)
                return b2a_base64(file.read(min(count, stored.MAX_READ_BYTES))).decode().strip()
        except OSError:
            return ""  # The host salvages what lies around a bad block.

    def _erase(self, number: int, size: int) -> None:
        name = self._sets().get(number)
        if name is None:
            return
        if self._size(name) != size:
            raise RefusalError(f"Set {number} is not the one that was fetched. Collect again.")
        os.remove(self._path(name))

    def _sets(self) -> dict[int, str]:
        """File names by set number."""
        sets = {}
        for name in self._names():
            stem = name.split(".")[0]
            if stem.isdigit() and name[len(stem) :] in (_FINISHED, _UNFINISHED):
                sets[int(stem)] = name
        return sets

    def _names(self) -> list[str]:
        try:
            return os.listdir(self._folder)
        except OSError:
            return []

    def _take_number(self) -> int:
        """The counter outlives erased sets, and the sets outlive a damaged counter."""
        last: int = self._load(_COUNTER)[0].get("last_set", 0)
        number = max([last] + list(self._sets())) + 1
        self._save(_COUNTER, {"last_set": number})
        return number

    def _load(self, name: str) -> "tuple[dict[str, Any], str | None]":
        try:
            with open(self._path(name), "rb") as file:
                content = file.read(min(self._size(name), 2 * stored.MAX_ENTRY_BYTES))
        except OSError:
            return {}, "cannot be read" if name in self._names() else None
        if stored.is_newer(content, stored.FIELDS_SIGNATURE):
            return {}, "are from newer firmware"
        body = stored.entry_at(content, stored.HEAD_BYTES)
        if body is None or not content.startswith(stored.encode_head(stored.FIELDS_SIGNATURE)):
            return {}, "are damaged"
        return json.loads(body), None

    def _save(self, name: str, fields: "dict[str, Any]") -> None:
        try:
            os.stat(self._folder)
        except OSError:
            os.mkdir(self._folder)
        draft = self._path(name + ".new")
        with open(draft, "wb") as file:
            file.write(stored.encode_head(stored.FIELDS_SIGNATURE))
            file.write(stored.encode_entry(json.dumps(fields).encode()))
        os.rename(draft, self._path(name))

    def _size(self, name: str) -> int:
        return os.stat(self._path(name))[6]

    def _path(self, name: str) -> str:
        return self._folder + "/" + name


def _refusal(error: OSError, what: str) -> RefusalError:
    if error.errno == _NO_SPACE:
        return RefusalError(
            f"The wearable's flash is full, so it could not save {what}. "
            "Run 'myogauge collect' to make room."
        )
    return RefusalError(
        f"The wearable's flash failed (error {error.errno}), so it could not save {what}. "
        "Run 'myogauge collect', then restart the wearable."
    )
