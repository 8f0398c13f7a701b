"""The wearable's files, and the commands that fetch them.

A set is the signature MYOS, the version and its complement (01 FE), and then entries: a length
(u16, 1 to 20,000), the body, and the CRC-32 of both. After damage, a reader tries each offset until
a CRC holds. The settings and the counter have the signature MYOF and one entry of JSON.

A set's first entry is JSON: ``identity``, ``settings``, ``partial`` (a host has the recording's
first part) and, from earlier firmware, ``thinned``. Each later entry is a numbered message's kind
and body, and the last is the end. One of kind 7F gives the next message's number.

Arguments are u32. Each command ends a host's recording, and is refused during a button's.

    30  list   A set's number, or 0. The reply is [number, size, finished] for up to 20 later sets
    31  read   Number, offset, count. The reply is up to 720 bytes in base64, none if unreadable
    32  erase  Number, size. Refused if the size differs, but not if the set has gone already
"""

import struct
from binascii import crc32

LIST_SETS = 0x30  # Argument: a set's number. Reply: JSON, [number, size, finished] of later sets.
READ_SET = 0x31  # Argument: number, offset, count. Reply: base64, or nothing if unreadable.
ERASE_SET = 0x32  # Argument: number, size.

MAX_READ_BYTES = 720

FILE_VERSION = 1
SET_SIGNATURE = b"MYOS"
FIELDS_SIGNATURE = b"MYOF"
HEAD_BYTES = 6
ENTRY_OVERHEAD_BYTES = 6
# A set's description holds the longest start command's settings, and every channel of board.json.
MAX_ENTRY_BYTES = 20_000
MAX_RECORD_BYTES = 1024
# In a set that was thinned while a host was away, an entry of this kind and a u32 gives the
# message number of the next record. Only the wearable needs it.
NEXT_NUMBER = 0x7F


def encode_numbers(*numbers: int) -> bytes:
    return struct.pack(f"<{len(numbers)}I", *numbers)


def decode_numbers(argument: bytes, count: int) -> tuple[int, ...]:
    return struct.unpack_from(f"<{count}I", argument)


def encode_head(signature: bytes, version: int = FILE_VERSION) -> bytes:
    """The version is followed by its complement, so that damage cannot pose as a newer format."""
    return signature + bytes((version, version ^ 0xFF))


def is_newer(content: bytes, signature: bytes) -> bool:
    version = content[len(signature)] if len(content) >= HEAD_BYTES else 0
    return version > FILE_VERSION and content.startswith(encode_head(signature, version))


def encode_entry(body: bytes | memoryview) -> bytes:
    if not 0 < len(body) <= MAX_ENTRY_BYTES:
        raise ValueError(f"an entry of {len(body)} bytes")
    entry = struct.pack("<H", len(body)) + body
    return entry + struct.pack("<I", crc32(entry))


def entry_at(content: bytes, start: int) -> bytes | None:
    """The body of the entry that begins at ``start``, if a whole and sound one does."""
    if start + ENTRY_OVERHEAD_BYTES > len(content):
        return None
    (length,) = struct.unpack_from("<H", content, start)
    end = start + 2 + length
    if not 0 < length <= MAX_ENTRY_BYTES or end + 4 > len(content):
        return None
    is_sound = struct.unpack_from("<I", content, end)[0] == crc32(content[start:end])
    return content[start + 2 : end] if is_sound else None
