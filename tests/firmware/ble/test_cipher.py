"""The wearable's cipher, on a real cryptolib and on the simulated one."""

import random

import pytest

from myogauge._wearable.device.cipher import RecordCipher
from myogauge._wearable.simulator import run_script
from myogauge_shared.protocol import records

PRELUDE = """
from myogauge_boards.simulated import radio
radio.install()
from cryptolib import aes
from myogauge_firmware.ble import cipher
from myogauge_shared.protocol import records
"""
# NIST SP 800-38A, F.2.1. RFC 4494 has the same key and message.
KEY = bytes.fromhex("2b7e151628aed2a6abf7158809cf4f3c")
IV = bytes(range(16))
MESSAGE = bytes.fromhex(
    "6bc1bee22e409f96e93d7e117393172a ae2d8a571e03ac9c9eb76fac45af8e51"
    "30c81c46a35ce411e5fbc1191a0a52ef f69f2445df4f9b17ad2b417be66c3710"
)
CIPHERTEXT = (
    "7649abac8119b246cee98e9b12e9197d5086cb9b507219ee95db113a917678b2"
    "73bed6b8e3c1743b7116e69e222295163ff1caa1681fac09120eca307586e1a7"
)
CMAC_96 = "51f0bebf7e3b9d92fc497417"


@pytest.fixture(params=["bundled", "plain"])
def run(request):
    plain = request.param == "plain" and request.getfixturevalue("plain_micropython")
    return lambda source: run_script(PRELUDE + source, interpreter=plain or None).splitlines()


def test_the_published_vectors_come_out_each_time(run):
    printed = run(f"""
key, message, out = {KEY}, {MESSAGE}, bytearray(64)
cbc, cmac = cipher.Cbc(key), cipher.Cmac(key, message[48:])
for _ in range(2):
    cbc.encrypt(aes(key, 1).decrypt({IV}), message, out)
    print(out.hex())
    print(bytes(cmac.tag(message[:16], message[16:48])).hex())
""")
    assert printed == [CIPHERTEXT, CMAC_96] * 2


def test_records_short_and_long_agree_with_the_cryptography_package(run):
    chance = random.Random(1)
    cases, expected = [], []
    for first_length in range(1, 9):  # Several keys, since half of them take CMAC's other branch.
        key = chance.randbytes(32)
        host = RecordCipher(key, records.TO_HOST, b"greetings")
        lengths = [*range(first_length, 225, 8), records.MAX_BYTES_TO_HOST + 1 - first_length]
        plain = [(chance.randrange(1 << 32), chance.randbytes(length)) for length in lengths]
        cases.append((key, [(*each, host.seal(*each)) for each in plain]))
        expected += [f"{record.hex()} {text.hex()}" for _, text, record in cases[-1][1]]
    printed = run(f"""
buffer, incoming = (cipher.record_buffer(records.MAX_BYTES_TO_HOST) for _ in range(2))
buffer[:] = b"?" * len(buffer)
for key, messages in {cases}:
    keys = records.session_keys(key, records.TO_HOST, b"greetings")
    sealer, opener = cipher.Sealer(keys, buffer), cipher.Opener(keys, incoming)
    for counter, text, record in messages:
        buffer[16 : 16 + len(text)] = text
        sealed = bytes(sealer.seal(counter, len(text)))
        print(sealed.hex(), bytes(opener.decrypt(record)[: len(text)]).hex())
""")
    assert printed == expected


def test_cryptolib_refuses_what_a_picos_refuses(run):
    printed = run("""
key, used = bytes(16), aes(bytes(32), 1)
used.encrypt(key)
for misuse in (
    lambda: aes(key, 6, key),
    lambda: aes(bytes(24), 1),
    lambda: aes(key, 2),
    lambda: used.encrypt(b"short"),
    lambda: used.encrypt(key, bytearray(15)),
    lambda: used.decrypt(key),
):
    try:
        misuse()
    except ValueError as error:
        print(error)
""")
    # As in MicroPython's modcryptolib.c. Mode 6 is CTR.
    assert printed == [
        "mode",
        "key",
        "IV",
        "blksize % 16",
        "output too small",
        "can't encrypt & decrypt",
    ]
