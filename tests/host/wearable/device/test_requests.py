from types import SimpleNamespace

import pytest

from myogauge._wearable.device import requests
from myogauge_shared.protocol.commands import MAX_START_BYTES, START


@pytest.mark.parametrize(("size", "writing_s"), [(10, 1.0), (MAX_START_BYTES, 0.0)])
def test_a_command_is_not_repeated_before_it_can_have_been_read(monkeypatch, size, writing_s):
    clock, written = SimpleNamespace(now_s=0.0), []
    monkeypatch.setattr(requests, "time", SimpleNamespace(monotonic=lambda: clock.now_s))

    def write(data):
        written.append(data)
        clock.now_s += writing_s

    queue = requests.Requests(SimpleNamespace(write=write), timeout_s=4)
    queue.add(START, bytes(size))
    clock.now_s = 1.1
    queue.keep_trying()
    assert len(written) == 1
    clock.now_s = 3.0
    queue.keep_trying()
    assert len(written) == 2
