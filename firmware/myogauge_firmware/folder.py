"""The firmware's folder in flash.

littlefs makes data permanent at a close, and renames in one step. So a file is appended to, or
written under another name and renamed when it is whole, and a power cut spoils nothing.
"""

import json
import os

from myogauge_shared.protocol import stored

from .refusal import RefusalError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO, Any

_NO_SPACE = 28


class Folder:
    """Whatever writes may raise OSError."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._prefix = path + "/"

    def names(self) -> list[str]:
        try:
            return os.listdir(self._path)
        except OSError:
            return []

    def open(self, name: str, mode: str) -> "IO[bytes]":
        return open(self._prefix + name, mode)

    def rename(self, old: str, new: str) -> None:
        os.rename(self._prefix + old, self._prefix + new)

    def remove(self, name: str) -> None:
        os.remove(self._prefix + name)

    def size_bytes(self, name: str) -> int:
        return os.stat(self._prefix + name)[6]

    def free_bytes(self) -> int:
        facts = os.statvfs(self._path)
        return facts[1] * facts[3]

    def load_fields(self, name: str) -> "tuple[dict[str, Any], str | None]":
        """The fields ({} if there is no such file), and why they cannot be used, if they cannot."""
        try:
            with self.open(name, "rb") as file:
                content = file.read(min(self.size_bytes(name), 2 * stored.MAX_ENTRY_BYTES))
        except OSError:
            return {}, "cannot be read" if name in self.names() else None
        if stored.is_newer(content, stored.FIELDS_SIGNATURE):
            return {}, "are from newer firmware"
        body = stored.entry_at(content, stored.HEAD_BYTES)
        if body is None or not content.startswith(stored.encode_head(stored.FIELDS_SIGNATURE)):
            return {}, "are damaged"
        return json.loads(body), None

    def save_fields(self, name: str, fields: "dict[str, Any]") -> None:
        self.create(name + ".new", stored.FIELDS_SIGNATURE, fields)
        self.rename(name + ".new", name)

    def create(self, name: str, signature: bytes, first_entry: "dict[str, Any]") -> None:
        try:
            os.stat(self._path)
        except OSError:
            os.mkdir(self._path)
        with self.open(name, "wb") as file:
            file.write(stored.encode_head(signature))
            file.write(stored.encode_entry(json.dumps(first_entry).encode()))


def refusal_for(error: OSError, what: str) -> RefusalError:
    if error.errno == _NO_SPACE:
        return full_refusal(what)
    return RefusalError(
        f"The wearable's flash failed (error {error.errno}), so it could not save {what}. "
        "Run 'myogauge collect', then restart the wearable."
    )


def full_refusal(what: str) -> RefusalError:
    return RefusalError(
        f"The wearable's flash is full, so it could not save {what}. "
        "Run 'myogauge collect' to make room."
    )
