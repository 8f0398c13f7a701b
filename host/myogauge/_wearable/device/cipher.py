"""The host's cipher for the encrypted link's records."""

import secrets
import struct

from cryptography.hazmat.primitives.ciphers import Cipher, modes
from cryptography.hazmat.primitives.ciphers.algorithms import AES
from cryptography.hazmat.primitives.cmac import CMAC

from myogauge_shared.protocol import records
from myogauge_shared.protocol.records import BLOCK_BYTES, HEADER_BYTES, TAG_BYTES


class RecordCipher:
    """For one direction of one connection."""

    def __init__(self, key: bytes, direction: bytes, greetings: bytes) -> None:
        self._cipher_key, self._tag_key = map(AES, records.session_keys(key, direction, greetings))

    def seal(self, counter: int, plaintext: bytes) -> bytes:
        header = struct.pack(records.HEADER, records.SYNC, len(plaintext), counter)
        padding = bytes(-len(plaintext) % BLOCK_BYTES)
        ciphertext = self._cbc(header).encryptor().update(plaintext + padding)
        return header + ciphertext + self._tag(header, ciphertext)

    def decrypt(self, record: bytes) -> bytes | None:
        """The padded plaintext, or None if the tag is wrong."""
        header, ciphertext = record[:HEADER_BYTES], record[HEADER_BYTES:-TAG_BYTES]
        if not secrets.compare_digest(record[-TAG_BYTES:], self._tag(header, ciphertext)):
            return None
        return self._cbc(header).decryptor().update(ciphertext)

    def _cbc(self, header: bytes) -> Cipher[modes.CBC]:
        iv = Cipher(self._cipher_key, modes.ECB()).encryptor().update(_as_block(header))
        return Cipher(self._cipher_key, modes.CBC(iv))

    def _tag(self, header: bytes, ciphertext: bytes) -> bytes:
        cmac = CMAC(self._tag_key)
        cmac.update(_as_block(header) + ciphertext + records.TRAILER)
        return cmac.finalize()[:TAG_BYTES]


def _as_block(header: bytes) -> bytes:
    return header.rjust(BLOCK_BYTES, b"\0")
