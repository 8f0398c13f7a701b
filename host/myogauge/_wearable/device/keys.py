"""The keys of paired wearables: a file for each, which only its owner can read."""

import json
import os
import re
import secrets
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from myogauge._core.errors import DeviceError, OutputError
from myogauge._core.files import config_folder
from myogauge_shared.protocol import radio

PAIR_REMEDY = "Plug the wearable in by USB and run 'myogauge pair'."

_FORMAT_VERSION = 2
_NAME = re.compile(radio.NAME_PREFIX + "[0-9A-F]{4}")


@dataclass(frozen=True)
class Key:
    """A pairing. Its secret opens one version of the link, and never another."""

    secret: bytes = field(repr=False)
    link_version: int = radio.ENCRYPTED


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

    def keys_of(self, name: str) -> list[Key]:
        """None if it is not paired, and more than one after a pairing that was cut short."""
        from myogauge._wearable.schemas import KeyFile, KeyFile1, Versioned

        path = self._path(name)
        try:
            fields = json.loads(path.read_bytes())
            version = Versioned.checked(fields)["version"]
            if version > _FORMAT_VERSION:
                raise DeviceError(f"'{path}' is from a newer Myogauge. Upgrade this one.")
            if version == 1:
                return [Key(bytes.fromhex(k), radio.OPEN) for k in KeyFile1.checked(fields)["keys"]]
            entries = KeyFile.checked(fields)["keys"]
            return [Key(bytes.fromhex(k["secret"]), k["link_version"]) for k in entries]
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise DeviceError(
                f"'{path}' cannot be read: {error.strerror}. {PAIR_REMEDY}"
            ) from error
        except (ValueError, RecursionError) as error:
            raise DeviceError(f"The key file '{path}' is damaged. {PAIR_REMEDY}") from error

    def save(self, name: str, keys: Sequence[Key]) -> None:
        """Replace the wearable's file, all at once or not at all."""
        path = self._path(name)
        entries = [{"secret": key.secret.hex(), "link_version": key.link_version} for key in keys]
        text = json.dumps({"version": _FORMAT_VERSION, "keys": entries})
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
    name = _name_if_it_can_encrypt(request)
    key = Key(secrets.token_bytes(radio.KEY_BYTES))
    try:
        earlier = store.keys_of(name)
    except DeviceError:
        earlier = []  # Pairing is the remedy for a file that cannot be used.
    store.save(name, [key, *earlier])
    request(radio.PAIR, key.secret)
    store.save(name, [key])
    return name


def _name_if_it_can_encrypt(request: Callable[[int, bytes], str]) -> str:
    try:
        return request(radio.PAIR, b"")
    except DeviceError as error:
        if "does not know command" not in str(error):
            raise
        request(radio.RADIO_NAME, b"")  # A wearable with no radio refuses this too.
        raise DeviceError(
            "The wearable's firmware is too old to encrypt Bluetooth, so it was not paired. "
            "Run 'myogauge install', then pair again. An earlier pairing still works."
        ) from error
