import base64
import itertools
import json
import math
import zlib
from pathlib import Path

import pytest

from myogauge._wearable.simulator import run_script
from myogauge_firmware.refusal import RefusalError
from myogauge_firmware.storage import Storage
from myogauge_shared.protocol import stored
from myogauge_shared.protocol.commands import Command
from tests.flash import FakeFlash, PowerCut, records, save

SETTINGS = "myogauge/settings"
SETTINGS_V1 = bytes.fromhex(Path(__file__).with_name("settings_v1.hex").read_text())


@pytest.fixture
def flash(monkeypatch):
    return FakeFlash(monkeypatch)


def ask(kind, *numbers):
    return Storage().obey(Command(kind, 1, 1, stored.encode_numbers(*numbers)), None)


def listed():
    return json.loads(ask(stored.LIST_SETS, 0))


def fetched(number):
    sizes = {listed_number: size for listed_number, size, _ in listed()}
    offsets = range(0, sizes.get(number, 0), 720)
    return b"".join(base64.b64decode(ask(stored.READ_SET, number, k, 9999)) for k in offsets)


def whole_entries(content):
    """Read as the documentation says, without the code under test."""
    bodies, rest = [], content[6:]
    while len(rest) >= (end := 2 + int.from_bytes(rest[:2], "little")) + 4:
        assert zlib.crc32(rest[:end]).to_bytes(4, "little") == rest[end : end + 4]
        bodies.append(rest[2:end])
        rest = rest[end + 4 :]
    return bodies


@pytest.mark.parametrize("tears", [False, True])
def test_a_power_cut_at_any_write_spoils_nothing_earlier(monkeypatch, flash, tears):
    Storage().save_settings({"task": "reps"})
    save(3)
    before, first, kept_counts = dict(flash.files), fetched(1), []
    for cut_at in itertools.count():
        flash = FakeFlash(monkeypatch, before, tears)
        flash.cut_at = cut_at
        try:
            Storage().save_settings({"task": "hold"})
            save(600)
            break
        except PowerCut:
            flash = FakeFlash(monkeypatch, flash.files)
        assert fetched(1) == first
        assert Storage().load_settings() in [({"task": "reps"}, None), ({"task": "hold"}, None)]
        assert "myogauge/2.set" not in flash.files
        kept = whole_entries(fetched(2))[1:]
        assert kept == records(600)[: len(kept)]
        kept_counts.append(len(kept))
        count = Storage().set_count()
        save(3)
        assert Storage().set_count() == count + 1
    assert kept_counts == sorted(kept_counts)
    assert len(set(kept_counts)) >= 5  # Nothing, three savings, and everything.
    assert whole_entries(fetched(2))[1:] == records(600)


def test_a_number_is_not_used_again_after_an_erase_or_a_damaged_counter(flash):
    save(1)
    ask(stored.ERASE_SET, *listed()[0][:2])
    save(1)
    flash.files["myogauge/counter"] = b"rubbish"
    save(1)
    assert [number for number, _, _ in listed()] == [2, 3]


def test_a_full_flash_is_refused_by_name_and_costs_no_set(flash):
    save(3)
    first = fetched(1)
    flash.capacity = 30_000
    with pytest.raises(RefusalError, match=r"flash is full.*myogauge collect"):
        save(3)
    assert (fetched(1), Storage().set_count()) == (first, 1)
    flash.capacity = 0
    with pytest.raises(RefusalError, match="flash is full"):
        Storage().save_settings({"task": "hold"})


def test_an_erase_that_is_cut_short_leaves_a_whole_set_or_none(monkeypatch, flash):
    flash.capacity = 200_000
    save(2000)
    before, whole = dict(flash.files), fetched(1)
    for cut_at in range(3):
        flash = FakeFlash(monkeypatch, before)
        flash.cut_at = cut_at
        with pytest.raises(PowerCut):
            ask(stored.ERASE_SET, 1, len(whole))
        flash.cut_at = math.inf
        assert fetched(1) == (b"" if cut_at else whole)
        save(0)
        assert any(name.startswith("myogauge/1.") for name in flash.files) == (not cut_at)


def test_erasing_needs_the_size_that_was_fetched_and_may_be_repeated(flash):
    save(1)
    [[number, size, _]] = listed()
    with pytest.raises(RefusalError, match="not the one"):
        ask(stored.ERASE_SET, number, size - 1)
    assert Storage().set_count() == 1
    ask(stored.ERASE_SET, number, size)
    ask(stored.ERASE_SET, number, size)
    with pytest.raises(RefusalError, match="no longer holds set 1"):
        ask(stored.READ_SET, number, 0, 10)


def test_unchanged_settings_are_not_written_again(flash):
    assert Storage().load_settings() == ({}, None)
    Storage().save_settings({"band_hz": (20.0, 450.0)})
    writes = flash.writes
    Storage().save_settings({"band_hz": (20.0, 450.0)})
    assert flash.writes == writes


def test_settings_of_version_1(flash):
    Storage().save_settings({"task": "hold"})
    assert flash.files[SETTINGS] == SETTINGS_V1
    assert Storage().load_settings() == ({"task": "hold"}, None)


def test_damaged_or_newer_settings_give_defaults_and_a_warning(flash):
    good = SETTINGS_V1
    flipped = [good[:k] + bytes([good[k] ^ 4]) + good[k + 1 :] for k in range(len(good))]
    for content in flipped + [good[:k] for k in range(len(good))]:
        flash.files[SETTINGS] = content
        fields, warning = Storage().load_settings()
        assert (fields, "are damaged" in warning) == ({}, True)
    flash.files[SETTINGS] = b"MYOF\x02\xfd" + good[6:]
    fields, warning = Storage().load_settings()
    assert (fields, "newer firmware" in warning) == ({}, True)
    Storage().save_settings({})
    assert Storage().load_settings() == ({}, None)


def test_micropython_writes_settings_of_version_1():
    script = """
from myogauge_firmware.storage import Storage

Storage().save_settings({"task": "reps"})
Storage().save_settings({"task": "hold"})
assert Storage().load_settings() == ({"task": "hold"}, None)
print(open("myogauge/settings", "rb").read().hex())
"""
    assert bytes.fromhex(run_script(script)) == SETTINGS_V1
