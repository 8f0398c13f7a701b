"""The load benchmark's side on MicroPython: it times each step of the firmware, and its yardsticks.

It prints a line of JSON for each time that the recording is played.
"""

import gc
import json

from myogauge_firmware.device import Device
from myogauge_firmware.drivers.ads129x import Ads129x
from myogauge_shared.arrays import Fourier
from myogauge_shared.chain import history
from myogauge_shared.protocol import commands
from myogauge_shared.settings import Input, Settings

from firmware_load_bare import BLOCK_INPUTS, Bare  # type: ignore[import-not-found]  # isort: skip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

# MicroPython's own clock moves in whole milliseconds here.
now_ms = __import__("js").performance.now
heavy_calls = [0]


class Part:
    """A pin, a bus or a chip. Built-in functions stand in for the board's, which are in C too."""

    IRQ_FALLING = 0

    def __init__(self) -> None:
        self.value, self.readinto, self.select = abs, len, self

    def init(self, *_: object, **options: object) -> None:
        pass

    irq = stream = init


class Driver(Ads129x):
    """The real driver, with its chips taken as found."""

    def _find_chips(self, selects: "Any", names: "Any") -> None:
        self.inputs = [Input(name, "uV", 0.02, (-1 << 23, (1 << 23) - 1)) for name in names]
        self._used = [len(names[first : first + 8]) for first in range(0, len(names), 8)]
        self._chips = selects[: len(self._used)]

    def _configure(self, test_signal: bool) -> None:
        pass


class Cable:
    is_wired = True

    def __init__(self, incoming: bytes) -> None:
        self.incoming = incoming

    def readinto(self, buffer: bytearray) -> int:
        if not self.incoming:
            return 0
        buffer[0], self.incoming = self.incoming[0], self.incoming[1:]
        return 1

    def write(self, frame: memoryview) -> int:
        return len(frame)


def counted(function: "Callable[[Any], Any]") -> "Any":
    def call(argument: "Any") -> "Any":
        heavy_calls[0] += 1
        return function(argument)

    return call


def time_ms(action: "Callable[[], object]") -> float:
    began_ms = now_ms()
    action()
    return float(now_ms() - began_ms)


def play(driver: Driver, bare: Bare, counts_allocation: bool) -> "Iterator[None]":
    cable = Cable(
        commands.Command(commands.START, 1, 1, commands.Start(Settings()).encode()).to_wire()
    )
    ring = driver._ring
    ring.written = 0
    device = Device("benchmark", driver, [cable], lambda: ring.written // 2)
    while cable.incoming:
        device.step()
    block_bytes = BLOCK_INPUTS * ring.frame_format.frame_bytes

    def interrupts() -> None:
        for _ in range(BLOCK_INPUTS):
            driver._read_frame(driver._data_ready)

    names = ("block", "window", "ulab_filter", "ulab_spectrum", "python_filter")
    yardsticks = [(name, getattr(bare, name)) for name in names] + [("clock", int)]
    found: dict[str, list[float]] = {name: [] for name, _ in yardsticks}
    found.update(steps=[], heavy_calls=[], interrupts=[], allocated=[])
    meter = gc.mem_alloc if counts_allocation else int  # type: ignore[attr-defined]
    with open("frames", "rb") as file:
        while frames := file.read(block_bytes):
            at = ring.written * ring.frame_format.frame_bytes % len(ring.buffer)
            found["interrupts"].append(time_ms(interrupts))
            ring.buffer[at : at + block_bytes] = frames
            yield  # Garbage is collected only now.
            before = meter()
            while True:
                heavy_calls[0], began_ms = 0, now_ms()
                if not device.step():
                    break
                found["steps"].append(now_ms() - began_ms)
                found["heavy_calls"].append(heavy_calls[0])
            found["allocated"].append(meter() - before)
            yield
            for name, action in yardsticks:
                found[name].append(time_ms(action))
    recorder = device._recorder()
    assert recorder, "the recording failed"
    assert not recorder._lost_samples
    print(json.dumps(found))


def run() -> "Iterator[None]":
    with open("job.json") as file:
        job = json.load(file)
    Fourier.transform = counted(Fourier.transform)  # type: ignore[method-assign]
    history.fit_poles = counted(history.fit_poles)  # type: ignore[attr-defined]
    part: Any = Part()
    driver = Driver(part, [part, part], part, part, [str(k) for k in range(job["channels"])])
    for turn in range(job["plays"]):
        yield from play(driver, Bare(), counts_allocation=not turn)


_steps = run()


def step() -> bool:
    for _ in _steps:
        return True
    return False
