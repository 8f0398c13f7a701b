"""The key that a host must hold: given over USB, and kept in flash."""

import os

from myogauge_shared.protocol import radio

from ..refusal import RefusalError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_shared.protocol.commands import Command

    from ..interfaces import Link

_FORMAT = "myogauge-key 1 "


class Pairing:
    """The service behind ``myogauge pair``. ``name`` is None if the radio did not start."""

    kinds: tuple[int, ...] = (radio.RADIO_NAME, radio.PAIR)

    def __init__(self, name: str | None, folder: str = "myogauge") -> None:
        self._name = name
        self._folder = folder
        self._path = folder + "/key"
        self.key = self._load()

    def obey(self, command: "Command", link: "Link") -> str:
        if self._name is None:
            raise RefusalError(
                "The wearable's radio did not start. Restart it, and check that its "
                "MicroPython is the one for the Pico 2 W."
            )
        if command.kind == radio.PAIR:
            if not link.is_wired:
                raise RefusalError("Pairing needs the USB cable. Plug the wearable in.")
            if len(command.argument) != radio.KEY_BYTES:
                raise RefusalError(f"A key has {radio.KEY_BYTES} bytes. Upgrade Myogauge.")
            self._save(command.argument)
            self.key = command.argument
        return self._name

    def _load(self) -> bytes | None:
        try:
            with open(self._path) as file:
                line = file.read(128)
            key = bytes.fromhex(line[len(_FORMAT) :].strip())
        except (OSError, ValueError):
            return None
        return key if line.startswith(_FORMAT) and len(key) == radio.KEY_BYTES else None

    def _save(self, key: bytes) -> None:
        try:
            os.mkdir(self._folder)
        except OSError:
            pass  # It exists, or the write below says what is wrong.
        try:
            with open(self._path + ".new", "w") as file:
                file.write(_FORMAT + key.hex() + "\n")
            os.rename(self._path + ".new", self._path)  # Atomic, even across a power cut.
        except OSError:
            raise RefusalError(
                "The wearable could not store the key. Free its flash with 'myogauge collect', "
                "then pair again."
            )
