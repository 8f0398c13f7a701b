"""The firmware benchmark's side on MicroPython. Prints live heaps, then the bytes allocated."""

import gc
import json

from myogauge_boards.desk.adc import IdealAdc
from myogauge_firmware.device import Device
from myogauge_shared.protocol import commands, numbered
from myogauge_shared.settings import Input, Settings

mem_alloc = gc.mem_alloc  # type: ignore[attr-defined]


class Host:
    """A link that takes every frame at once, and allocates nothing in the firmware's time."""

    def __init__(self) -> None:
        self.received = 0
        self.has_ended = False
        self._command_count = 0
        self._wire = b""

    def send(self, kind: int, argument: bytes) -> None:
        self._command_count += 1
        self._wire += commands.Command(kind, 1, self._command_count, argument).to_wire()

    def readinto(self, buffer: bytearray) -> int:
        count = len(self._wire)
        for k in range(count):
            buffer[k] = self._wire[k]
        self._wire = b""
        return count

    def write(self, frame: memoryview) -> int:
        self.received += frame[3] >= numbered.FIRST_KIND
        self.has_ended |= frame[3] == numbered.ENDED
        return len(frame)


with open("job.json") as file:
    job = json.load(file)
inputs = [Input.from_dict(fields) for fields in job["inputs"]]
adc = IdealAdc(open("counts", "rb", 0), job["rate_hz"], inputs, job["sample_count"])  # noqa: SIM115
host = Host()
device = Device("benchmark", adc, host, adc.ticks_ms)
host.send(commands.START, commands.encode_start(Settings(), raw=True))
device.step()
allocated = acknowledged = 0
is_collected = False


def step() -> bool:
    global allocated, acknowledged, is_collected
    if is_collected:
        print(mem_alloc())
    before = mem_alloc()
    while device.step():
        pass
    allocated += mem_alloc() - before
    if host.has_ended:
        print(allocated)
        return False
    adc.convert_burst()
    is_collected = host.received > acknowledged
    if is_collected:
        acknowledged = host.received
        host.send(commands.ACKNOWLEDGE, commands.encode_number(acknowledged))
        gc.collect()  # It happens once this call has returned.
    return True
