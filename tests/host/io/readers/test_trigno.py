import numpy as np

from myogauge import Marker, read

TIMED = """Application:, Trigno Discover (2.1.0.7)
Date/Time:, 01/02/2025 10:00:00
Collection Length (seconds):, 0.005
biceps (1), , triceps (2)
sensor mode: 40, , sensor mode: 40
EMG 1 Time Series (s), EMG 1 (mV), EMG 1 Time Series (s), EMG 1 (mV)
, 1000 Hz, , 500 Hz
, 0.001 s, , 0.002 s, , Type, Name, Label, Time (s)
0, 1, 0, 5, , General, E1, go, 0.002
0.001, 2, 0.002, 6
0.002, 3, 0.004, 7
0.004, 4, ,
"""


def test_time_columns_sensors_and_markers(tmp_path):
    (tmp_path / "x").write_text(TIMED)
    recording = read(tmp_path / "x")
    assert [(c.name, c.fs_hz) for c in recording.emg] == [("biceps", 1000), ("triceps", 500)]
    np.testing.assert_array_equal(recording.emg[0].samples, [1e3, 2e3, 3e3, np.nan, 4e3])
    assert recording.markers == (Marker(0.002, "go"),)
