import csv

import numpy as np
import pyedflib
import pytest

from myogauge import InputError, read


def column(path, header_lines, position):
    with path.open(newline="") as file:
        cells = [row[position] for row in list(csv.reader(file))[header_lines:]]
    return np.array([float(cell) for cell in cells if cell.strip()])


@pytest.mark.parametrize("name", ["P714_10_3.csv", "T417_15_2.csv"])
def test_trigno_equals_the_csv_module(data_dir, name):
    (channel,) = read(data_dir / "curls" / name).emg
    assert (channel.name, channel.unit, channel.fs_hz) == ("bicep", "uV", 2148.1481)
    np.testing.assert_array_equal(channel.samples, 1e3 * column(data_dir / "curls" / name, 7, -1))


@pytest.mark.parametrize("options", [{}, {"fs_hz": 1000, "emg": ["A1", "A2", "A3"]}])
def test_arrival_times_make_no_gaps(data_dir, options):
    path = data_dir / "lifts-clipped/02.csv"
    channel = read(path, **options).emg[0]
    assert channel.fs_hz == 1000
    np.testing.assert_array_equal(channel.samples, column(path, 1, 1))


def test_alternate_rows_follow_the_sensors_own_stamps(data_dir):
    path = data_dir / "grip-levels/person2_trial1.csv"
    channel = read(path).emg[0]
    samples = channel.samples
    present, stamps_s = ~np.isnan(samples), column(path, 1, 7)
    np.testing.assert_array_equal(samples[present], column(path, 1, 4))
    times_s = np.flatnonzero(present) / channel.fs_hz
    np.testing.assert_allclose(times_s, stamps_s - stamps_s[0], atol=1e-5)


@pytest.mark.parametrize("name", ["holds/S01_L_ses1_t2.edf", "formats/bdf/generator.bdf"])
def test_edf_equals_pyedflib_and_is_refused_when_cut(data_dir, tmp_path, name):
    channels = read(data_dir / name).channels
    with pyedflib.EdfReader(str(data_dir / name)) as other:
        assert [c.fs_hz for c in channels] == list(other.getSampleFrequencies())
        for i, channel in enumerate(channels):
            np.testing.assert_allclose(channel.samples, other.readSignal(i), atol=1e-6)
            assert channel.rails == (other.getPhysicalMinimum(i), other.getPhysicalMaximum(i))
    (tmp_path / "cut").write_bytes((data_dir / name).read_bytes()[:50_000])
    with pytest.raises(InputError, match="cut off"):
        read(tmp_path / "cut")
