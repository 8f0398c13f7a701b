"""Run on MicroPython, once for each version of the link."""

import gc
import os

from rig import CREDIT, KEY, Rig

from myogauge_firmware.ble import BleLink
from myogauge_shared.protocol import radio as protocol
from myogauge_shared.protocol.commands import Command, CommandDecoder
from myogauge_shared.protocol.framing import Decoder, encode_frame


def the_stack_cuts_silently_as_a_pico_does():
    rig = Rig()
    rig.connect()
    rig.stack.gatts_notify(64, 2, bytes(100))
    rig.stack.central_asks_for_mtu(247)
    rig.stack.central_writes(CREDIT, bytes(100))
    assert len(rig.stack.queue[0][1]) == len(rig.stack.gatts_read(CREDIT)) == 20


def every_kind_and_size_of_message_round_trips_at_each_mtu():
    sizes = (0, 1, 6, 7, 8, 168, 169, 170, 230, 231, 232, 1000, 6000)
    messages = [(kind, os.urandom(sizes[kind % len(sizes)])) for kind in range(0x50)]
    for mtu in (23, 185, 247):
        rig = Rig()
        rig.admit(mtu)
        stream = rig.carry([encode_frame(*message) for message in messages])
        assert Decoder().feed(stream) == messages
        rig.send(Command(0x13, 1, 2, b"x" * 1000).to_wire())
        (command,) = CommandDecoder().feed(rig.step(40))
        assert command.argument == b"x" * 1000


def small_frames_share_a_notification():
    rig = Rig()
    rig.admit(247)
    for _ in range(10):
        rig.link.write(memoryview(bytes(30)))
        rig.step(1)
    rig.step(1)
    assert [len(value) for _, value in rig.stack.queue] == ([244, 80] if rig.session else [244, 58])


def without_credit_the_queue_stays_small():
    for mtu in (23, 185, 247):
        rig = Rig()
        rig.admit(mtu)
        for _ in range(300):
            rig.link.write(memoryview(bytes(100)))
            rig.step(1)
        assert 1000 < rig.stack.peak_queue_bytes <= 4096


def one_credit_makes_up_for_lost_credits_and_notifications():
    rig = Rig()
    rig.admit()
    for _ in range(10):  # Past the sequence number's wrap.
        assert rig.link.write(memoryview(bytes(5000))) > 1000
        assert rig.link.write(memoryview(bytes(1))) == 0
        del rig.stack.queue[:-16]  # One record is left.
        rig.receive()
        rig.step()


def a_frame_cut_by_a_disconnect_spoils_no_other():
    rig = Rig()
    rig.admit()
    cut = encode_frame(1, bytes(3000))
    rest = cut[rig.link.write(cut) :]
    before = rig.receive(credit=False)
    rig.send(b"half a command")
    rig.stack.central_disconnects()
    rig.step()
    assert rig.stack.is_advertising
    rig.admit(185)
    assert Decoder().feed(before + rig.carry([rest, encode_frame(2, b"next")])) == [(2, b"next")]


def an_unpaired_wearable_neither_advertises_nor_answers():
    rig = Rig(key=None)
    assert not rig.stack.is_advertising
    rig.connect()
    rig.send(rig.greeting)
    assert rig.receive() == b""
    assert not rig.is_open()


def nothing_passes_before_the_proof():
    rig = Rig()
    rig.connect()
    assert not rig.is_open()
    assert rig.receive() == b""


def a_wrong_key_is_dropped_with_no_second_try():
    rig = Rig()
    rig.connect()
    answer = rig.greet()
    rig.send(bytes(32) + answer)
    assert rig.was_dropped()
    assert not rig.is_open()


def a_replayed_answer_fails():
    rig = Rig()
    answer = rig.admit()
    assert rig.is_open()
    rig.stack.central_disconnects()
    rig.connect()
    assert not rig.is_open()
    rig.stack.central_disconnects()
    rig.connect()
    rig.greet()
    rig.send(answer)
    assert rig.was_dropped()
    assert not rig.is_open()


def the_wearables_own_proof_is_no_answer():
    rig = Rig()
    rig.connect()
    rig.send(rig.greeting)
    rig.send(rig.receive()[17:])
    assert rig.was_dropped()


def an_idle_stranger_is_dropped_and_an_idle_host_is_not():
    rig = Rig()
    rig.connect()
    rig.step()
    rig.now_ms = 9_000
    assert not rig.was_dropped()
    rig.now_ms = 11_000
    assert rig.was_dropped()
    rig.stack.central_disconnects()
    rig.admit()
    rig.now_ms += 600_000
    assert not rig.was_dropped()


def a_disconnect_is_asked_for_once():
    rig = Rig()
    rig.connect()
    rig.step()
    rig.now_ms = 11_000
    rig.step(20)
    assert rig.stack.announcements.count(["disconnect"]) == 1


def an_event_handler_that_allocates_is_caught():
    """The other scenarios prove that the real handler does not, only if this one is caught."""
    rig = Rig()
    rig.stack.irq(lambda event, details: bytearray(244))
    try:
        rig.connect()
    except MemoryError:
        return
    raise AssertionError("nothing was raised")


def an_idle_link_allocates_nothing():
    rig, buffer = Rig(), bytearray(128)
    for prepare in (rig.step, rig.admit):
        prepare()
        before = gc.mem_alloc()
        rig.link.readinto(buffer)
        assert gc.mem_alloc() == before


def pairing_again_revokes_the_old_key_at_once():
    rig = Rig()
    rig.admit()
    assert rig.pair(bytes(32)) == "MYO-1A2B"
    assert rig.link.write(memoryview(b"x")) == 0
    assert rig.was_dropped()
    for key, is_open in ((KEY, False), (bytes(32), True)):
        rig = Rig(key=None, folder=rig.folder)
        rig.admit(key=key)
        assert rig.is_open() == is_open


def a_refused_pairing_keeps_the_key():
    rig = Rig()
    assert "USB" in rig.refusal(bytes(32), rig.link)
    assert "32 bytes" in rig.refusal(b"short")
    os.mkdir(rig.folder + "/key.new")
    assert "could not store" in rig.refusal(bytes(32))
    assert rig.link.pairing.key == Rig(key=None, folder=rig.folder).link.pairing.key == KEY


def the_key_file_is_read_only_if_sound():
    sample = {
        1: "myogauge-key 1 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f\n",
        2: "myogauge-key 2 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f\n",
    }[Rig.link_version]
    folder = Rig().folder
    with open(folder + "/key") as file:
        assert file.read() == sample
    newer = sample[:13] + "3" + sample[14:]
    for content in (sample[:-3], newer, sample.replace("0a", "zz"), "", b"\xff", sample):
        with open(folder + "/key", "wb") as file:
            file.write(content)
        assert Rig(None, folder).link.pairing.key == (KEY if content is sample else None)
    rig = Rig(None, folder)
    rig.admit()
    assert rig.greetings[17] == Rig.link_version
    assert bool(rig.link.notice) == (Rig.link_version == protocol.OPEN)


def a_failing_radio_raises_nothing_and_loses_nothing():
    rig = Rig()
    rig.admit()
    rig.fail("gatts_notify")
    taken = rig.link.write(memoryview(bytes(range(100))))
    rig.step()
    del rig.stack.gatts_notify
    assert rig.carry([memoryview(bytes(range(taken, 100)))]) == bytes(range(100))
    rig.fail("gap_advertise")
    rig.stack.central_disconnects()
    rig.step()
    del rig.stack.gap_advertise
    rig.step()
    assert rig.stack.is_advertising
    rig.fail("active")
    rig.link = BleLink(lambda: 0, "simulated", lambda: None)
    assert rig.step() == b""
    assert "radio did not start" in rig.refusal(KEY)


def a_host_cannot_choose_the_links_version():
    rig = Rig()
    rig.greeting = protocol.greeting(3 - rig.link_version, bytes(16))
    rig.admit()
    assert rig.greetings[17] == rig.link_version
    assert rig.is_open()


def only_the_open_link_takes_bare_commands_and_credits():
    rig = Rig()
    rig.connect(247)
    rig.write(rig.greet() + b"with the proof, ")
    rig.write(b"and after it")
    is_open = rig.link_version == protocol.OPEN
    assert rig.step() == (b"with the proof, and after it" if is_open else b"")
    assert rig.link.write(memoryview(bytes(5000))) < 5000
    rig.stack.central_writes(CREDIT, bytes([len(rig.stack.queue)]))
    rig.step()
    assert bool(rig.link.write(memoryview(bytes(1)))) == is_open


def a_command_gets_through_after_the_write_buffer_overflowed():
    rig = Rig()
    rig.admit(247)
    rig.send(Command(0x13, 1, 1, bytes(3000)).to_wire())
    received = rig.step(40)
    for _ in range(5):  # As a host repeats it.
        rig.send(Command(0x12, 1, 2).to_wire())
        received += rig.step(10)
    assert {command.number for command in CommandDecoder().feed(received)} == {2}


def hmac_gives_the_second_answer_of_rfc_4231():
    digest = protocol.hmac_sha256(b"Jefe", b"what do ya want for nothing?")
    assert digest.hex() == "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843"
