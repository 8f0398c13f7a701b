"""What a listener hears on the simulated radio, and what comes of meddling with its packets."""

import random
from contextlib import closing

import pytest

from myogauge import DeviceError, Settings
from myogauge._wearable.device import Wearable
from myogauge._wearable.device.keys import Key
from myogauge._wearable.device.radio_link import RadioLink
from myogauge._wearable.simulator import simulate_ble
from myogauge_shared.protocol import commands, open_link, radio
from myogauge_shared.protocol.framing import Decoder, encode_frame
from myogauge_shared.protocol.reports import REPLY, Reply
from tests import signals
from tests.links import collect

NAME = "MYO-1A2B"
SETTINGS = Settings()
RECORDING = signals.recording(signals.repetitions(4))
NOTE = "Ada's left arm hurts"
OLD_KEY = Key(bytes(range(32)), radio.OPEN)


def pair_as_version_1_did(ble):
    with Wearable.connect(ble.usb_url) as wired:
        wired.request(radio.PAIR_OPEN, OLD_KEY.secret)
    ble.keys.save(NAME, [OLD_KEY])


def record(wearable):
    wearable.start(SETTINGS)
    wearable.mark(NOTE)
    return [delivery.payload for delivery in collect(wearable)[0]]


@pytest.mark.parametrize("is_earlier_pairing", [False, True])
@pytest.mark.long
def test_only_an_earlier_pairing_can_be_overheard_and_it_says_so(is_earlier_pairing):
    heard = {True: b"", False: b""}

    def listen(to_host, packet):
        heard[to_host] += packet
        return [packet]

    with simulate_ble(RECORDING, SETTINGS, None) as ble:
        if is_earlier_pairing:
            pair_as_version_1_did(ble)
        ble.on_air = listen
        with Wearable(ble()) as wearable:
            assert any(NOTE.encode() in payload for payload in record(wearable))
            assert wearable.warnings == (open_link.NOTICE,) * is_earlier_pairing
    assert len(heard[True]) > 5000
    overheard = (
        NOTE.encode() in heard[False],
        b"firmware_version" in heard[True],
        Decoder().feed(heard[True]),
        commands.CommandDecoder().feed(heard[False]),
    )
    assert [bool(each) for each in overheard] == [is_earlier_pairing] * 4


@pytest.fixture(scope="module")
def ble():
    with simulate_ble(RECORDING, SETTINGS) as ble:
        yield ble


def _hello(number):
    return commands.Command(commands.HELLO, 1, number).to_wire()


def _flipped(packet):
    return packet[:10] + bytes([packet[10] ^ 1]) + packet[11:]


def _forged(to_host):
    return bytes(encode_frame(REPLY, Reply(1, 99, True).encode())) if to_host else _hello(99)


# What is sent on in place of packets 1 and 2, and which of the two may then count.
MEDDLING = {
    "nothing": (lambda _, first, second: [first, second], [1, 2]),
    "altered": (lambda _, first, second: [_flipped(first), second], [2]),
    "replayed": (lambda _, first, second: [first, first, second, first, second], [1, 2]),
    "reordered": (lambda _, first, second: [second, first], [2]),
    "injected": (lambda to_host, first, second: [_forged(to_host), first, second], [1, 2]),
}


@pytest.mark.parametrize("towards_host", [False, True])
@pytest.mark.parametrize("meddling", MEDDLING)
def test_a_meddled_command_is_not_obeyed_nor_a_reply_believed(ble, meddling, towards_host):
    meddle, expected = MEDDLING[meddling]
    held, replies, decoder = [], [], Decoder()
    credit_bytes = 36

    def on_air(to_host, packet):
        if to_host != towards_host or len(held) == 2:
            return [packet]
        if len(packet) == credit_bytes and not to_host:
            return []
        held.append(packet)
        return meddle(to_host, *held) if len(held) == 2 else []

    def wait_until(is_done):
        for _ in range(500):
            frames = decoder.feed(link.read())
            replies.extend(Reply.decode(payload).number for _, payload in frames)
            if is_done():
                return
        pytest.fail(f"Only {replies} came.")

    def stop(number):  # Its refusal fits one packet.
        link.write(commands.Command(commands.STOP, 1, number).to_wire())

    ble.on_air = None
    with closing(ble()) as link:
        ble.on_air = on_air
        stop(1)
        wait_until(lambda: held)
        stop(2)
        wait_until(lambda: 2 in replies)
        stop(3)
        wait_until(lambda: 3 in replies)
    assert replies == [*expected, 3]


@pytest.mark.parametrize("mtu", [23, 247])
@pytest.mark.long
def test_a_recording_through_meddling_holds_what_a_quiet_one_does(mtu):
    # By chance, since a regular loss can strike each repeat of the same message.
    chance, earlier = random.Random(1), {}

    def on_air(to_host, packet):
        turn = chance.randrange(10 if mtu > 23 else 80)
        replayed, earlier[to_host] = earlier.get(to_host, b""), packet
        sent = {0: [_flipped(packet.ljust(11))], 3: [packet, replayed, _forged(to_host)]}
        return sent.get(turn, [packet])

    recorded = []
    for meddling in (None, on_air):
        with simulate_ble(RECORDING, SETTINGS, None, mtu=mtu) as ble, Wearable(ble()) as wearable:
            wearable.start(SETTINGS)
            ble.on_air = meddling
            recorded.append([delivery.payload for delivery in collect(wearable)[0]][:-1])
    assert len(recorded[0]) > 5
    assert recorded[0] == recorded[1]
    assert wearable.lost_samples > 0


@pytest.mark.parametrize("silent_end", ["host", "firmware"])
def test_either_end_gives_the_notice_if_the_other_is_too_old_to(silent_end, monkeypatch):
    with simulate_ble(RECORDING, SETTINGS) as ble:
        if silent_end == "host":
            pair_as_version_1_did(ble)
        monkeypatch.setattr(RadioLink, "notice", None if silent_end == "host" else open_link.NOTICE)
        with Wearable(ble()) as wearable:
            assert wearable.warnings == (open_link.NOTICE,)


def test_neither_end_falls_back_to_the_open_link():
    with simulate_ble(RECORDING, SETTINGS) as ble:
        (key,) = ble.keys.keys_of(NAME)
        ble.keys.save(NAME, [Key(key.secret, radio.OPEN)])
        with pytest.raises(DeviceError, match="another key"):
            ble()
        pair_as_version_1_did(ble)
        ble.keys.save(NAME, [Key(OLD_KEY.secret, radio.ENCRYPTED)])
        with pytest.raises(DeviceError, match="another key"):
            ble()


def test_after_a_pairing_that_was_cut_short_the_open_key_goes_once_the_new_one_works(ble):
    ble.on_air = None
    (key,) = ble.keys.keys_of(NAME)
    ble.keys.save(NAME, [key, OLD_KEY])
    Wearable(ble()).close()
    assert ble.keys.keys_of(NAME) == [key]
