"""What Windows and a real ADC do, faked as their sources have it."""

import runpy
import sys
from collections import deque
from types import SimpleNamespace

import ezc3d
import numpy as np
import pytest

import myogauge
from myogauge._cli import keyboard
from myogauge._io.readers import isolated
from myogauge._session.offline import workers


class Conio:
    """The UCRT's getwch.cpp: a key's second code waits in a buffer that _kbhit does not check."""

    def __init__(self):
        self.pressed, self.buffer = deque(), None

    def kbhit(self):
        return bool(self.pressed)

    def getwch(self):
        if self.buffer is not None:
            code, self.buffer = self.buffer, None
            return code
        code, *second = self.pressed.popleft()  # The real one would wait here for a key.
        self.buffer = second[0] if second else None
        return code

    def ungetwch(self, code):
        if self.buffer is not None:
            raise OSError
        self.buffer = code


@pytest.mark.parametrize("keys_per_poll", [1, 100])
def test_arrows_put_no_letters_in_a_marker_on_windows(monkeypatch, keys_per_poll):
    console, marks = Conio(), []
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setitem(sys.modules, "msvcrt", console)
        module = runpy.run_path(keyboard.__file__)
    up, left, f1 = "\xe0H", "\xe0K", "\0;"
    keys = [up, *"là", left, f1, *"Haut", up, "\r"]
    with module["_keys"]() as read_keys:
        note = module["Note"](read_keys, marks.append)
        for first in range(0, len(keys), keys_per_poll):
            console.pressed += keys[first : first + keys_per_poll]
            note.poll()
    assert marks == ["làHaut"]


@pytest.mark.parametrize("name", ["tést/walk.c3d", "tést/Müller.c3d"])
def test_a_c3d_path_may_have_accents_on_windows(monkeypatch, tmp_path, name):
    samples, made = np.random.default_rng(0).normal(size=(1, 1, 2000)), ezc3d.c3d()
    made["parameters"]["POINT"]["RATE"]["value"] = [100]
    made["parameters"]["ANALOG"]["RATE"]["value"] = [1000]
    made["parameters"]["ANALOG"]["LABELS"]["value"] = ["EMG"]
    made["data"]["points"], made["data"]["analogs"] = np.zeros((4, 0, 200)), samples
    made.write(str(tmp_path / "plain.c3d"))
    (tmp_path / "tést").mkdir()
    (tmp_path / "plain.c3d").rename(tmp_path / name)

    def on_windows(self, path, real=ezc3d.c3d.__init__, **options):
        if not path.isascii():  # ezc3d's issues 252 and 312.
            raise OSError("Could not open the c3d file: iostream stream error")
        real(self, path, **options)

    monkeypatch.setattr(ezc3d.c3d, "__init__", on_windows)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "tést"))
    monkeypatch.setattr(isolated, "run", lambda parse, path, options, _: parse(path, options))
    (channel,) = myogauge.read(tmp_path / name).channels
    assert np.corrcoef(channel.samples, samples.ravel())[0, 1] == pytest.approx(1)


def test_many_cores_are_no_error_on_windows(monkeypatch):
    # The standard library's own check reads this, and no worker starts before a task.
    windows = SimpleNamespace(platform="win32")
    monkeypatch.setattr("concurrent.futures.process.sys", windows)
    monkeypatch.setattr(workers, "sys", windows)
    with workers.worker_pool(128) as pool:
        assert pool._max_workers == 61


@pytest.mark.parametrize("drift", [-0.005, 0.005])
def test_lsl_stamps_follow_an_adc_that_is_half_a_percent_off(monkeypatch, drift):
    stamps_s, lsl = [], SimpleNamespace(IRREGULAR_RATE=0, StreamInfo=lambda *_: None)
    lsl.StreamOutlet = lambda _: SimpleNamespace(push_sample=lambda _, t_s: stamps_s.append(t_s))
    monkeypatch.setitem(sys.modules, "pylsl", lsl)
    outlet, delays_s = myogauge.LslOutlet(), np.random.default_rng(0).uniform(0, 0.03, 6000)
    times_s = np.arange(1, 6001) / 10
    for t_s, delay_s in zip(times_s, delays_s, strict=True):
        lsl.local_clock = lambda now_s=t_s * (1 + drift) + delay_s: now_s
        news = {"signals": None, "reps": (), "windows": {}, "readings": ()}
        outlet(SimpleNamespace(t_s=t_s, markers=[myogauge.Marker(t_s, "")], **news))
    np.testing.assert_allclose(stamps_s, times_s * (1 + drift), atol=0.03)  # The longest delay.
