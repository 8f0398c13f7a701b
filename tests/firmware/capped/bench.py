"""Runs on MicroPython: a wearable on littlefs, and a host that tallies what it gets."""

import json
import struct
from binascii import a2b_base64

from stand_ins import HOP_SAMPLES, HOPS_PER_REPETITION, FlashChip

from myogauge_firmware.device import Device, NoPanel
from myogauge_firmware.ring import FrameRing
from myogauge_firmware.storage import Storage
from myogauge_shared.protocol import commands, decoding, numbered, raw, reports, stored
from myogauge_shared.protocol.framing import Decoder
from myogauge_shared.settings import Input, Settings


class Tally:
    """Holds no message, so that it takes nothing from the firmware's heap."""

    def __init__(self):
        self.repetitions = self.markers = self.windows = self.latest_index = 0
        self.strides, self.end = set(), None
        self._centre = 0

    def add(self, record):
        if record[0] == numbered.WINDOW:
            centre = struct.unpack_from("<I", record, 1)[0]
            if self.windows:
                self.strides.add((centre - self._centre) // HOP_SAMPLES)
            self.windows += 1
            self.latest_index = self._centre = centre
        elif record[0] == numbered.REPETITION:
            self.repetitions += 1
            _, number, _, self.latest_index = struct.unpack_from("<IIII", record, 1)
            assert number == self.repetitions
        elif record[0] == numbered.MARK:
            self.markers += 1
        elif record[0] == numbered.ENDED:
            self.end = decoding.decode_record(record)


def stored_sets(folder="myogauge"):
    """A tally of each, read as a host would."""
    storage = Storage(folder)

    def ask(kind, *numbers):
        return storage.obey(commands.Command(kind, 1, 1, stored.encode_numbers(*numbers)), None)

    tallies = []
    for number, size, _ in json.loads(ask(stored.LIST_SETS, 0)):
        tallies.append(Tally())
        content, start = b"", stored.HEAD_BYTES
        for offset in range(0, size, 720):
            content += a2b_base64(ask(stored.READ_SET, number, offset, 720))
            while record := stored.entry_at(content, start):
                tallies[-1].add(record)
                content, start = content[start + len(record) + 6 :], 0
        assert not content
    return tallies


class Bench(NoPanel):
    """The wearable's front end, link and panel."""

    is_wired, problem, rate_hz = True, None, 1000
    frame_format = raw.FrameFormat(raw.UINT16_LE, 2, [0] * 16)

    def __init__(self, channel_count, flash_blocks=640):
        self.flash = FlashChip(flash_blocks)
        self.inputs = [Input(str(k)) for k in range(channel_count)]
        self.is_connected, self.is_pressed, self.shown = True, False, None
        self.received, self.reply = Tally(), None
        self.now_ms = self.sampled_hops = self._number = self._command_count = 0
        self._decoder, self._wire, self._has_gap, self._is_sampling = Decoder(), b"", False, False
        self.ring = FrameRing(memoryview(bytearray(4096)), self.frame_format)
        self.device = Device("bench", self, [self], self._ticks, panel=self, storage=Storage())

    def expected_repetitions(self):
        return self.sampled_hops // HOPS_PER_REPETITION

    def start_for_host(self, channels=None):
        self.command(commands.START, commands.Start(Settings(), False, channels).encode())

    def press(self):
        self.is_pressed = True
        self.settle()

    def command(self, kind, argument=b"", session=1):
        self._command_count += 1
        self._wire = commands.Command(kind, session, self._command_count, argument).to_wire()
        self.settle()

    def run(self, span_s):
        for _ in range(round(span_s * 1000 / HOP_SAMPLES)):
            self.now_ms += HOP_SAMPLES
            self.sampled_hops += self._is_sampling
            self.ring.written += HOP_SAMPLES * self._is_sampling
            self.settle()
            if self.is_connected:
                kind = commands.RESEND if self._has_gap else commands.ACKNOWLEDGE
                self.command(kind, commands.encode_number(self._number))

    def offer_samples(self):
        """Allocates nothing of its own."""
        self.ring.written += HOP_SAMPLES
        self.settle()

    def reconnect(self):
        self.is_connected = self._has_gap = True

    def settle(self):
        while self.device.step():
            pass

    def start(self, test_signal):
        self.ring.written, self._is_sampling = 0, True

    def poll(self):
        return True

    def check(self, frames):
        return 0

    def stop(self):
        self._is_sampling = False

    def was_pressed(self):
        was_pressed, self.is_pressed = self.is_pressed, False
        return was_pressed

    def show(self, state):
        self.shown = state

    def readinto(self, buffer):
        count = min(len(self._wire), len(buffer))
        if count:
            buffer[:count], self._wire = self._wire[:count], self._wire[count:]
        return count

    def write(self, data):
        """With no host the bytes vanish, as they do in a closed USB port."""
        if self.is_connected:
            for kind, payload in self._decoder.feed(bytes(data)):
                self._take(kind, payload)
        return len(data)

    def _take(self, kind, payload):
        if kind == reports.REPLY:
            self.reply = reports.Reply.decode(payload)
        elif kind >= numbered.FIRST_KIND:
            number, previous, record = decoding.decode_numbered(kind, payload)
            self._has_gap = previous > self._number
            if previous <= self._number < number:
                self._number = number
                self.received.add(record)

    def _ticks(self):
        return self.now_ms
