"""The benchmarks' side on MicroPython: the firmware, an ideal ADC and a host that acknowledges.

It prints a line of JSON for each reading of the live heap, and one with the totals.
"""

import gc
import json
import struct
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

mem_alloc = gc.mem_alloc  # type: ignore[attr-defined]

_KIND_AT = 3
_PAYLOAD_AT = 8


class Cable:
    """A link that takes every frame at once, and allocates next to nothing while it does."""

    is_wired = True

    def __init__(self, first_numbered_kind: int) -> None:
        self.incoming = b""
        self.numbered: list[memoryview] = []
        self._first_numbered_kind = first_numbered_kind

    def readinto(self, buffer: bytearray) -> int:
        count = min(len(self.incoming), len(buffer))
        if count:
            for k in range(count):
                buffer[k] = self.incoming[k]
            self.incoming = self.incoming[count:]
        return count

    def write(self, frame: memoryview) -> int:
        if frame[_KIND_AT] >= self._first_numbered_kind:
            self.numbered.append(frame)
        return len(frame)


class Loop:
    """A file that starts again at its end, until ``total_bytes`` have been read."""

    def __init__(self, name: str, total_bytes: int) -> None:
        self._file = open(name, "rb", 0)  # noqa: SIM115
        self._left_bytes = total_bytes

    def readinto(self, buffer: memoryview) -> int:
        room = buffer[: min(len(buffer), self._left_bytes)]
        count = self._file.readinto(room) or 0
        if count < len(room):
            self._file.seek(0)
        self._left_bytes -= count
        return count


def collect() -> "Iterator[None]":
    gc.collect()  # It happens once control has returned to JavaScript.
    yield


def run() -> "Iterator[None]":
    with open("job.json") as file:
        job = json.load(file)
    sys.path[:] = ["/flash/compiled"]
    yield from collect()
    empty = mem_alloc()

    # Imported only now, so that the code is counted and the probe is not.
    from myogauge_boards.simulated.adc import IdealAdc
    from myogauge_firmware import ring
    from myogauge_firmware.device import Device
    from myogauge_firmware.storage import Storage
    from myogauge_shared.protocol import commands, numbered
    from myogauge_shared.settings import Input, Settings

    yield from collect()
    code = mem_alloc() - empty

    inputs = [Input.from_dict(fields) for fields in job["inputs"]]
    stream = Loop("counts", 4 * len(inputs) * job["sample_count"])
    adc = IdealAdc(stream, job["rate_hz"], inputs, job["sample_count"])  # type: ignore[arg-type]
    cable = Cable(numbered.FIRST_KIND)
    device = Device("benchmark", adc, [cable], adc.ticks_ms, storage=Storage())
    start = commands.Start(Settings(), raw=True)
    cable.incoming = commands.Command(commands.START, 1, 1, start.encode()).to_wire()
    while cable.incoming:
        device.step()
    sampling = device._recorder()
    assert sampling, device._last_reply and device._last_reply.text
    # As if it had been recording for days: the ring's counter is about to wrap.
    first_index = sampling._ring.index = job["first_index"]
    adc._ring.written = first_index & ring.COUNTER_MASK
    del sampling

    allocated = last_number = skipped = tick_wraps = counter_wraps = 0
    kinds = {numbered.WINDOW: 0, numbered.REPETITION: 0}
    next_reading_s = 0.0
    meter = mem_alloc if job["counts_allocation"] else int
    while True:
        ticks_ms, written = adc.ticks_ms(), adc._ring.written
        adc.convert_burst()
        tick_wraps += adc.ticks_ms() < ticks_ms
        counter_wraps += adc._ring.written < written
        before = meter()
        while device.step():
            pass
        allocated += meter() - before
        if not cable.numbered:
            continue
        while cable.numbered:
            frame = cable.numbered.pop(0)
            number = struct.unpack_from("<I", frame, _PAYLOAD_AT)[0]
            skipped += number - last_number - 1
            last_number, kind = number, frame[_KIND_AT]
            kinds[kind] = kinds.get(kind, 0) + 1
        if kind == numbered.ENDED:
            break
        argument = commands.encode_number(last_number)
        cable.incoming = commands.Command(commands.ACKNOWLEDGE, 1, 1 + number, argument).to_wire()
        if adc.elapsed_s() >= next_reading_s:
            yield from collect()
            print(json.dumps({"heap": mem_alloc() - empty}))
            next_reading_s += job["reading_every_s"]

    from myogauge_shared.protocol.decoding import decode_numbered, decode_record

    ended = decode_record(decode_numbered(kind, bytes(frame[_PAYLOAD_AT:]))[2])
    assert isinstance(ended, numbered.Ended)
    assert not ended.problem, ended.problem
    totals = {
        "code_bytes": code,
        "allocated_bytes": allocated,
        "windows": kinds[numbered.WINDOW],
        "repetitions": kinds[numbered.REPETITION],
        "skipped_summaries": skipped,
        "samples": ended.status.sample_count - first_index,
        "lost_samples": ended.status.lost_samples,
        "elapsed_ms": ended.status.elapsed_ms,
        "tick_wraps": tick_wraps,
        "counter_wraps": counter_wraps,
    }
    print(json.dumps(totals))


_steps = run()


def step() -> bool:
    for _ in _steps:
        return True
    return False
