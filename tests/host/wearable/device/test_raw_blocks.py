import struct

import numpy as np
import pytest

from myogauge._wearable.device.raw_blocks import decode
from myogauge_shared.protocol import raw
from myogauge_shared.protocol.decoding import RawBlock


def block(encoding, stride, emg):
    return RawBlock(struct.pack("<IHHBBBB", 0, 2, 0, encoding, 1, 0, stride) + emg)


@pytest.mark.parametrize(
    ("encoding", "stride", "emg", "expected"),
    [
        (raw.INT32_LE, 4, "00 feffffff 000000e0", [-2, np.nan]),
        (raw.INT24_BE, 6, "03 c00000 7fffff c00000 800000", [8388607, -8388608]),
        (raw.UINT16_LE, 4, "02 0000 ff0f 0000 0180", [4095, 32769]),
        (raw.SCALED_INT8, 1, "0080 81 80", [-127, np.nan]),
    ],
)
def test_each_encoding_gives_its_counts(encoding, stride, emg, expected):
    samples = decode(block(encoding, stride, bytes.fromhex(emg)), sensor_step=16)
    np.testing.assert_array_equal(samples.counts, [expected])


def test_an_unknown_encoding_is_passed_over():
    assert decode(block(9, 1, b"?"), sensor_step=16) is None
