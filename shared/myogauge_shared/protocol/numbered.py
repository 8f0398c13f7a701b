"""What must not be lost: summaries, markers and the end. Numbered from 1 in each recording.

A payload is the message's number, the previous number (u32) and a body. The previous number skips
windows that had to be dropped, so that the host moves on and reports the loss. A message's
*record* is its kind byte followed by its body. It is what a backlog keeps.

    80  window      See ``packing``
    81  repetition  See ``packing``
    82  marker      Index (u32), text length (u16), text
    83  ended       The status fields, text length (u16), the firmware's error if it failed.
                    If any readings remain: 80, and those
"""

import struct

from ..summaries import RepetitionSummary, SetSummary, WindowSummary
from .framing import encode_frame
from .packing import (
    ENDS_SET,
    FIRST_STATE_OFFSET,
    READS_SETS,
    pack_repetition,
    pack_sets,
    pack_window,
)
from .reports import Status

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    Message: TypeAlias = "WindowSummary | RepetitionSummary | Mark | Ended"

# Every kind from here up is numbered, so a host can acknowledge one that it does not know.
FIRST_KIND = 0x80
WINDOW = 0x80
REPETITION = 0x81
MARK = 0x82
ENDED = 0x83

HEAD = "<II"
HEAD_BYTES = 8


class Mark:
    """A marker, stamped by the wearable with the index of the next sample."""

    def __init__(self, sample_index: int, text: str) -> None:
        self.sample_index = sample_index
        self.text = text


class Ended:
    """A recording's last message: its totals, how the firmware failed if it did, and last sets."""

    def __init__(
        self, status: Status, problem: str | None = None, sets: tuple[SetSummary, ...] = ()
    ) -> None:
        self.status = status
        self.problem = problem
        self.sets = sets


def encode_record(message: "Message") -> bytes:
    if isinstance(message, WindowSummary):
        kind, body = WINDOW, pack_window(message)
    elif isinstance(message, RepetitionSummary):
        kind, body = REPETITION, pack_repetition(message)
    elif isinstance(message, Mark):
        kind, body = MARK, struct.pack("<I", message.sample_index) + _pack_text(message.text)
    else:
        kind, body = ENDED, message.status.encode() + _pack_text(message.problem or "")
        if message.sets:
            body += bytes((READS_SETS,)) + pack_sets(message.sets)
    return bytes((kind,)) + body


def is_expendable(record: bytes | memoryview) -> bool:
    """Windows may be dropped when room is short, except one with a set's final reading."""
    return record[0] == WINDOW and not record[1 + FIRST_STATE_OFFSET] & ENDS_SET


def encode_numbered(number: int, previous: int, record: bytes | memoryview) -> memoryview:
    """The frame. Any messages between ``previous`` and ``number`` were dropped for good."""
    return encode_frame(record[0], struct.pack(HEAD, number, previous) + record[1:])


def _pack_text(text: str) -> bytes:
    encoded = text.encode()
    return struct.pack("<H", len(encoded)) + encoded
