"""Real text recordings against pandas."""

import io

import numpy as np
import pandas as pd
import pytest

from myogauge import InputError, analyze, read


def frame(path, **options):
    return pd.read_csv(path, index_col=False, **options)


def assert_holds(channel, expected, fs_hz, unit):
    assert (channel.fs_hz, channel.unit) == (fs_hz, unit)
    np.testing.assert_allclose(channel.samples, expected, rtol=1e-12, atol=1e-9)


def test_emgworks(data_dir):
    path = data_dir / "formats/delsys-emgworks/truncated.csv"
    recording, other = read(path), frame(path, skiprows=17)
    assert (len(recording.channels), len(recording.emg)) == (14, 2)
    for c in recording.emg:
        assert_holds(c, 1e6 * other[c.name], 1259.259, "uV")
    assert_holds(recording.channels[1], other.iloc[:, 3].dropna(), 148.1481, "g")
    assert "cut off" in recording.warnings[0]


def test_vicon(data_dir):
    path = data_dir / "formats/vicon/analogs.csv"
    other = frame(path, skiprows=5, header=None).iloc[:, 2:]
    for c, (_, volts) in zip(read(path).channels, other.items(), strict=True):
        assert (c.kind == "emg") == volts.any()
        assert_holds(c, 1e6 * volts, 2000, "uV" if volts.any() else "V")


def test_opensignals(data_dir):
    path = data_dir / "formats/opensignals/gesture.txt"
    counts = frame(path, sep="\t", comment="#", header=None)
    for c, position in zip(read(path).emg, (2, 3), strict=True):
        # The sensor's data sheet: 16 bits span ±1.5 mV.
        assert_holds(c, np.interp(counts[position], [0, 65536], [-1500, 1500]), 1000, "uV")


def test_openbci(data_dir):
    path = data_dir / "formats/openbci/gui_v6_eeg.txt"
    recording, other = read(path), frame(path, skiprows=4, skipinitialspace=True)
    assert len(recording.emg) == 8
    for c in recording.emg:
        assert_holds(c, other[c.name], 250, "uV")
    assert any("At 250 Hz" in warning for warning in analyze(recording).warnings)


def test_labchart(data_dir):
    path = data_dir / "formats/labchart/export.txt"
    rows = [line for line in path.read_text("latin-1").splitlines() if line[0].isdigit()]
    recording, other = read(path), frame(io.StringIO("\n".join(rows)), sep="\t", names=range(11))
    (channel,) = recording.emg
    assert_holds(channel, 1e3 * other[3], 100, "uV")
    noted = {round(100 * m.t_s) for m in recording.markers if not m.text.startswith("Block")}
    assert noted == set(other[10].dropna().index)


def test_lvm_and_which_column_is_emg(data_dir):
    paths = sorted((data_dir / "mvc-levels").glob("*.lvm"))
    assert len(paths) == 18
    for path in paths:
        recording, other = read(path), frame(path, sep="\t", skiprows=22)
        (channel,) = recording.emg
        assert_holds(channel, 1e6 * other["Voltage_1"], 2000, "uV")
        assert_holds(recording.channels[0], other["Voltage_0"], 2000, "V")


def test_a_table_without_a_header_and_which_column_is_emg(data_dir):
    path = data_dir / "mains/squeeze_60hz.txt"
    (channel,) = read(path).emg
    assert_holds(channel, frame(path, sep="\t", header=None)[2], 2000, None)


@pytest.mark.parametrize("trial", ["squat5kg", "squat15kg", "stoop5kg"])
@pytest.mark.parametrize(("name", "skip", "emg"), [("emgFilt.sto", 4, 8), ("id.sto", 6, 0)])
def test_opensim(data_dir, trial, name, skip, emg):
    path = data_dir / "trunk-lifts" / trial / name
    recording, other = read(path), frame(path, sep=r"\s+", skiprows=skip)
    assert len(recording.emg) == emg
    np.testing.assert_allclose(recording.stamps[1][[0, -1]], other["time"].iloc[[0, -1]], 0, 1e-6)
    assert recording.duration_s == pytest.approx(np.ptp(other["time"]), rel=0.03)
    for c in recording.channels:
        np.testing.assert_allclose(c.samples[~np.isnan(c.samples)], other[c.name], rtol=1e-12)
    with pytest.raises(InputError, match="envelopes" if emg else "No EMG"):
        analyze(recording)


def test_arduino(data_dir):
    path = data_dir / "formats/arduino/counts_millis.txt"
    (channel,), other = read(path).channels, frame(path, sep=";", header=None)
    np.testing.assert_array_equal(channel.samples, other[0])
    assert channel.fs_hz == pytest.approx(1e3 / other[1].diff().mean(), rel=0.01)

    path = data_dir / "formats/arduino/myoware_envelope.csv"
    with pytest.raises(InputError, match="fs_hz"):
        read(path)
    assert_holds(*read(path, fs_hz=50).channels, frame(path, header=None)[1], 50, None)


def test_naming_the_force_ends_the_advice_to_name_it(data_dir):
    path = data_dir / "mvc-levels" / "MVC50T1.lvm"
    assert "--force-channel" in " ".join(read(path).warnings)
    assert "--force-channel" not in " ".join(read(path, force="Voltage_0").warnings)
