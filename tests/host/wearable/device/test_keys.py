import os
import stat

import pytest

from myogauge import DeviceError, OutputError
from myogauge._wearable.device.keys import Key, KeyStore, pair
from myogauge_shared.protocol import radio

NAME = "MYO-1A2B"
KEY = Key(bytes(range(32)))
DIGITS = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"
VERSION_1 = '{"version": 1, "keys": ["HEX"]}\n'.replace("HEX", DIGITS)
VERSION_2 = '{"version": 2, "keys": [{"secret": "HEX", "link_version": 2}]}\n'.replace(
    "HEX", DIGITS
)


class Cabled:
    """A wearable's pairing, whose cable may be pulled before or after it takes the key."""

    def __init__(self, pulled=None, name=NAME):
        self.key, self._pulled, self._name = KEY, pulled, name

    def request(self, kind, argument):
        if kind == radio.PAIR and argument:
            if self._pulled != "before":
                self.key = Key(argument, radio.ENCRYPTED)
            if self._pulled:
                raise DeviceError("unplugged")
        return self._name


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("MYOGAUGE_CONFIG_DIR", str(tmp_path))
    KeyStore().save(NAME, [KEY])
    return KeyStore()


@pytest.fixture
def key_file(store, tmp_path):
    return tmp_path / "keys" / f"{NAME}.json"


def test_the_file_is_as_version_2_has_it(store, key_file):
    assert key_file.read_text() == VERSION_2
    assert (store.names(), store.keys_of(NAME), store.keys_of("MYO-0000")) == ([NAME], [KEY], [])


def test_a_file_of_version_1_opens_the_open_link(store, key_file):
    key_file.write_text(VERSION_1)
    assert store.keys_of(NAME) == [Key(KEY.secret, radio.OPEN)]


def test_firmware_that_cannot_encrypt_is_not_paired_and_keeps_its_key(store, key_file):
    def released(kind, _):
        if kind != radio.RADIO_NAME:
            raise DeviceError(f"The wearable does not know command {kind}. Upgrade its firmware.")
        return NAME

    key_file.write_text(VERSION_1)
    with pytest.raises(DeviceError, match="myogauge install"):
        pair(released, store)
    assert key_file.read_text() == VERSION_1


@pytest.mark.skipif(os.name == "nt", reason="Windows protects the whole profile instead")
def test_only_the_owner_can_read_a_key(key_file):
    assert [stat.S_IMODE(p.stat().st_mode) for p in (key_file, key_file.parent)] == [0o600, 0o700]


def test_pairing_replaces_the_key(store):
    wearable = Cabled()
    assert pair(wearable.request, store) == NAME
    assert store.keys_of(NAME) == [wearable.key] != [KEY]
    assert len(wearable.key.secret) == 32


@pytest.mark.parametrize("pulled", ["before", "after"])
def test_a_pulled_cable_leaves_a_working_key(store, pulled):
    wearable = Cabled(pulled)
    for _ in range(2):
        with pytest.raises(DeviceError):
            pair(wearable.request, store)
        assert wearable.key in store.keys_of(NAME)


def test_a_full_disk_leaves_both_ends_as_they_were(store, key_file, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    wearable = Cabled()
    with pytest.raises(OutputError, match="No space"):
        pair(wearable.request, store)
    assert store.keys_of(NAME) == [wearable.key] == [KEY]
    assert list(key_file.parent.iterdir()) == [key_file]


DAMAGE = [("0a", "zz"), ("0a", ""), ("2,", "3,"), ("2,", "1,"), ("2}", "3}"), ("2}", "true}")]


@pytest.mark.parametrize("text", ["", "[]", *(VERSION_2.replace(*each) for each in DAMAGE)])
def test_an_unusable_file_is_named_and_pairing_mends_it(store, key_file, text):
    key_file.write_text(text)
    with pytest.raises(DeviceError, match=f"{NAME}.json"):
        store.keys_of(NAME)
    wearable = Cabled()
    pair(wearable.request, store)
    assert store.keys_of(NAME) == [wearable.key]


def test_a_strange_name_never_becomes_a_path(store):
    with pytest.raises(DeviceError, match="not a wearable's name"):
        pair(Cabled(name="../MYO-1A2B").request, store)
