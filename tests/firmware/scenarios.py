"""Runs on MicroPython: the firmware between a hand-driven ADC and a hand-driven host."""

from array import array

import micropython

from myogauge_firmware import device as device_module
from myogauge_firmware.backlog import Backlog
from myogauge_shared.protocol import commands, numbered, reports
from myogauge_shared.protocol.framing import Decoder
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import GAP, LEAD_OFF, WindowSummary

BLOCK = 128


class Bench:
    """Both the front end and the link of a device that has been told to start."""

    def __init__(self):
        self.rate_hz, self.inputs = 1000, [Input("a"), Input("b")]
        self.room, self.fault = 100, None
        self.written = bytearray()
        self._wire, self._command_count = b"", 0
        self.device = device_module.Device("bench", self, self, lambda: 0)
        self.command(commands.START, commands.encode_start(Settings("hold"), True))

    def start(self, ring):
        self.ring = ring

    def poll(self):
        if self.fault:
            raise self.fault
        return True

    def stop(self):
        pass

    def readinto(self, buffer):
        count = len(self._wire)
        if count:
            buffer[:count], self._wire = self._wire, b""
        return count

    def write(self, data):
        self.written.extend(data[: self.room])
        return min(self.room, len(data))

    def command(self, kind, argument=b"", session=1):
        self._command_count += 1
        self._wire = commands.Command(kind, session, self._command_count, argument).to_wire()
        self.settle()

    def sample(self, count, lead_off=0):
        for k in range(count):
            self.ring.push(array("i", [k * k % 101, k % 7]), 0, lead_off)
        self.settle()

    def settle(self):
        while self.device.step():
            pass

    def payloads(self, wanted):
        return [payload for kind, payload in Decoder().feed(bytes(self.written)) if kind == wanted]

    def messages(self, kind):
        records = [numbered.decode_numbered(kind, payload)[2] for payload in self.payloads(kind)]
        return [numbered.decode_record(record) for record in records]


def interrupt_and_idle_loop_allocate_nothing():
    bench, counts = Bench(), array("i", [reports.MISSING_COUNT, 8388607])
    micropython.heap_lock()
    worked = bench.device.step()
    for _ in range(6 * BLOCK):
        bench.ring.push(counts, 0, 1)
    micropython.heap_unlock()
    assert not worked
    assert bench.ring.sample_count() == 6 * BLOCK


def an_overrun_is_a_counted_gap():
    bench = Bench()
    bench.sample(6 * BLOCK)
    bench.sample(2 * BLOCK, lead_off=2)
    bench.sample(4 * BLOCK + 5)
    bench.command(commands.STOP)
    status = bench.messages(numbered.ENDED)[0].status
    assert (status.sample_count, status.overrun_samples) == (12 * BLOCK + 5, 2 * BLOCK + 5)
    window = bench.messages(numbered.WINDOW)[0]
    assert isinstance(window, WindowSummary)
    assert [w.flags & (GAP | LEAD_OFF) for w in window.channels] == [GAP, GAP | LEAD_OFF]


def a_stalled_host_costs_raw_blocks_only():
    bench = Bench()
    bench.room = 0
    for _ in range(24):
        bench.sample(BLOCK)
    bench.room = 100
    bench.command(commands.STOP)
    assert bench.messages(numbered.ENDED)[0].status.lost_samples == 0
    assert [w.centre_index for w in bench.messages(numbered.WINDOW)] == list(range(512, 3072, 512))
    assert len(bench.payloads(reports.RAW)) == 2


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


def a_full_backlog_drops_its_oldest():
    backlog = Backlog(capacity_bytes=3500)
    for _ in range(5):
        backlog.add(b"\x80" * 1000)
    frames = Decoder().feed(b"".join(bytes(backlog.next_frame()) for _ in range(3)))
    assert [numbered.decode_numbered(*frame)[:2] for frame in frames] == [(3, 0), (4, 3), (5, 4)]
    backlog.acknowledge(4)
    backlog.resend_after(0)
    assert backlog.next_frame()
    assert backlog.next_frame() is None
