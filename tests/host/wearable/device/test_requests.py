from types import SimpleNamespace

import pytest

from myogauge._wearable.device import requests
from myogauge_shared.protocol.commands import HELLO, MAX_START_BYTES, START
from myogauge_shared.protocol.stored import LIST_SETS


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


@pytest.mark.parametrize(("kind", "is_awaited"), [(START, True), (LIST_SETS, True), (HELLO, False)])
def test_a_command_that_may_wait_for_the_flash_is_given_time(monkeypatch, kind, is_awaited):
    clock = SimpleNamespace(now_s=0.0)
    monkeypatch.setattr(requests, "time", SimpleNamespace(monotonic=lambda: clock.now_s))
    queue = requests.Requests(SimpleNamespace(write=len), timeout_s=4)
    queue.add(kind)
    while queue.keep_trying() and clock.now_s < 10:  # Twice the saving of a full backlog.
        clock.now_s += 0.05
    assert (clock.now_s >= 10) == is_awaited
