"""The key that a host must hold: given over USB, and kept in flash."""

import os

from myogauge_shared.protocol import radio

from ..refusal import RefusalError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from myogauge_shared.protocol.commands import Command

    from ..interfaces import Link
    from .peer import Peer

_FORMAT = "myogauge-key"  # Its version is that of the link which the key opens.


class Pairing:
    """The service behind ``myogauge pair``. ``name`` is None if the radio did not start.

    Attributes:
        peer_type: The one kind of link that ``key`` opens, once there is a key.
    """

    kinds: tuple[int, ...] = (radio.RADIO_NAME, radio.PAIR_OPEN, radio.PAIR)
    peer_type: "type[Peer]"

    def __init__(self, name: str | None, folder: str = "myogauge") -> None:
        self._name = name
        self._folder = folder
        self._path = folder + "/key"
        self.key: bytes | None = None
        self._load()

    def obey(self, command: "Command", link: "Link") -> str:
        if self._name is None:
            raise RefusalError(
                "The wearable's radio did not start. Restart it, and check that its "
                "MicroPython is the one for the Pico 2 W."
            )
        if command.kind != radio.RADIO_NAME:
            if not link.is_wired:
                raise RefusalError("Pairing needs the USB cable. Plug the wearable in.")
            if command.kind == radio.PAIR_OPEN:
                self._pair(radio.OPEN, command.argument)
            elif command.argument:
                self._pair(radio.ENCRYPTED, command.argument)
        return self._name

    def _pair(self, link_version: int, key: bytes) -> None:
        if len(key) != radio.KEY_BYTES:
            raise RefusalError(f"A key has {radio.KEY_BYTES} bytes. Upgrade Myogauge.")
        peer_type = _peer_type(link_version)
        self._save(link_version, key)
        self.peer_type, self.key = peer_type, key

    def _load(self) -> None:
        try:
            with open(self._path) as file:
                name, version, digits = file.read(128).split()
            link_version, key = int(version), bytes.fromhex(digits)
        except (OSError, ValueError):
            return
        if name == _FORMAT and link_version in radio.LINK_VERSIONS and len(key) == radio.KEY_BYTES:
            self.peer_type, self.key = _peer_type(link_version), key

    def _save(self, link_version: int, key: bytes) -> None:
        try:
            os.mkdir(self._folder)
        except OSError:
            pass  # It exists, or the write below says what is wrong.
        try:
            with open(self._path + ".new", "w") as file:
                file.write(f"{_FORMAT} {link_version} {key.hex()}\n")
            os.rename(self._path + ".new", self._path)  # Atomic, even across a power cut.
        except OSError:
            raise RefusalError(
                "The wearable could not store the key. Free its flash with 'myogauge collect', "
                "then pair again."
            )


def _peer_type(link_version: int) -> "type[Peer]":
    """The heap holds the code of one link alone, and of neither while there is no key."""
    if link_version == radio.OPEN:
        from .open_peer import OpenPeer

        return OpenPeer
    from .encrypted_peer import EncryptedPeer

    return EncryptedPeer
