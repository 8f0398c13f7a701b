"""The keys of paired wearables: a file for each, which only its owner can read."""

import json
import os
import re
import secrets
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from myogauge._core.errors import DeviceError, OutputError
from myogauge._core.files import config_folder
from myogauge_shared.protocol import radio

_FORMAT_VERSION = 1
_NAME = re.compile(radio.NAME_PREFIX + "[0-9A-F]{4}")


def is_wearable_name(name: str) -> bool:
    """Names come from outside, and go into paths and onto the terminal."""
    return _NAME.fullmatch(name) is not None


class KeyStore:
    """By default in the user's configuration folder, or in MYOGAUGE_CONFIG_DIR."""

    def __init__(self, folder: Path | None = None) -> None:
        self._folder = (folder or config_folder()) / "keys"

    def names(self) -> list[str]:
        stems = (path.stem for path in self._folder.glob("*.json"))
        return sorted(filter(is_wearable_name, stems))

    def keys_of(self, name: str) -> list[bytes]:
        """None if it is not paired, and more than one after a pairing that was cut short."""
        path = self._path(name)
        remedy = "Plug the wearable in and run 'myogauge pair'."
        try:
            fields = json.loads(path.read_bytes())
            if fields["version"] > _FORMAT_VERSION:
                raise DeviceError(f"'{path}' is from a newer Myogauge. Upgrade this one.")
            return [bytes.fromhex(key) for key in fields["keys"]]
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise DeviceError(f"'{path}' cannot be read: {error.strerror}. {remedy}") from error
        except (ValueError, LookupError, TypeError) as error:
            raise DeviceError(f"The key file '{path}' is damaged. {remedy}") from error

    def save(self, name: str, keys: Sequence[bytes]) -> None:
        """Replace the wearable's file, all at once or not at all."""
        path = self._path(name)
        text = json.dumps({"version": _FORMAT_VERSION, "keys": [key.hex() for key in keys]})
        draft = None
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            descriptor, draft = tempfile.mkstemp(dir=self._folder)  # Owner-only from the start.
            with open(descriptor, "w") as file:
                file.write(text + "\n")
                file.flush()
                os.fsync(descriptor)
            os.replace(draft, path)
        except OSError as error:
            if draft:
                with suppress(OSError):
                    os.remove(draft)
            raise OutputError(
                f"The key cannot be stored in '{self._folder}': {error.strerror}. "
                "Mend that, or set MYOGAUGE_CONFIG_DIR to another folder."
            ) from error

    def _path(self, name: str) -> Path:
        if not is_wearable_name(name):
            raise DeviceError(
                f"{name!r} is not a wearable's name. Install the firmware of this Myogauge."
            )
        return self._folder / f"{name}.json"


def pair(request: Callable[[int, bytes], str], store: KeyStore) -> str:
    """Give a wearable a new key through its ``request`` method, and return its name.

    Until the wearable confirms the new key the store holds the old one too, so whichever the
    wearable has after a failure still works.
    """
    name = request(radio.RADIO_NAME, b"")
    key = secrets.token_bytes(radio.KEY_BYTES)
    try:
        earlier = store.keys_of(name)
    except DeviceError:
        earlier = []  # Pairing is the remedy for a file that cannot be used.
    store.save(name, [key, *earlier])
    request(radio.PAIR, key)
    store.save(name, [key])
    return name
