from dataclasses import replace

import pytest

import myogauge
from myogauge import _synthetic


@pytest.fixture(scope="session")
def curls(tmp_path_factory):
    """The file of a set, by its count and its gain."""
    folder = tmp_path_factory.mktemp("curls")

    def file_of(count, gain=1):
        if not (path := folder / f"{count}x{gain}.bdf").exists():
            (channel,) = _synthetic.repetitions(count).emg
            scaled = replace(channel, source=gain * channel.samples, rails=None)
            myogauge.export(myogauge.Recording((scaled,)), path, "bdf")
        return path

    return file_of


@pytest.fixture
def library(tmp_path):
    return myogauge.Library(tmp_path / "clinic")


@pytest.fixture
def anna(library):
    return library.add_person("Anna Quill").id
