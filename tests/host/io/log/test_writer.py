import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from myogauge import OutputError, Settings
from myogauge._io.log import Header, Log, LogWriter, Totals
from myogauge._io.log.schema import journal_of
from myogauge_shared.settings import Input

AWKWARD = "a'); DROP TABLE raw; --"
HEADER = Header("2026-01-01T00:00:00+00:00", {}, "", Settings(), 1000, [Input("a"), Input(AWKWARD)])
COUNTS = np.random.default_rng(0).integers(-(2**23), 2**23, (2, 1000)).astype(float)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "set.myolog"


@pytest.fixture
def writer(path):
    with closing(LogWriter(path)) as writer:
        writer.create(HEADER)
        yield writer


def test_24_bit_counts_come_back_exactly_and_in_place(writer, path):
    writer.add_raw(0, COUNTS[:, :300])
    writer.add_raw(300, COUNTS[:, 300:400])
    writer.add_raw(400, COUNTS[:, 400:500], lead_off=0b10)
    writer.add_raw(756, COUNTS[:, 756:])
    writer.add_marker(500, AWKWARD)
    writer.finish(Totals(1000, 256, ended_cleanly=True))
    log = Log(path)
    expected = COUNTS.copy()
    expected[:, 500:756] = np.nan
    np.testing.assert_array_equal([log.counts(k, 0, 1000) for k in (0, 1)], expected)
    assert log.lead_off_channels == {1}
    assert log.markers[0].text == log.header.inputs[1].name == AWKWARD
    assert list(path.parent.iterdir()) == [path]


def test_an_existing_file_is_replaced_only_when_asked_and_only_at_the_start(path):
    path.write_text("yesterday")
    with pytest.raises(OutputError, match="--force"):
        LogWriter(path)
    with closing(LogWriter(path, overwrite=True)) as writer:
        assert path.read_text() == "yesterday"
        writer.create(HEADER)
    assert not Log(path).totals.ended_cleanly


def test_a_file_that_appears_while_connecting_is_kept(path):
    writer = LogWriter(path)
    path.write_text("another recording")
    with pytest.raises(OutputError, match="exists"):
        writer.create(HEADER)
    assert [file.read_text() for file in path.parent.iterdir()] == ["another recording"]


@pytest.mark.parametrize("name", [".", "missing/set.myolog", "x" * 300])
def test_an_unusable_path_is_refused_at_once(tmp_path, name):
    with pytest.raises(OutputError):
        LogWriter(tmp_path / name, overwrite=True)


def test_a_program_that_reads_the_log_delays_a_commit_but_loses_nothing(writer, path):
    writer.add_raw(0, COUNTS)
    with closing(sqlite3.connect(path)) as other:
        other.executescript("BEGIN; SELECT * FROM recording")
        assert not writer.commit(Totals(1000))
    assert writer.commit(Totals(1000))
    np.testing.assert_array_equal(Log(path).counts(0, 0, 1000), COUNTS[0])


@pytest.fixture
def crashed(writer, path):
    """A copy of the log and its journal, taken in the middle of a commit."""
    writer.add_raw(0, COUNTS)
    writer.commit(Totals(1000))
    crashed = path.with_name("crashed.myolog")
    with closing(sqlite3.connect(path)) as other:
        other.executescript(
            "PRAGMA cache_size = 1; BEGIN; UPDATE recording SET sample_count = 7;"
            "UPDATE raw SET counts = zeroblob(500000)"
        )
        shutil.copy(path, crashed)
        shutil.copy(journal_of(path), journal_of(crashed))
    return crashed


def test_a_commit_cut_short_is_undone(crashed):
    log = Log(crashed)
    assert log.totals.sample_count == 1000
    np.testing.assert_array_equal(log.counts(1, 0, 1000), COUNTS[1])


def test_replacing_a_crashed_log_does_not_revive_its_journal(crashed):
    with closing(LogWriter(crashed, overwrite=True)) as writer:
        writer.create(HEADER)
    assert Log(crashed).totals.sample_count == 0
