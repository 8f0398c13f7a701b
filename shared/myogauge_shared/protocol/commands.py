"""What the host asks of the wearable. Each command gets one ``Reply``, and may be sent again.

The payload is a random session id (u32), a command number (u32) and an argument. In a command's
frame each byte below 20, and 7D itself, travels as 7D and the byte XOR 20, which leaves Ctrl-C to
mpremote. Only the session that started a recording can steer it.

    10  hello        The reply is an ``Identity``, as JSON
    11  start        A ``Start``, as up to 7,000 bytes of JSON. The reply is a ``Plan``. Another
                     host's recording is first ended and saved to flash
    12  stop
    13  mark         Up to 500 bytes of UTF-8. Ignored once the recording has ended
    14  acknowledge  The last message number that the host has stored (u32)
    15  resend       The last message number that the host has received in order (u32)
"""

import json
import struct
import sys

from ..settings import Input, Settings, SettingsError, check_front_end
from .framing import Decoder, encode_frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

HELLO = 0x10  # Reply: reports.Identity.
START = 0x11  # Argument: see Start. Reply: reports.Plan.
STOP = 0x12
MARK = 0x13  # Argument: UTF-8 text.
ACKNOWLEDGE = 0x14  # Argument: the number of the last message that the host has stored.
RESEND = 0x15  # Argument: the number of the last message that the host has received in order.

# About where an uncalibrated index stands at the end of a hold to exhaustion.
DEFAULT_ALERT_FATIGUE = 0.1
CALIBRATED_ALERT_FATIGUE = 0.8
DEFAULT_ALERT_LEVEL = 0.7  # Nine in ten sets and holds to failure get so far.
MAX_MARKER_BYTES = 500
MAX_START_BYTES = 7000  # A profile of about a dozen muscles.
_MAX_COMMAND_BYTES = 7168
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


class Start:
    """How to record.

    Attributes:
        raw: Whether to send samples as well as summaries.
        channels: The names of the EMG inputs to use, or None for all.
        alert_level: The level of a set or hold at which the wearable signals.
        alert_fatigue: The fatigue index at which it signals, if ``alert_level`` is None.
        prescription: Limits by the names in ``prescription.LIMITS``. They replace both alerts.
        test_signal: Whether to record the front end's own test signal instead of the electrodes.
        remember: Whether sets started with the button should be recorded this way from now on.
    """

    def __init__(
        self,
        settings: Settings,
        raw: bool = True,
        channels: list[str] | None = None,
        alert_fatigue: float = DEFAULT_ALERT_FATIGUE,
        test_signal: bool = False,
        remember: bool = False,
        alert_level: float | None = DEFAULT_ALERT_LEVEL,
        prescription: dict[str, float] | None = None,
    ) -> None:
        self.settings = settings
        self.raw = raw
        self.channels = channels
        self.alert_fatigue = float(alert_fatigue)
        self.alert_level = None if alert_level is None else float(alert_level)
        self.prescription = prescription and {k: float(v) for k, v in prescription.items()}
        self.test_signal = test_signal
        self.remember = remember

    def pick(self, inputs: list[Input]) -> list[int]:
        """The places of ``channels`` among ``inputs``."""
        names = [source.name for source in inputs]
        for name in self.channels or ():
            if name not in names:
                raise SettingsError(
                    f"The wearable has no channel '{name}'. Choose from: {', '.join(names)}."
                )
        return [names.index(name) for name in self.channels or names]

    def check(self, rate_hz: float, inputs: list[Input], sensors: list[Input]) -> None:
        picks, profile = self.pick(inputs), self.settings.profile
        check_front_end(self.settings, rate_hz, len(picks))
        if profile:
            for k in picks:
                profile.calibration_of(inputs[k])
            forces = [sensor for sensor in sensors if sensor.kind == "force"]
            profile.check_force(forces[0] if forces else None, self.settings.load)

    def to_stored(self) -> "dict[str, Any]":
        """The part that outlives this recording."""
        return {
            "settings": self.settings.to_dict(),
            "channels": self.channels,
            "alert_fatigue": self.alert_fatigue,
            "alert_level": self.alert_level,
            "prescription": self.prescription,
        }

    def encode(self) -> bytes:
        fields = self.to_stored()
        fields.update(raw=self.raw, test_signal=self.test_signal, remember=self.remember)
        if sys.implementation.name == "micropython":
            return json.dumps(fields).encode()
        # MicroPython's JSON reader does not join escaped surrogate pairs.
        return json.dumps(fields, ensure_ascii=False).encode(errors="replace")

    @classmethod
    def from_dict(cls, fields: "dict[str, Any]") -> "Start":
        alert_fatigue = fields.get("alert_fatigue", DEFAULT_ALERT_FATIGUE)
        # Earlier hosts state an index always, even where nobody chose one.
        alert_level = DEFAULT_ALERT_LEVEL if alert_fatigue == DEFAULT_ALERT_FATIGUE else None
        return cls(
            Settings.from_dict(fields.get("settings", {})),
            fields.get("raw", False),
            fields.get("channels"),
            alert_fatigue,
            fields.get("test_signal", False),
            fields.get("remember", False),
            fields.get("alert_level", alert_level),
            fields.get("prescription"),
        )

    @classmethod
    def decode(cls, argument: bytes) -> "Start":
        return cls.from_dict(json.loads(argument))


def encode_number(number: int) -> bytes:
    return struct.pack("<I", number)


def decode_number(argument: bytes) -> int:
    return int(struct.unpack_from("<I", argument)[0])
