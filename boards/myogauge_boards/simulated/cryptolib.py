"""The Pico's ``cryptolib``, for the WebAssembly MicroPython, which lacks it.

As on a Pico there are ECB and CBC alone, an object goes on from the block where it stopped, and
it either encrypts or decrypts. Node does the arithmetic, behind /dev/aes.
"""

_ECB = 1
_CBC = 2
_BLOCK_BYTES = 16
# Where the request to /dev/aes has its IV, after the mode, the direction and the key's length.
_IV = 3

_device = open("/dev/aes", "r+b", 0)  # noqa: SIM115


class aes:  # noqa: N801
    def __init__(self, key: bytes, mode: int, iv: bytes | None = None) -> None:
        if mode not in (_ECB, _CBC):
            raise ValueError("mode")
        if len(key) not in (16, 32):
            raise ValueError("key")
        if iv is None and mode == _ECB:
            iv = bytes(_BLOCK_BYTES)
        if iv is None or len(iv) != _BLOCK_BYTES:
            raise ValueError("IV")
        self._request = bytearray([mode, 0, len(key)]) + iv + key
        self._iv = memoryview(self._request)[_IV : _IV + _BLOCK_BYTES]
        self._encrypts: bool | None = None

    def encrypt(self, blocks: bytes, out: bytearray | None = None) -> bytes | bytearray:
        return self._process(blocks, out, True)

    def decrypt(self, blocks: bytes, out: bytearray | None = None) -> bytes | bytearray:
        return self._process(blocks, out, False)

    def _process(self, blocks: bytes, out: bytearray | None, encrypts: bool) -> bytes | bytearray:
        if len(blocks) % _BLOCK_BYTES:
            raise ValueError("blksize % 16")
        if out is not None and len(out) < len(blocks):
            raise ValueError("output too small")
        if self._encrypts not in (None, encrypts):
            raise ValueError("can't encrypt & decrypt")
        self._encrypts = self._request[1] = encrypts
        _device.write(self._request)
        _device.write(blocks)
        _device.readinto(self._iv)
        if out is None:
            return _device.read(len(blocks))
        _device.readinto(out)
        return out
