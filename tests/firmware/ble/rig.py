"""Runs on MicroPython: the real link on the simulated stack, a host, and a clock to turn."""

import os
import struct

from myogauge_boards.simulated import ble_stack, radio

radio.install()

from myogauge_firmware.ble import BleLink, cipher  # noqa: E402
from myogauge_firmware.refusal import RefusalError  # noqa: E402
from myogauge_shared.protocol import radio as protocol  # noqa: E402
from myogauge_shared.protocol import records  # noqa: E402
from myogauge_shared.protocol.commands import Command  # noqa: E402

KEY = bytes(range(32))
TO_WEARABLE, CREDIT = 1, 3


class Session:
    """The host's half of the encrypted link. test_cipher.py holds the cipher to the standards."""

    def __init__(self, key, greetings):
        self.buffer, self.counter = cipher.record_buffer(records.MAX_BYTES_TO_WEARABLE), 0
        keys = records.session_keys(key, records.TO_WEARABLE, greetings)
        self.sealer = cipher.Sealer(keys, self.buffer)
        keys = records.session_keys(key, records.TO_HOST, greetings)
        opener = cipher.Opener(keys, cipher.record_buffer(records.MAX_BYTES_TO_HOST))
        self.reader = records.RecordReader(opener.decrypt, records.MAX_BYTES_TO_HOST)

    def seal(self, data=b""):
        plaintext = struct.pack("<I", self.reader.counter) + data
        self.buffer[16 : 16 + len(plaintext)] = plaintext
        self.counter += 1
        return bytes(self.sealer.seal(self.counter, len(plaintext)))

    def open(self, packets):
        received = []
        while packets:
            self.reader.add(packets.pop(0))
            while self.reader.has_record():
                received.append(bytes(self.reader.take()))
        return received


class Cable:
    is_wired = True


class Rig:
    link_version = protocol.ENCRYPTED

    def __init__(self, key=KEY, folder=None):
        self.stack = ble_stack._stack = ble_stack.Stack()
        self.now_ms = (1 << 30) - 5
        self.greeting = protocol.greeting(self.link_version, b"sixteen  letters")
        self.folder = folder or os.urandom(4).hex()
        self.link = BleLink(lambda: self.now_ms, "simulated", lambda: 80, self.folder)
        if key:
            self.pair(key)
        self.step()

    def pair(self, key, link=Cable):
        kind = protocol.PAIR_OPEN if self.link_version == protocol.OPEN else protocol.PAIR
        return self.link.pairing.obey(Command(kind, 1, 1, key), link)

    def refusal(self, key, link=Cable):
        try:
            self.pair(key, link)
        except RefusalError as error:
            return str(error)
        return ""

    def step(self, times=5):
        """What the link passed on to the firmware."""
        buffer = bytearray(128)
        return b"".join([buffer[: self.link.readinto(buffer)] for _ in range(times)])

    def send(self, data):
        for start in range(0, len(data), 220):
            part = data[start : start + 220]
            self.write(self.session.seal(part) if self.session else part)

    def write(self, data):
        for start in range(0, len(data), self.mtu - 3):
            self.stack.central_writes(TO_WEARABLE, data[start : start + self.mtu - 3])

    def receive(self, credit=True):
        return b"".join(self.receive_pieces(credit))

    def receive_pieces(self, credit=True):
        self.step()
        packets = [value for _, value in self.stack.queue]
        self.stack.queue.clear()
        if self.session:
            received = self.session.open(packets)
            if credit:
                self.write(self.session.seal())
            return received
        if packets and credit:
            self.stack.central_writes(CREDIT, packets[-1][:1])
        return [packet[1:] for packet in packets]

    def connect(self, mtu=23):
        self.mtu, self.session = mtu, None
        self.stack.announcements.clear()
        self.stack.central_connects()
        if mtu != 23:
            self.stack.central_asks_for_mtu(mtu)

    def greet(self, key=KEY):
        """The answer that this key gives to the challenge."""
        self.send(self.greeting)
        self.greetings = self.greeting + self.receive()[:17]
        return protocol.proof(key, protocol.HOST, self.greetings)

    def admit(self, mtu=23, key=KEY):
        self.connect(mtu)
        answer = self.greet(key)
        self.send(answer)
        if self.greetings[17] == protocol.ENCRYPTED:
            self.session = Session(key, self.greetings)
        self.step()
        return answer

    def carry(self, frames):
        received = b""
        for frame in frames:
            while frame := frame[self.link.write(frame) :]:
                received += self.receive()
        return received + self.receive() + self.receive()

    def is_open(self):
        self.send(b"command")
        passes_in, passes_out = self.step() == b"command", self.link.write(memoryview(b"x")) > 0
        assert passes_in == passes_out
        return passes_in

    def was_dropped(self):
        self.step()
        return ["disconnect"] in self.stack.announcements

    def fail(self, method):
        def failing(*arguments, **options):
            raise OSError(22)

        setattr(self.stack, method, failing)
