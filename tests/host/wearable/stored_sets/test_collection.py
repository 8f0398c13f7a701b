import errno
import itertools
import os
from pathlib import Path

import pytest

from myogauge import DeviceError, OutputError
from myogauge._io.log import Log, LogWriter
from myogauge._wearable.stored_sets import collect_sets
from myogauge._wearable.stored_sets.contents import read_set
from myogauge._wearable.stored_sets.flash import Flash, Listing
from myogauge_firmware.storage import Storage
from myogauge_shared.protocol import stored
from myogauge_shared.protocol.commands import Command
from tests.flash import FakeFlash, save

FIRST = "myogauge/1.set"
SET_V1 = bytes.fromhex(Path(__file__).with_name("set_v1.hex").read_text())


@pytest.fixture
def flash(monkeypatch):
    return FakeFlash(monkeypatch)


def request(kind, argument):
    return Storage().obey(Command(kind, 1, 1, argument), None)


def collect(out, **choices):
    return list(collect_sets(request, out, **choices))


def summary_counts(folder):
    return sorted(len(list(Log(path).summaries())) for path in folder.glob("*.myolog"))


def test_a_set_of_version_1_becomes_an_ordinary_log(flash, tmp_path):
    flash.files |= {"myogauge": b"", FIRST: SET_V1}
    [collected] = collect(tmp_path / "new" / "folder")
    log = Log(collected.log)
    assert (collected.condition, collected.duration_s, collected.repetitions) == ("whole", 2, 1)
    assert [s.channels[0].mf_hz for s in log.summaries()] == [80] * 4
    assert [(marker.t_s, marker.text) for marker in log.markers] == [(0.01, "go")]
    assert (log.totals.ended_cleanly, log.totals.measured_rate_hz) == (True, 1000)
    assert (log.header.keeps_raw, log.header.inputs[0].name) == (False, "biceps")
    assert "no calendar" in log.header.warnings[0]
    assert Storage().set_count() == 0
    assert list(collected.log.parent.iterdir()) == [collected.log]


@pytest.mark.parametrize("loses_the_reply", [False, True])
def test_a_link_lost_at_any_command_loses_and_doubles_nothing(flash, tmp_path, loses_the_reply):
    for limit in itertools.count():
        save(30)
        save(2)
        out, numbers = tmp_path / str(limit), itertools.count()

        def failing(kind, argument, limit=limit, numbers=numbers):
            if next(numbers) < limit:
                return request(kind, argument)
            if loses_the_reply:
                request(kind, argument)
            raise DeviceError("unplugged")

        try:
            list(collect_sets(failing, out))
            break
        except DeviceError:
            collect(out)
        assert (summary_counts(out), Storage().set_count()) == ([3, 31], 0)
    assert limit == 7  # Two lists, three reads and two erases.


def test_a_log_is_synced_before_its_set_is_erased(flash, tmp_path, monkeypatch):
    save(2)
    synced = {}
    monkeypatch.setattr(os, "fsync", lambda fd: synced.update({os.fstat(fd).st_ino: listed()}))

    def listed():
        return FIRST in flash.files

    [collected] = collect(tmp_path)
    assert synced[collected.log.stat().st_ino]


def test_a_set_stays_if_its_log_cannot_be_written_or_read_back(flash, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    save(2)
    for target, name, fault, message in [
        (os, "fsync", full_disk, "No space"),
        (LogWriter, "add_summary", lambda *_: None, "did not read back"),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(target, name, fault)
            with pytest.raises(OutputError, match=message):
                collect(tmp_path)
        assert (list(tmp_path.iterdir()), Storage().set_count()) == ([], 1)


def test_a_kept_set_is_recognised_under_another_name(flash, tmp_path):
    save(2)
    [kept] = collect(tmp_path, keep=True)
    renamed = kept.log.rename(tmp_path / "monday.myolog")
    [again] = collect(tmp_path)
    assert (kept.erased, again.log, again.was_known, again.erased) == (False, renamed, True, True)


@pytest.mark.parametrize("has_links", [True, False])
def test_a_spoilt_log_is_neither_trusted_nor_overwritten(flash, tmp_path, monkeypatch, has_links):
    def no_link(*_):
        raise PermissionError

    if not has_links:
        monkeypatch.setattr(os, "link", no_link)
    save(2)
    [kept] = collect(tmp_path, keep=True)
    spoilt = kept.log.read_bytes()[:5000]
    kept.log.write_bytes(spoilt)
    [again] = collect(tmp_path)
    assert kept.log.read_bytes() == spoilt
    assert len(list(Log(again.log).summaries())) == 3


def test_two_wearables_share_a_folder(monkeypatch, tmp_path):
    for mf_hz in (70, 90):
        FakeFlash(monkeypatch)
        save(2, mf_hz)
        collect(tmp_path)
    assert summary_counts(tmp_path) == [3, 3]


def test_a_damaged_set_is_salvaged_and_kept_while_others_are_collected(flash, tmp_path):
    save(100)
    save(2)
    sound = flash.files["myogauge/1.0"]
    flash.files["myogauge/1.0"] = sound[:1000] + b"\xff" + sound[1001:]
    content = flash.files[FIRST] + flash.files["myogauge/1.0"]
    damaged, whole = collect(tmp_path)
    assert (damaged.condition, damaged.erased, whole.erased) == ("damaged", False, True)
    assert summary_counts(tmp_path) == [3, 100]  # The damage costs one window of a hundred.
    assert "damaged" in Log(damaged.log).totals.wearable_warnings[0]
    [again] = collect(tmp_path, erase_damaged=True)
    assert (again.was_known, Storage().set_count()) == (True, 0)
    assert [path.read_bytes() for path in tmp_path.glob("*.damaged")] == [content]


def test_an_unreadable_block_is_stepped_over(flash, tmp_path):
    save(100)
    flash.unreadable_offset = 1440
    [collected] = collect(tmp_path)
    assert (collected.condition, collected.erased) == ("damaged", False)
    assert summary_counts(tmp_path)[0] in (68, 69)  # 720 bytes touch 32 or 33 windows.


def test_every_changed_byte_is_damage_and_no_cut_is():
    for k in range(len(SET_V1)):
        changed = SET_V1[:k] + bytes([SET_V1[k] ^ 2]) + SET_V1[k + 1 :]
        assert not stored.is_newer(changed, stored.SET_SIGNATURE)
        assert read_set(Listing(1, len(changed), True), changed)[1]
    for k in range(0, len(SET_V1), 7):
        assert not read_set(Listing(1, k, False), SET_V1[:k])[1]
        assert read_set(Listing(1, k, True), SET_V1[:k])[1]


def test_cut_sets_are_collected_with_a_warning(flash, tmp_path):
    flash.files |= {"myogauge": b"", "myogauge/1.part": SET_V1[:-5], "myogauge/2.part": b""}
    cut, empty = collect(tmp_path)
    assert (cut.condition, cut.erased, summary_counts(tmp_path)) == ("cut", True, [4])
    assert "lost power" in cut.warnings[0]
    assert not Log(cut.log).totals.ended_cleanly
    assert (empty.log, empty.erased) == (None, True)


def test_a_newer_set_is_never_erased(flash, tmp_path):
    flash.files |= {"myogauge": b"", FIRST: b"MYOS\x02\xfd" + SET_V1[6:]}
    [collected] = collect(tmp_path, erase_damaged=True)
    assert (collected.condition, Storage().set_count()) == ("newer", 1)


def test_what_the_wearable_dropped_is_reported(flash, tmp_path):
    save(2, thinned=17, partial=True)
    warnings = " ".join(Log(collect(tmp_path)[0].log).totals.wearable_warnings)
    assert "17 summaries were dropped" in warnings
    assert "first part is in another log" in warnings


def test_a_set_that_outgrows_the_flash_is_thinned_evenly_and_says_so(flash, tmp_path):
    flash.capacity = 100_000
    save(6000)  # 138 kB
    [collected] = collect(tmp_path)
    log = Log(collected.log)
    repetition, *windows = sorted(log.summaries(), key=lambda s: hasattr(s, "centre_index"))
    assert [w.centre_index for w in windows] == list(range(2048, 512 * 6001, 2048))
    assert (collected.condition, repetition.number, len(log.markers)) == ("whole", 1, 1)
    assert "one window in 4" in collected.warnings[0]


def test_many_sets_are_listed_in_order(flash):
    for _ in range(45):
        save(0)
    assert [listing.number for listing in Flash(request).list_sets()] == list(range(1, 46))


@pytest.mark.parametrize("listing", ["?", "[3]", "[[1, 10, true]]", "[[1, 99999999999, true]]"])
def test_a_nonsensical_list_is_refused(tmp_path, listing):
    with pytest.raises(DeviceError, match="makes no sense"):
        list(collect_sets(lambda *_: listing, tmp_path))
