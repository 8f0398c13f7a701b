"""The Bluetooth link layer, which carries the same byte stream as USB.

The service is 8d3a0001-6f52-4c1e-9b7d-2e5a41c0f693. The host writes to 8d3a0002-, and is notified
on 8d3a0003-. The MTU is 23 until the host agrees a larger one, up to 247.

**Handshake,** once the host has subscribed. A greeting is the link version (2 encrypted, 1 open)
and 16 fresh random bytes, and ``both`` is the host's followed by the wearable's. The answer's
notifications each start with a sequence number, from 1. A wrong answer ends the connection.

    host      17  Greeting
    wearable  49  Greeting, HMAC-SHA256(key, "myogauge wearable" + both)
    host      32  HMAC-SHA256(key, "myogauge host" + both)

**Credits.** The Pico queues notifications on its heap without limit, so the wearable sends only
4096 / MTU of them, and at most 64, ahead of the credit. The host sends one for each half of that,
and four times a second. By MicroPython's source, what is queued when a link drops may never be
freed: about 5 kB each time. The other way, the Pico silently cuts what overflows its 2,080 bytes,
so the host waits for a write response after each 220 bytes of a long command.

**Version 2** carries only ``records``. The wearable's counter is the number of a record's last
notification. The host numbers its own from 1, and opens each plaintext with the credit: the latest
counter that it has read (u32).

**Version 1** writes the bare stream. A notification is a sequence number (u8, going on from the
handshake) and the stream, and the credit is the last one read, written to 8d3a0004-.

**Commands,** which all reply with the radio's name. Pairing is refused over Bluetooth.

    38  name
    39  pair for version 1  The key, 32 random bytes
    3A  pair for version 2  The key; or nothing, which only asks whether the firmware can encrypt
"""

from hashlib import sha256

RADIO_NAME = 0x38  # Reply: the name that the wearable advertises.
PAIR_OPEN = 0x39  # As PAIR, for the open link. Only hosts that know no other send it.
PAIR = 0x3A  # Argument: the new key, or nothing to ask if it would be taken. Over USB only.

SERVICE = "8d3a0001-6f52-4c1e-9b7d-2e5a41c0f693"
TO_WEARABLE = "8d3a0002-6f52-4c1e-9b7d-2e5a41c0f693"  # Written: the stream.
TO_HOST = "8d3a0003-6f52-4c1e-9b7d-2e5a41c0f693"  # Notified: the stream.
CREDIT = "8d3a0004-6f52-4c1e-9b7d-2e5a41c0f693"  # Written: the open link's credit.

# A pairing fixes the link's version at both ends. Nothing on the air can change it.
OPEN = 1
ENCRYPTED = 2
LINK_VERSIONS = (OPEN, ENCRYPTED)

NAME_PREFIX = "MYO-"
KEY_BYTES = 32
NONCE_BYTES = 16
PROOF_BYTES = 32
# Each side opens with a greeting: its link version, then a fresh nonce.
GREETING_BYTES = 1 + NONCE_BYTES

# The role is signed too, so that one side's proof is of no use as the other's.
HOST = b"myogauge host"
WEARABLE = b"myogauge wearable"

_SHA256_BLOCK_BYTES = 64


def greeting(link_version: int, nonce: bytes) -> bytes:
    return bytes([link_version]) + nonce


def proof(key: bytes, role: bytes, greetings: bytes) -> bytes:
    """Shows that ``role`` holds the key. ``greetings`` is the host's, then the wearable's."""
    return hmac_sha256(key, role + greetings)


def hmac_sha256(key: bytes, message: bytes) -> bytes:
    """RFC 2104, for which MicroPython has no module."""
    if len(key) > _SHA256_BLOCK_BYTES:
        key = sha256(key).digest()
    key += bytes(_SHA256_BLOCK_BYTES - len(key))
    for pad in (0x36, 0x5C):
        message = sha256(bytes([byte ^ pad for byte in key]) + message).digest()
    return message


def are_equal(ours: bytes | memoryview, theirs: bytes | memoryview) -> bool:
    """Takes as long wherever the two differ."""
    difference = len(ours) ^ len(theirs)
    for index in range(min(len(ours), len(theirs))):  # zip would allocate for each byte.
        difference |= ours[index] ^ theirs[index]
    return difference == 0
