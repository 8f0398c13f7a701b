"""Runs on MicroPython without ulab: what surrounds the firmware's backlog, storage and port."""

import os
import sys

import vfs

import myogauge_shared
from myogauge_shared.summaries import (
    ChannelRepetition,
    ChannelWindow,
    RepetitionSummary,
    WindowSummary,
)

HOP_SAMPLES = 512
HOPS_PER_REPETITION = 6


class Chain:
    """A window each hop and a repetition every three seconds, amid arrays that come and go."""

    frame_inputs, decimation = 64, 1

    def __init__(self, settings, rate_hz, inputs, *_):
        self._histories = [bytearray(5000) for _ in inputs]
        self._samples = 0

    def feed_frames(self, counts_of, frame_count, lead_off):
        for _ in self._histories:
            bytearray(2000)
        self._samples += frame_count * self.frame_inputs
        hop, rest = divmod(self._samples, HOP_SAMPLES)
        if rest or not frame_count:
            return
        yield WindowSummary(self._samples, [ChannelWindow(1.0, 80.0) for _ in self._histories])
        if not hop % HOPS_PER_REPETITION:
            channels = [ChannelRepetition(None, 1.0, 80.0, 1.0) for _ in self._histories]
            yield RepetitionSummary(1, hop // HOPS_PER_REPETITION, 0, self._samples, channels)

    def finish(self):
        return iter(())

    def last_sets(self):
        return ()


class Block:
    missing = None

    def __init__(self, *_):
        self.frames = memoryview(bytearray(256))

    def counts(self, channel):
        return None


class Module:
    def __init__(self, name, **contents):
        for key, value in contents.items():
            setattr(self, key, value)
        sys.modules[name] = self


def leave_out_ulab():
    Module("myogauge_shared.arrays", runtime_name=lambda: "plain", np=None, Array=None)
    Module("myogauge_firmware.raw_blocks", Compact=Module, Lossless=Module)
    folder = myogauge_shared.__path__ + "/chain"
    Module("myogauge_shared.chain", __path__=folder, Chain=Chain, self_test=lambda: None)
    Module("myogauge_firmware.block", Block=Block)


class FlashChip:
    """Its contents are in a file, outside the heap. ``before_write`` sees each state in turn."""

    def __init__(self, block_count):
        self.before_write, self.is_worn_out = bool, False
        self._block_count = block_count
        self._file = open("flash", "w+b")  # noqa: SIM115
        self._erased = b"\xff" * 4096
        for _ in range(block_count):
            self._file.write(self._erased)
        vfs.VfsLfs2.mkfs(self, progsize=256)
        self.mount("/flash")
        os.chdir("/flash")

    def mount(self, path):
        vfs.mount(vfs.VfsLfs2(self, progsize=256), path)

    def readblocks(self, block, buffer, offset):
        self._file.seek(4096 * block + offset)
        self._file.readinto(buffer)

    def writeblocks(self, block, buffer, offset):
        if self.is_worn_out:
            return -5
        half = len(buffer) // 2
        for start, length in ((0, half), (half, len(buffer) - half)):
            self.before_write()
            self._file.seek(4096 * block + offset + start)
            self._file.write(buffer, start, length)
        return 0

    def ioctl(self, operation, block):
        if operation == 6:
            return self.writeblocks(block, self._erased, 0)
        return {4: self._block_count, 5: 4096}.get(operation, 0)
