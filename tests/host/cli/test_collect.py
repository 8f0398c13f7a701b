import math
import time
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from myogauge import _synthetic, record
from myogauge._io.log import Log
from myogauge._session.collect.sources import Simulated
from myogauge._wearable import device as _device
from myogauge._wearable.simulator import simulate
from myogauge_firmware.storage import Storage
from myogauge_shared.protocol.commands import Command
from myogauge_shared.protocol.numbered import encode_record
from myogauge_shared.settings import Settings
from tests.flash import FakeFlash, save


@pytest.fixture
def flash(monkeypatch):
    """The command talks straight to the firmware's storage."""
    wearable = SimpleNamespace(
        identity=SimpleNamespace(notices=[], problem=None),
        request=lambda kind, argument: Storage().obey(Command(kind, 1, 1, argument), None),
    )
    monkeypatch.setattr(_device, "open_wearable", lambda *_: nullcontext(wearable))
    return FakeFlash(monkeypatch)


def wait_for_a_set(url):
    for _ in range(300):
        with _device.Wearable.connect(url) as wearable:
            if wearable.identity.stored_sets:
                return
        time.sleep(0.1)
    pytest.fail("The wearable stored no set.")


def test_an_empty_wearable_makes_no_folder(run, flash, tmp_path):
    outcome = run("collect", "--serial", "--out", tmp_path / "sets")
    assert (outcome.status, outcome.out) == (0, "The wearable holds no sets.\n")
    assert not (tmp_path / "sets").exists()


def test_a_damaged_set_fails_the_command_after_the_others_are_saved(run, flash, tmp_path):
    save(3)
    save(3)
    flash.files["myogauge/1.0"] = flash.files["myogauge/1.0"][:-1]
    outcome = run("collect", "--out", tmp_path)
    assert outcome.status == 2
    assert "Set 2: 2 s, 1 repetition, saved in" in outcome.out
    assert "Set 1 is damaged" in outcome.err
    assert "no calendar" in outcome.err
    [salvaged] = run("collect", "--out", tmp_path, "--erase-damaged", "--json").json["sets"]
    assert (salvaged["was_known"], salvaged["erased"]) == (True, True)
    assert "damaged" in " ".join(run("analyze", salvaged["log"], "--json").json["warnings"])


def test_a_file_in_place_of_the_folder_is_refused(run, flash, tmp_path):
    save(3)
    (tmp_path / "notes").write_text("mine")
    outcome = run("collect", "--out", tmp_path / "notes")
    assert (outcome.status, "Give --out a folder" in outcome.err) == (2, True)
    assert ((tmp_path / "notes").read_text(), Storage().set_count()) == ("mine", 1)


def test_a_set_from_the_button_equals_a_hosted_recording(run, tmp_path):
    signal = _synthetic.repetitions(3)
    record(Simulated(signal, math.inf), tmp_path / "hosted.myolog", raw=False)
    with simulate(signal, Settings(), None, button_presses_s=[0]) as url:
        wait_for_a_set(url)
        [collected] = run("collect", "--serial", url, "--out", tmp_path, "--json").json["sets"]
        assert run("collect", "--serial", url, "--json").json["sets"] == []
    hosted, fetched = (
        list(map(encode_record, Log(path).summaries()))
        for path in (tmp_path / "hosted.myolog", tmp_path / collected["log"])
    )
    assert fetched == hosted
    released = "number condition log duration_s repetitions was_known erased warnings"
    assert set(released.split()) <= set(collected)
    assert len(run("analyze", collected["log"], "--json").json["reps"]) == 3
