"""Sealing and opening records with the Pico's ``cryptolib``, which has only ECB and CBC.

A new ``aes`` object is 300 bytes of garbage, and an XOR in Python is slower than AES in C. So the
objects last for the connection, and do every XOR themselves.
"""

import struct

from cryptolib import aes
from micropython import const

from myogauge_shared.protocol import records
from myogauge_shared.protocol.radio import are_equal
from myogauge_shared.protocol.records import BLOCK_BYTES, HEADER_BYTES, TAG_BYTES

_ECB = const(1)
_CBC = const(2)
_ZEROS = bytes(BLOCK_BYTES)

# A record lies this far into its buffer, so that the zeros and its header make one block.
RECORD_START = BLOCK_BYTES - HEADER_BYTES

_block = bytearray(BLOCK_BYTES)
_tag = memoryview(_block)[:TAG_BYTES]
_discarded = bytearray(records.MAX_BYTES_TO_HOST)


def record_buffer(most_bytes: int) -> memoryview:
    """For a ``Sealer`` or an ``Opener`` of plaintexts up to that long."""
    return memoryview(bytearray(BLOCK_BYTES + most_bytes + BLOCK_BYTES))


class Cbc:
    """AES-CBC whose IV is an encrypted nonce, as in NIST SP 800-38A, appendix C."""

    def __init__(self, key: bytes) -> None:
        self._aes = aes(key, _CBC, _ZEROS)
        self._to_zero = _xor(aes(key, _ECB).encrypt(_ZEROS), aes(key, _ECB).decrypt(_ZEROS))

    def encrypt(self, nonce: memoryview, blocks: memoryview, out: memoryview | bytearray) -> None:
        # cryptolib cannot set an IV again. But CBC adds its last output to its next input, so fed
        # that output it encrypts zeros, whatever came before. One more block then yields zeros.
        chain = self._aes
        chain.encrypt(_block, _block)
        chain.encrypt(_block, _block)
        chain.encrypt(self._to_zero, _block)
        chain.encrypt(nonce, _block)
        chain.encrypt(blocks, out)


class Cmac(Cbc):
    """AES-CMAC-96 of RFC 4494, for messages of whole blocks that all end in ``last_block``."""

    def __init__(self, key: bytes, last_block: bytes = records.TRAILER) -> None:
        super().__init__(key)
        doubled = int.from_bytes(aes(key, _ECB).encrypt(_ZEROS), "big") << 1
        subkey = (doubled ^ (doubled >> 128) * 0x87).to_bytes(1 + BLOCK_BYTES, "big")[1:]
        self._masked_last_block = _xor(last_block, subkey)

    def tag(self, first_block: memoryview, blocks: memoryview) -> memoryview:
        """Valid until the next use of this module."""
        self.encrypt(first_block, blocks, _discarded)
        self._aes.encrypt(self._masked_last_block, _block)
        return _tag


class Sealer:
    """Makes a record, in place, of the plaintext that follows the first block of ``buffer``."""

    def __init__(self, keys: tuple[bytes, bytes], buffer: memoryview) -> None:
        self._cbc, self._cmac = Cbc(keys[0]), Cmac(keys[1])
        self._buffer, self._header = buffer, buffer[:BLOCK_BYTES]
        self._header[:] = _ZEROS

    def seal(self, counter: int, length: int) -> memoryview:
        """If it raises MemoryError, the plaintext is still there."""
        end = RECORD_START + records.record_bytes(length)
        record = self._buffer[RECORD_START:end]
        struct.pack_into(records.HEADER, record, 0, records.SYNC, length, counter)
        struct.pack_into("16s", self._buffer, BLOCK_BYTES + length, _ZEROS)
        self._protect(end - TAG_BYTES)
        return record

    def _protect(self, end: int) -> None:
        blocks = self._buffer[BLOCK_BYTES:end]
        self._cbc.encrypt(self._header, blocks, blocks)
        struct.pack_into("12s", self._buffer, end, self._cmac.tag(self._header, blocks))


class Opener:
    def __init__(self, keys: tuple[bytes, bytes], buffer: memoryview) -> None:
        self._ecb, self._cbc = aes(keys[0], _ECB), aes(keys[0], _CBC, _ZEROS)
        self._cmac = Cmac(keys[1])
        self._buffer, self._header = buffer, buffer[:BLOCK_BYTES]

    def decrypt(self, record: bytes) -> memoryview | None:
        """The padded plaintext, valid until the next call, or None if the tag is wrong."""
        buffer, end = self._buffer, RECORD_START + len(record)
        buffer[RECORD_START:end] = record
        blocks = buffer[BLOCK_BYTES : end - TAG_BYTES]
        if not are_equal(self._cmac.tag(self._header, blocks), buffer[end - TAG_BYTES : end]):
            return None
        # Whatever block CBC last decrypted is its IV for the next.
        self._cbc.decrypt(self._ecb.encrypt(self._header, _block), _block)
        self._cbc.decrypt(blocks, blocks)
        return blocks


def _xor(first: bytes, second: bytes) -> bytes:
    return bytes([a ^ b for a, b in zip(first, second)])
