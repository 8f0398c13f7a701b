"""What the wearable sends once only: replies, its status and raw samples."""

import json
import struct

from ..settings import Input
from .framing import CRC_BYTES, HEADER_BYTES, seal

REPLY = 0x20
STATUS = 0x21
RAW = 0x22

# Raw encodings. INT32: every count of the first channel, then of the second, and so on.
INT32 = 0
COUNT_BYTES = 4
# No ADC gives this count, an interrupt handler can write it, and float32 holds it exactly.
MISSING_COUNT = -(1 << 29)
MAX_SAMPLE_INDEX = 0xFFFFFFFF

_REPLY_HEAD = "<IIB"
_STATUS = "<IIII"
_RAW_HEAD = "<IHHBB"
STATUS_BYTES = struct.calcsize(_STATUS)
_RAW_HEAD_BYTES = struct.calcsize(_RAW_HEAD)


class Reply:
    """The answer to a command. If it was refused, ``text`` says why."""

    def __init__(self, session: int, number: int, accepted: bool, text: str = "") -> None:
        self.session = session
        self.number = number
        self.accepted = accepted
        self.text = text

    def encode(self) -> bytes:
        head = struct.pack(_REPLY_HEAD, self.session, self.number, self.accepted)
        return head + self.text.encode()

    @classmethod
    def decode(cls, payload: bytes) -> "Reply":
        session, number, accepted = struct.unpack_from(_REPLY_HEAD, payload)
        text = payload[struct.calcsize(_REPLY_HEAD) :].decode()
        return cls(session, number, bool(accepted), text)


class Identity:
    """The text of the reply to hello. ``problem`` is what the boot self-test found, if anything."""

    def __init__(
        self,
        runtime: str,
        firmware_version: str,
        board: str,
        rate_hz: float,
        inputs: list[Input],
        problem: str | None = None,
    ) -> None:
        self.runtime = runtime
        self.firmware_version = firmware_version
        self.board = board
        self.rate_hz = rate_hz
        self.inputs = inputs
        self.problem = problem

    def to_json(self) -> str:
        return json.dumps(
            {
                "runtime": self.runtime,
                "firmware_version": self.firmware_version,
                "board": self.board,
                "rate_hz": self.rate_hz,
                "inputs": [source.to_dict() for source in self.inputs],
                "problem": self.problem,
            }
        )

    @classmethod
    def from_json(cls, text: str) -> "Identity":
        fields = json.loads(text)
        return cls(
            fields["runtime"],
            fields["firmware_version"],
            fields["board"],
            float(fields["rate_hz"]),
            [Input.from_dict(source) for source in fields["inputs"]],
            fields["problem"],
        )


class Status:
    """A recording so far.

    ``sample_count`` samples were due in ``elapsed_ms`` of the processor's clock. Of these,
    ``lost_samples`` are missing on some channel, ``overrun_samples`` of them from a full ring.
    """

    def __init__(
        self, sample_count: int, elapsed_ms: int, lost_samples: int, overrun_samples: int
    ) -> None:
        self.sample_count = sample_count
        self.elapsed_ms = elapsed_ms
        self.lost_samples = lost_samples
        self.overrun_samples = overrun_samples

    def encode(self) -> bytes:
        return struct.pack(
            _STATUS, self.sample_count, self.elapsed_ms, self.lost_samples, self.overrun_samples
        )

    @classmethod
    def decode(cls, payload: bytes) -> "Status":
        return cls(*struct.unpack_from(_STATUS, payload))


class RawBlock:
    """Consecutive samples of every channel. ``lead_off`` has a bit for each channel."""

    def __init__(
        self,
        first_index: int,
        sample_count: int,
        lead_off: int,
        channel_count: int,
        encoding: int,
        counts: bytes,
    ) -> None:
        self.first_index = first_index
        self.sample_count = sample_count
        self.lead_off = lead_off
        self.channel_count = channel_count
        self.encoding = encoding
        self.counts = counts

    @classmethod
    def decode(cls, payload: bytes) -> "RawBlock":
        index, samples, lead_off, channels, encoding = struct.unpack_from(_RAW_HEAD, payload)
        return cls(index, samples, lead_off, channels, encoding, payload[_RAW_HEAD_BYTES:])


class RawEncoder:
    """Builds each raw frame in the same buffer."""

    def __init__(self, channel_count: int, max_samples: int) -> None:
        overhead = HEADER_BYTES + _RAW_HEAD_BYTES + CRC_BYTES
        self._buffer = memoryview(bytearray(overhead + channel_count * max_samples * COUNT_BYTES))

    def frame(self, first_index: int, lead_off: int, channels: list[memoryview]) -> memoryview:
        """``channels`` holds the bytes of each one's int32 counts. Valid until the next call."""
        size = len(channels[0])
        head = (first_index, size // COUNT_BYTES, lead_off, len(channels), INT32)
        struct.pack_into(_RAW_HEAD, self._buffer, HEADER_BYTES, *head)
        end = HEADER_BYTES + _RAW_HEAD_BYTES
        for counts in channels:
            self._buffer[end : end + size] = counts
            end += size
        frame = self._buffer[: end + CRC_BYTES]
        seal(frame, RAW)
        return frame
