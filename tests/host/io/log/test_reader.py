import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from myogauge import InputError, Marker, Settings, read
from myogauge._io.log import Log
from myogauge._io.log.results import analyze_log


def change(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "set #1 100% é.myolog"
    change(path, Path(__file__).with_name("version_1.sql").read_text())
    return path


def test_version_1_reads_as_a_recording(path):
    recording = read(path)
    (biceps,) = recording.emg
    assert (biceps.name, biceps.unit, biceps.fs_hz, len(biceps)) == ("biceps", "uV", 1000, 3000)
    assert biceps.rails == (-1024, 1023.5)
    grip = recording.channels[1]
    assert (grip.kind, grip.fs_hz, list(grip.source[1:3])) == ("force", 62.5, [1, 2])
    assert recording.markers == (Marker(1.5, "felt heavy"),)
    assert "1020.0 Hz instead of 1000 Hz" in recording.warnings[1]


@pytest.mark.parametrize("span", np.s_[:, 1:4, 2:3, 4:9, 3:3, 5:2, -2:, :6:2, 4::-1, 2990:4000])
def test_samples_slice_like_an_array_with_nan_in_the_gaps(path, span):
    expected = np.full(3000, np.nan)
    expected[[0, 1, 3, 4]] = [0.5, -1, 2, 4]
    np.testing.assert_array_equal(read(path).emg[0].source[span], expected[span])


def test_stored_summaries_stand_in_for_lost_samples(path):
    log = Log(path)
    analysis = analyze_log(log, read(path), Settings("reps", (30, 400), 60))
    assert analysis.runtime == "MicroPython 1.29.0, ulab 6.12.1"
    assert (analysis.lost_samples, analysis.measured_fs_hz) == (2996, 1020)
    assert "stored results" in analysis.warnings[-1]
    (rep,) = analysis.reps
    assert (rep.start_s, rep.end_s) == (0.2, 2.9)
    assert rep.channels["biceps"].mean_pole_magnitude == pytest.approx(0.5)
    sound, doubtful = analysis.windows["biceps"]
    assert (sound.t_s, sound.ea, sound.mf_hz, sound.quadrant) == (0.512, 310, 71, "fatigue")
    assert doubtful.flags == ("gap", "lead_off")


def test_other_settings_are_computed_from_what_raw_samples_there_are(path):
    analysis = analyze_log(Log(path), read(path), Settings("hold"))
    assert analysis.runtime.startswith("Python")
    assert all("gap" in window.flags for window in analysis.windows["biceps"])
    assert "did not reach the log" in analysis.warnings[-1]


def test_other_settings_are_refused_without_raw_samples(path):
    change(path, "UPDATE recording SET keeps_raw = 0; DELETE FROM raw")
    with pytest.raises(InputError, match="no raw samples"):
        analyze_log(Log(path), read(path), Settings("hold"))


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        ("PRAGMA user_version = 2", "format 2.*Upgrade"),
        ("PRAGMA application_id = 0", "not a format"),
        ("DROP TABLE inputs", "damaged"),
        ("DELETE FROM recording", "damaged"),
        ("UPDATE recording SET rate_hz = 0", "damaged"),
        ("UPDATE recording SET settings = '{'", "damaged"),
        ("UPDATE raw SET counts = X'0000803F000000C1'", "damaged .bad samples at 0.0 s"),
    ],
)
def test_a_newer_or_damaged_log_is_named_as_such(path, script, complaint):
    change(path, script)
    with pytest.raises(InputError, match=complaint):
        read(path).emg[0].source[:]


def test_a_truncated_log_is_damaged(path):
    path.write_bytes(path.read_bytes()[:6000])
    with pytest.raises(InputError, match="damaged"):
        read(path)


def test_a_log_opens_from_a_read_only_folder_and_is_left_untouched(path):
    before = path.read_bytes()
    path.chmod(0o444)
    path.parent.chmod(0o555)
    try:
        assert read(path).emg[0].source[:1] == [0.5]
    finally:
        path.parent.chmod(0o755)
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == before
