"""Everything around the firmware that must be inside MicroPython, and the meter that leaves it out.

It is loaded first, and what it takes of the heap is not counted as the Pico's. Time passes, and
samples, commands and the button arrive, only when the firmware sleeps or the flash is erased.
"""

import gc
import json
import struct
import sys
import time

import micropython
import vfs

from myogauge_boards.pico2w import pins
from myogauge_boards.simulated import ble_stack, bulk, chips, pico
from myogauge_boards.simulated.chips import circuit, dma, machine, usb_port
from myogauge_boards.simulated.chips import time as virtual_time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import loader
else:
    import __main__ as loader

_gc: "Any" = gc
_clock: "Any" = time
_LEAST_COLLECTED_BYTES = 10_000


class Meter:
    """Under qemu's ``-icount shift=0``, a microsecond is a thousand instructions.

    Attributes:
        rig_marking_us: What the rig's own objects add to each collection.
    """

    def __init__(self) -> None:
        self.counted_us = self.rig_marking_us = self._free_bytes = 0
        self.resume()

    def restart(self) -> None:
        self.counted_us = 0
        self._free_bytes = _gc.mem_free() if self.rig_marking_us else 0
        self.resume()

    def after_step(self) -> None:
        """Feeds the watchdog too. More free memory shows that there was a collection."""
        self.pause()
        circuit.watchdog_fed_ms = circuit.ticks_ms
        free_bytes = _gc.mem_free()
        if free_bytes > self._free_bytes + _LEAST_COLLECTED_BYTES:
            self.counted_us -= self.rig_marking_us
        self._free_bytes = free_bytes
        self.resume()

    def pause(self) -> None:
        self.counted_us += _clock.ticks_diff(_clock.ticks_us(), self._resumed_us)

    def resume(self) -> None:
        self._resumed_us = _clock.ticks_us()


meter = Meter()


class Usb:
    """Stands in for ``sys`` and ``select``. Polling and writing are C calls, as on a board."""

    POLLIN, POLLOUT = usb_port.POLLIN, usb_port.POLLOUT

    def __init__(self) -> None:
        self.stdin = self.stdout = self.buffer = self
        self.write = loader.write
        self.readiness: dict[int, dict[int, tuple[int, ...]]] = {
            self.POLLIN: {0: ()},
            self.POLLOUT: dict.fromkeys(range(3), (1,)),
        }
        self._received = memoryview(bytearray(512))
        self._next = self._end = 0

    def poll(self) -> "Poll":
        return Poll(self)

    def receive(self, size: int) -> None:
        self._next, self._end = 0, size
        loader.answers.readinto(self._received, size)
        self.readiness[self.POLLIN][0] = (1,)

    def readinto(self, byte: bytearray) -> None:
        byte[0] = self._received[self._next]
        self._next += 1
        if self._next == self._end:
            self.readiness[self.POLLIN][0] = ()


class Poll:
    def __init__(self, usb: Usb) -> None:
        self._usb = usb

    def register(self, _: Usb, event: int) -> None:
        self.ipoll = self._usb.readiness[event].get


class Radio(ble_stack.Stack):
    def gatts_notify(self, connection: int, handle: int, value: memoryview) -> None:
        meter.pause()
        try:
            super().gatts_notify(connection, handle, value)
        finally:
            meter.resume()

    def transmit(self) -> None:
        while self.queue:
            value = self.queue.pop(0)[1]
            loader.send(loader.NOTIFY, 0, len(value))
            loader.write(value)
        while self.announcements:
            text = json.dumps(self.announcements.pop(0)).encode()
            loader.send(loader.ANNOUNCE, 0, len(text))
            loader.write(text)

    def take_event(self) -> None:
        kind, number, size = struct.unpack(loader.EVENT, loader.answers.read(4))
        if kind == loader.WRITES:
            self.central_writes(number, loader.answers.read(size))
        elif kind == loader.ASKS_FOR_MTU:
            self.central_asks_for_mtu(number)
        else:
            self.central_connects() if kind == loader.CONNECTS else self.central_disconnects()


class Rig(loader.Flash):
    """The board's flash, and the clock."""

    def __init__(self) -> None:
        super().__init__(0, loader.BOARD_BLOCKS)
        self.usb, self.radio = Usb(), Radio()
        self.is_powered = False
        self._news = bytearray(struct.calcsize(loader.NEWS))

    def readblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        meter.pause()
        loader.Flash.readblocks(self, block, buffer, offset)
        meter.resume()

    def writeblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        meter.pause()
        loader.Flash.writeblocks(self, block, buffer, offset)
        meter.resume()

    def ioctl(self, operation: int, block: int) -> int:
        answer = loader.Flash.ioctl(self, operation, block)
        if operation == 6 and self.is_powered:
            self.wait(0)
        return answer

    def wait(self, span_ms: int) -> None:
        """The benchmark adds the flash's stalls. With no span, the links stall too."""
        meter.pause()
        if span_ms:
            self.radio.transmit()
        is_sampling = dma.waiting[bulk.FIRST_RX_REQUEST] is not None  # type: ignore[attr-defined]
        can_receive = bool(span_ms) and not self.usb.readiness[Usb.POLLIN][0]
        loader.send(loader.WAIT, span_ms << 2 | can_receive << 1 | is_sampling, meter.counted_us)
        loader.answers.readinto(self._news)
        frames, frame_bytes, usb_bytes, events, flags = struct.unpack(loader.NEWS, self._news)
        circuit.wires[pins.BUTTON].is_pulled_up = not flags & loader.BUTTON_IS_DOWN
        circuit.usb_is_awake = bool(flags & loader.CABLE_IS_IN)
        if is_sampling:
            bulk.play_frames(loader.answers, frame_bytes, frames)
        else:
            circuit.wait(frames * bulk.FRAME_US)
        if usb_bytes:
            self.usb.receive(usb_bytes)
        for _ in range(events):
            self.radio.take_event()
        if flags & loader.WANTS_MEMORY:
            gc.collect()
            loader.send(loader.MEMORY, _gc.mem_free())
        meter.restart()


class NoEmergencyBuffer:
    """The unix port's is fixed."""

    alloc_emergency_exception_buf = bool


def leave_free(heap_bytes: int) -> object:
    """Take every gap among the rig's objects, and then all but one stretch of ``heap_bytes``."""
    _gc.threshold(-1)
    gc.collect()
    stretch = [None] * (heap_bytes // 4)
    taken: Any = None
    for size in (1000, 0):
        try:
            while True:
                taken = (taken, bytes(size)) if size else (taken,)
        except MemoryError:
            pass
    stretch.clear()  # Which frees its items at once.
    return taken, stretch


def power_on() -> None:
    rig = Rig()
    chips.install()
    sys.modules["select"] = rig.usb  # type: ignore[assignment]
    sys.modules["bluetooth"] = ble_stack
    ble_stack.BLE = lambda: rig.radio
    virtual_time.sleep_ms = rig.wait
    vfs.umount("/rig")
    loader.mount(rig, "/flash")
    loader.receive_files()
    chip_count, heap_bytes = struct.unpack("<BI", loader.answers.read(5))
    pico.attach_ads_chips(chip_count)
    for name in list(sys.modules):
        if name.startswith("myogauge_"):
            del sys.modules[name]
    if loader.is_emulated:
        meter.rig_marking_us = loader.collection_us() - loader.bare_collection_us
        machine.WDT.feed = meter.after_step  # type: ignore[method-assign, assignment]
    ballast = leave_free(heap_bytes)

    rig.is_powered = True
    meter.restart()
    startup: Any = __import__("myogauge_boards.pico2w.startup").pico2w.startup
    startup.sys = rig.usb
    if not hasattr(micropython, "alloc_emergency_exception_buf"):
        startup.micropython = NoEmergencyBuffer
    with open("main.py") as file:
        main = file.read()
    exec(main, {})
    del ballast
