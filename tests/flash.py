"""A flash file system whose power can be cut at any write, and a set to save in it."""

import errno
import io
import math

from myogauge_firmware import folder
from myogauge_firmware.backlog import Backlog
from myogauge_firmware.journal import Journal
from myogauge_firmware.storage import Storage
from myogauge_shared.protocol.numbered import Ended, Mark, encode_record
from myogauge_shared.protocol.reports import Identity, Status
from myogauge_shared.settings import Input, Settings
from myogauge_shared.summaries import (
    ChannelRepetition,
    ChannelWindow,
    RepetitionSummary,
    WindowSummary,
)


class PowerCut(BaseException):
    pass


class FakeFlash:
    """Stands in for the firmware's ``os`` and ``open``.

    As in littlefs, data lasts from a flush or a close on. With ``tears``, the write that is cut
    leaves its first half behind, which littlefs never does.
    """

    def __init__(self, monkeypatch, files=(), tears=False):
        self.files = dict(files)
        self.tears = tears
        self.writes = 0
        self.cut_at, self.capacity = math.inf, 2_000_000
        self.unreadable_offset = None
        monkeypatch.setattr(folder, "os", self)
        monkeypatch.setattr(folder, "open", self.open, raising=False)

    def open(self, path, mode):
        if mode == "rb":
            self.stat(path)
            return _Reader(self, self.files[path])
        self.spend_write()
        self.files[path] = self.files.get(path, b"") if mode == "ab" else b""
        return _Writer(self, path)

    def stat(self, path):
        if path not in self.files:
            raise OSError(errno.ENOENT, path)
        return (0,) * 6 + (len(self.files[path]),)

    def statvfs(self, _):
        return (1, 1, self.capacity, self.capacity - sum(map(len, self.files.values())))

    def listdir(self, folder):
        self.stat(folder)
        return [path.split("/")[1] for path in self.files if path.startswith(folder + "/")]

    def mkdir(self, folder):
        self.spend_write()
        self.files[folder] = b""

    def rename(self, old, new):
        self.spend_write()
        self.files[new] = self.files.pop(old)

    def remove(self, path):
        self.spend_write()
        del self.files[path]

    def spend_write(self):
        self.writes += 1
        if self.writes > self.cut_at:
            raise PowerCut


class _Reader(io.BytesIO):
    def __init__(self, flash, content):
        super().__init__(content)
        self._flash = flash

    def read(self, count):
        if self._flash.unreadable_offset in range(self.tell(), self.tell() + count):
            raise OSError(errno.EIO, "bad block")
        return super().read(count)


class _Writer:
    def __init__(self, flash, path):
        self._flash, self._path, self._pending = flash, path, b""

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._flash.writes <= self._flash.cut_at:
            self.flush()

    def write(self, content):
        self._pending += content
        return len(content)

    def flush(self):
        flash, pending, self._pending = self._flash, self._pending, b""
        if sum(map(len, flash.files.values())) + len(pending) > flash.capacity:
            raise OSError(errno.ENOSPC, "full")
        if flash.tears and flash.writes == flash.cut_at:
            flash.files[self._path] += pending[: len(pending) // 2]
        flash.spend_write()
        flash.files[self._path] += pending


def description(**changes):
    identity = Identity("micropython", "0.1", "simulated", 1000.0, [Input("biceps")])
    fields = {"identity": identity.to_json(), "settings": Settings().to_dict()}
    return {**fields, "partial": False, **changes}


def records(window_count, mf_hz=80.0):
    """A marker, a repetition, a window every half second, and the end."""
    window = ChannelWindow(100.0, mf_hz, 0, 50, True, None, None, None)
    repetition = ChannelRepetition(None, 100.0, mf_hz, None, 0)
    length = 512 * (window_count + 1)
    messages = [
        Mark(10, "go"),
        RepetitionSummary(1, 1, 20, 400, [repetition]),
        *(WindowSummary(512 * (k + 1), [window]) for k in range(window_count)),
        Ended(Status(length, length, 0, 0)),
    ]
    return [encode_record(message) for message in messages]


def save(window_count, mf_hz=80.0, **changes):
    backlog, waiting = Backlog(bytearray(16384)), records(window_count, mf_hz)
    journal = Journal(backlog, Storage().begin_set(description(**changes), False), 512)
    while waiting:
        for record in waiting[:200]:
            backlog.add(record)
        del waiting[:200]
        journal.save(ends_set=not waiting)
        while journal.step():
            pass
