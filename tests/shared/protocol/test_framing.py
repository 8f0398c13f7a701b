from hypothesis import given
from hypothesis import strategies as st

from myogauge_shared.protocol.commands import Command, CommandDecoder
from myogauge_shared.protocol.framing import SYNC, Decoder, encode_frame

payloads = st.lists(st.binary(max_size=20) | st.just(SYNC), max_size=4).map(b"".join)
messages = st.lists(st.tuples(st.integers(0, 255), payloads), max_size=8)


def feed_in_pieces(decoder, stream, data):
    cuts = sorted(data.draw(st.lists(st.integers(0, len(stream)), max_size=12)))
    pieces = [stream[a:b] for a, b in zip([0, *cuts], [*cuts, len(stream)], strict=True)]
    return [message for piece in pieces for message in decoder.feed(piece)]


@given(messages, st.data())
def test_any_split_delivers_everything(sent, data):
    decoder = Decoder()
    assert feed_in_pieces(decoder, b"".join(encode_frame(*m) for m in sent), data) == sent
    assert decoder.discarded_bytes == 0


@given(messages, st.data())
def test_damage_costs_only_the_frames_that_it_touches(sent, data):
    stream, intact = b"", []
    for message in sent:
        frame = bytearray(encode_frame(*message))
        fault = data.draw(st.sampled_from(["none", "flip", "loss", "noise before"]))
        place = data.draw(st.integers(1, len(frame) - 3))
        if fault == "flip":
            frame[data.draw(st.integers(0, len(frame) - 1))] ^= data.draw(st.integers(1, 255))
        elif fault == "loss":
            del frame[place : place + data.draw(st.integers(3, 60))]
        else:
            intact.append(message)
            stream += data.draw(payloads) if fault == "noise before" else b""
        stream += frame
    last = (1, b"last")
    stream += encode_frame(*last)

    decoder = Decoder()
    assert feed_in_pieces(decoder, stream, data) == [*intact, last]
    assert decoder.discarded_bytes == len(stream) - sum(12 + len(p) for _, p in [*intact, last])


@given(st.integers(0, 2**32 - 1), st.binary(max_size=60), payloads, st.data())
def test_commands_hold_no_control_character_and_survive_noise(number, argument, noise, data):
    wire = Command(0x13, 3, number, argument).to_wire()
    assert min(wire) >= 0x20
    (command,) = feed_in_pieces(CommandDecoder(), noise + b"\x7d" + wire, data)
    assert vars(command) == {"kind": 0x13, "session": 3, "number": number, "argument": argument}
