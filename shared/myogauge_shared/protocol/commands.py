"""What the host asks of the wearable. Each command gets one ``Reply``, and may be sent again."""

import json
import struct

from ..settings import Settings
from .framing import Decoder, encode_frame

HELLO = 0x10
START = 0x11  # Argument: see encode_start.
STOP = 0x12
MARK = 0x13  # Argument: UTF-8 text.
ACKNOWLEDGE = 0x14  # Argument: the number of the last message that the host has stored.
RESEND = 0x15  # Argument: the number of the last message that the host has received in order.

MAX_MARKER_BYTES = 500
_MAX_COMMAND_BYTES = 1024
_HEAD = "<II"
_HEAD_BYTES = 8

# Control characters are escaped as in PPP. Ctrl-C then still reaches MicroPython's prompt, which
# mpremote relies on, and a board that sits at that prompt is never sent an Enter.
_ESCAPE = 0x7D
_FLIP = 0x20


class Command:
    """``session`` is a host's random name for itself, and ``number`` counts its commands."""

    def __init__(self, kind: int, session: int, number: int, argument: bytes = b"") -> None:
        self.kind = kind
        self.session = session
        self.number = number
        self.argument = argument

    def to_wire(self) -> bytes:
        payload = struct.pack(_HEAD, self.session, self.number) + self.argument
        wire = bytearray()
        for byte in encode_frame(self.kind, payload):
            if byte < _FLIP or byte == _ESCAPE:
                wire.append(_ESCAPE)
                byte ^= _FLIP
            wire.append(byte)
        return bytes(wire)


class CommandDecoder:
    """The inverse of ``Command.to_wire``, for a stream that may be split or damaged."""

    def __init__(self) -> None:
        self.frames = Decoder(_MAX_COMMAND_BYTES)
        self._escaped = False

    def feed(self, received: bytes | memoryview) -> list[Command]:
        plain = bytearray()
        for byte in received:
            if byte != _ESCAPE:
                # No escaped byte is above ASCII, so a stray escape cannot spoil a sync word.
                plain.append(byte ^ _FLIP if self._escaped and byte < 0x80 else byte)
            self._escaped = byte == _ESCAPE
        commands = []
        for kind, payload in self.frames.feed(bytes(plain)):
            if len(payload) >= _HEAD_BYTES:
                session, number = struct.unpack_from(_HEAD, payload)
                commands.append(Command(kind, session, number, payload[_HEAD_BYTES:]))
        return commands


def encode_start(settings: Settings, raw: bool) -> bytes:
    return json.dumps({"settings": settings.to_dict(), "raw": raw}).encode()


def decode_start(argument: bytes) -> tuple[Settings, bool]:
    fields = json.loads(argument)
    return Settings.from_dict(fields["settings"]), bool(fields["raw"])


def encode_number(number: int) -> bytes:
    return struct.pack("<I", number)


def decode_number(argument: bytes) -> int:
    return int(struct.unpack_from("<I", argument)[0])
