from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from myogauge_shared.protocol import commands
from myogauge_shared.protocol.decoding import RawBlock, decode_numbered, decode_record
from myogauge_shared.protocol.framing import Decoder
from myogauge_shared.protocol.numbered import (
    encode_numbered,
    encode_record,
)
from myogauge_shared.protocol.reports import Reply, Status
from myogauge_shared.summaries import QUADRANTS, ChannelWindow, WindowSummary

LINES = Path(__file__).with_name("frames_v1.txt").read_text().splitlines()
STORED = {name: bytes.fromhex(digits) for name, digits in map(str.split, LINES)}


def near(value, **tolerance):
    return pytest.approx(value, **tolerance) if isinstance(value, float) else value


def stored_frame(name):
    (frame,) = Decoder().feed(STORED[name])
    return frame


def stored_message(name):
    return decode_record(decode_numbered(*stored_frame(name))[2])


def test_stored_frames_of_version_1_decode():
    assert commands.Command(commands.MARK, 7, 3, b"go").to_wire() == STORED["mark_command"]
    assert vars(Reply.decode(stored_frame("reply")[1])) == vars(Reply(7, 3, True))
    assert vars(Status.decode(stored_frame("status")[1])) == vars(Status(4080, 2000, 5, 0, 87))
    raw = RawBlock(stored_frame("raw")[1])
    assert (raw.first_index, raw.lead_off, len(raw.emg)) == (3_000_000_000, 2, 18)
    expected = ChannelWindow(310.0, 71.0, 8, 60, True, 0.25, -0.1, "fatigue")
    assert vars(stored_message("window").channels[0]) == {
        k: near(v, rel=2e-3) for k, v in vars(expected).items()
    }
    window, repetition = stored_message("window"), stored_message("repetition")
    assert (window.force, window.time_left.high) == pytest.approx((0.4, 45), rel=1e-3)
    assert (repetition.reps_left.value, repetition.reps_left.low) == pytest.approx((7.5, 5), 1e-3)
    assert (repetition.number, repetition.start_index, repetition.end_index) == (2, 2400, 7800)
    poles = [(-0.5, 0.25), (-0.5, -0.25), (0.5, 0), (0.75, 0), (0.125, 0)]
    assert repetition.channels[0].poles == poles
    assert vars(stored_message("mark")) == {"sample_index": 900, "text": "go"}
    assert stored_message("ended").status.sample_count == 8000


@pytest.mark.parametrize("name", ["window", "repetition", "mark", "ended"])
def test_encoding_gives_the_stored_frame_and_trailing_fields_are_ignored(name):
    number, previous, record = decode_numbered(*stored_frame(name))
    again = encode_record(decode_record(record + b"a later field"))
    assert encode_numbered(number, previous, again) == STORED[name]


@given(
    st.builds(
        ChannelWindow,
        st.none() | st.just(0.0) | st.floats(1e-9, 1e9),
        st.none() | st.floats(0, 2047),
        st.integers(0, 63),
        st.sampled_from([None, 50, 60]),
        st.booleans(),
        st.none() | st.floats(-1000, 1000),
        st.none() | st.floats(-10, 1),
        st.sampled_from([None, *QUADRANTS]),
    )
)
def test_a_window_keeps_its_precision_in_ten_bytes(window):
    record = encode_record(WindowSummary(5, [window] * 8))
    back = decode_record(record).channels[7]
    assert len(record) == 7 + 8 * 10
    assert back.ea == near(window.ea, rel=5e-4)
    assert back.mf_hz == near(window.mf_hz, abs=0.02)
    for field in vars(window).keys() - {"ea", "mf_hz"}:
        assert getattr(back, field) == near(getattr(window, field), rel=3e-4, abs=3e-4)
