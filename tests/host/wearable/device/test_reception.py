import struct

import pytest

from myogauge._wearable.device.reception import Reception
from myogauge_shared.protocol import reports
from myogauge_shared.protocol.numbered import Ended, Mark, encode_record
from myogauge_shared.protocol.raw import INT32_LE, RAW

PLAN = reports.Plan([], [], 16, None)


def raw(index):
    return RAW, struct.pack("<IHHBBBBB4i", index, 4, 0, INT32_LE, 1, 0, 4, 0, 1, 2, 3, 4)


def numbered(number, previous, record=None):
    record = record or encode_record(Mark(number, "x"))
    return record[0], struct.pack("<II", number, previous) + record[1:]


@pytest.mark.parametrize("dropped_frames", [1, 256, 65_536])
def test_lost_samples_are_counted_exactly_in_the_middle_and_at_the_end(dropped_frames):
    reception = Reception(True, PLAN)
    resumed = 4 + 4 * dropped_frames
    reception.take(*raw(0))
    assert reception.take(*raw(resumed)).first_index == resumed
    assert reception.lost_samples == 4 * dropped_frames
    end = Ended(reports.Status(resumed + 4 + 3, 1000, 0, 0))
    reception.take(*numbered(1, 0, encode_record(end)))
    assert reception.lost_samples == 4 * dropped_frames + 3


def test_repeats_early_arrivals_and_unknown_kinds_are_passed_over():
    reception = Reception(False, PLAN)
    frames = [numbered(1, 0), numbered(3, 2), numbered(1, 0), (0x7F, b"?")]
    frames += [numbered(2, 1, b"\xff?"), numbered(3, 2), numbered(7, 0)]
    assert [e.number for frame in frames if (e := reception.take(*frame))] == [1, 3, 7]
    assert reception.lost_summaries == 3
