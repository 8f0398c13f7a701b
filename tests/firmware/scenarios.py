"""Runs on MicroPython: the firmware between a hand-driven ADC and a hand-driven host."""

import struct

import micropython

from myogauge_firmware import device as device_module
from myogauge_firmware import signals
from myogauge_firmware.ring import FrameRing
from myogauge_shared import summaries
from myogauge_shared.protocol import commands, decoding, numbered, raw, reports
from myogauge_shared.protocol.framing import Decoder
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import (
    GAP,
    LEAD_OFF,
    ChannelWindow,
    WindowSummary,
)

BLOCK = 128
RING_FRAMES = 4 * BLOCK + 1


class Bench(device_module.NoPanel):
    """The front end, link and panel of a device that has been told to start."""

    is_wired, problem = True, None

    def __init__(self):
        self.rate_hz, self.inputs = 1000, [Input("a"), Input("b")]
        self.room, self.fault, self.lead_off, self.shown = 100, None, 0, None
        self.written = bytearray()
        buffer = memoryview(bytearray(8 * RING_FRAMES))
        self.ring = FrameRing(buffer, raw.FrameFormat(raw.INT32_LE, 8, [0, 4]))
        self._wire, self._command_count = b"", 0
        self.device = device_module.Device("bench", self, [self], lambda: 0, panel=self)
        self.command(commands.START, commands.Start(Settings("hold")).encode())

    def start(self, test_signal):
        pass

    def poll(self):
        if self.fault:
            raise self.fault
        return True

    def check(self, frames):
        return self.lead_off

    def stop(self):
        pass

    def show(self, state):
        self.shown = state

    def readinto(self, buffer):
        if not self._wire:
            return 0
        count = min(len(self._wire), len(buffer))
        buffer[:count], self._wire = self._wire[:count], self._wire[count:]
        return count

    def write(self, data):
        self.written.extend(data[: self.room])
        return min(self.room, len(data))

    def command(self, kind, argument=b"", session=1):
        self._command_count += 1
        self._wire = commands.Command(kind, session, self._command_count, argument).to_wire()
        self.settle()

    def sample(self, count):
        for k in range(count):
            place = self.ring.written % RING_FRAMES * 8
            struct.pack_into("<ii", self.ring.buffer, place, k * k % 101, k % 7)
            self.ring.written += 1
        self.settle()

    def settle(self):
        while self.device.step():
            pass

    def payloads(self, wanted):
        return [payload for kind, payload in Decoder().feed(bytes(self.written)) if kind == wanted]

    def messages(self, kind):
        records = [decoding.decode_numbered(kind, payload)[2] for payload in self.payloads(kind)]
        return [decoding.decode_record(record) for record in records]


def the_idle_loop_allocates_nothing():
    bench = Bench()
    bench.sample(BLOCK - 1)
    micropython.heap_lock()
    worked = bench.device.step()
    micropython.heap_unlock()
    assert not worked


def an_overrun_is_a_counted_gap():
    bench = Bench()
    bench.sample(6 * BLOCK)
    bench.lead_off = 2
    bench.sample(2 * BLOCK)
    assert bench.shown == signals.LOOSE_ELECTRODE
    bench.command(commands.STOP)
    status = bench.messages(numbered.ENDED)[0].status
    assert (status.sample_count, status.overrun_samples) == (8 * BLOCK, 2 * BLOCK)
    window = bench.messages(numbered.WINDOW)[0]
    assert [w.flags & (GAP | LEAD_OFF) for w in window.channels] == [GAP, GAP | LEAD_OFF]


def the_signal_follows_a_chosen_index():
    tired = WindowSummary(0, [ChannelWindow(1.0, 80.0), ChannelWindow(1.0, 80.0, fatigue=0.2)])
    for index, expected in ((0.15, signals.FATIGUED), (0.3, signals.RECORDING)):
        start = commands.Start.from_dict({"alert_fatigue": index})
        assert signals.Signaller(start, 1000).signal_for(tired) == expected


def the_signal_follows_the_level_to_the_end_of_the_set():
    # What the first hosts send when nobody chose an index.
    signaller = signals.Signaller(commands.Start.from_dict({"alert_fatigue": 0.1}), 1000)
    for level, state, expected in (
        (0.6, summaries.UNDER_WAY, signals.RECORDING),
        (0.8, summaries.UNDER_WAY, signals.FATIGUED),
        (0.6, summaries.UNDER_WAY, signals.FATIGUED),
        (0.9, summaries.ENDED, signals.RECORDING),
    ):
        reading = summaries.ChannelReading(summaries.FATIGUE, level, 0.2)
        news = summaries.SetSummary(1, 0, 9000, 8, state, [reading], 0)
        window = WindowSummary(0, [ChannelWindow(1.0, 80.0, fatigue=0.2)], sets=(news,))
        assert signaller.signal_for(window) == expected


def the_signal_comes_at_the_prescribed_limit_and_not_before():
    tired, unsure = summaries.FATIGUE, summaries.UNDECIDED
    for limits, verdict, is_due in (
        ({"reps": 8}, unsure, True),
        ({"reps": 9}, tired, False),  # Though the usual alert's level is reached.
        ({"duration_s": 9}, unsure, True),
        ({"duration_s": 9.5}, tired, False),
        ({"level": 0.75}, tired, True),
        ({"level": 0.85}, tired, False),
        ({"mf_drop": 0.15}, tired, True),
        ({"mf_drop": 0.15}, unsure, False),
        ({"mf_drop": 0.25}, tired, False),
        ({"reps_left": 2}, unsure, True),
        ({"reps_left": 1}, tired, False),
        ({"reps": 20, "duration_s": 5}, unsure, True),
        ({"of_a_later_host": 1}, tired, False),
    ):
        kept = commands.Start(Settings(), prescription=limits).to_stored()
        signaller = signals.Signaller(commands.Start.from_dict(kept), 1000)
        signaller.reps_left = summaries.Forecast(2.4, 1, 4)
        reading = summaries.ChannelReading(verdict, 0.8 if verdict == tired else None, 0.2)
        news = summaries.SetSummary(1, 1000, 10000, 8, summaries.UNDER_WAY, [reading], 0)
        window = WindowSummary(0, [ChannelWindow(1.0, 80.0)], sets=(news,))
        assert (signaller.signal_for(window) == signals.FATIGUED) == is_due, limits


def a_stalled_host_costs_raw_blocks_only():
    bench = Bench()
    bench.room = 0
    for _ in range(24):
        bench.sample(BLOCK)
    bench.room = 100
    bench.command(commands.STOP)
    assert bench.messages(numbered.ENDED)[0].status.lost_samples == 0
    assert [w.centre_index for w in bench.messages(numbered.WINDOW)] == list(range(512, 3072, 512))
    assert len(bench.payloads(raw.RAW)) <= 2


def an_exception_is_reported():
    bench = Bench()
    bench.fault = OSError("bus stuck")
    bench.settle()
    assert bench.messages(numbered.ENDED)[0].problem == "OSError: bus stuck"


def another_session_cannot_stop_the_recording():
    bench = Bench()
    bench.command(commands.STOP, session=2)
    assert not reports.Reply.decode(bench.payloads(reports.REPLY)[-1]).accepted
    assert not bench.messages(numbered.ENDED)


def a_failed_self_test_refuses_to_record():
    device_module.self_test = lambda: "This ulab computes wrongly."
    reply = reports.Reply.decode(Bench().payloads(reports.REPLY)[0])
    assert (reply.accepted, reply.text) == (False, "This ulab computes wrongly.")
