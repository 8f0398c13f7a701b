import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyedflib
import pytest

import myogauge
from myogauge import Channel, InputError, Marker, OutputError, Recording

RANDOM = np.random.default_rng(0)
BICEPS = 120_000 + RANDOM.normal(0, 300, 5800)
BICEPS[1000:1100] = np.nan
RECORDING = Recording(
    (
        Channel("=biceps: långa huvudet", "emg", "uV", 58 / 0.027, BICEPS),
        Channel("grip", "force", "N", 4 / 0.027, RANDOM.uniform(0, 400, 400)),
    ),
    markers=(Marker(0.5, "=cmd|' /C calc'!A0"), Marker(2.0, "tungt, över")),
)


def test_csv_reads_back_in_pandas_and_in_myogauge(tmp_path):
    myogauge.export(RECORDING, tmp_path / "out.csv", "csv")
    table = pd.read_csv(tmp_path / "out.csv")
    np.testing.assert_allclose(table["'=biceps: långa huvudet (uV)"], BICEPS, 1e-12)
    np.testing.assert_allclose(table["grip (N)"].dropna(), RECORDING.channels[1].samples, 1e-12)
    assert table["time"].iloc[58] == 0.027
    assert list(table["marker"].dropna()) == ["'=cmd|' /C calc'!A0", "tungt, över"]
    for ours, original in zip(
        myogauge.read(tmp_path / "out.csv").channels, RECORDING.channels, strict=True
    ):
        assert (ours.kind, ours.fs_hz) == (original.kind, pytest.approx(original.fs_hz))
        np.testing.assert_allclose(ours.samples, original.samples)


def test_bdf_keeps_scale_offset_rates_and_markers_for_pyedflib(tmp_path):
    warnings = myogauge.export(RECORDING, tmp_path / "out.bdf", "bdf")
    with pyedflib.EdfReader(str(tmp_path / "out.bdf")) as file:
        for k, channel in enumerate(RECORDING.channels):
            known = np.isfinite(channel.samples)
            np.testing.assert_allclose(
                file.readSignal(k)[known], channel.samples[known], atol=1e-3, rtol=0
            )
            assert file.getSampleFrequency(k) == pytest.approx(channel.fs_hz)
            assert file.getPhysicalDimension(k) == channel.unit
        onsets_s, _, texts = file.readAnnotations()
    assert dict(zip(texts, onsets_s, strict=True)) == pytest.approx(
        {"BAD_gap": 1000 * 0.027 / 58, **{m.text: m.t_s for m in RECORDING.markers}}, abs=1e-3
    )
    assert "became '=biceps: langa h'" in warnings[0]


def test_bids_passes_the_validator_and_takes_a_second_subject(tmp_path):
    root = tmp_path / "study"
    myogauge.export(RECORDING, root, "bids", mains_hz=50)
    myogauge.export(Recording(RECORDING.emg), root, "bids", subject="02", task="curls")
    with pytest.raises(OutputError, match="overwrite=True"):
        myogauge.export(RECORDING, root, "bids")
    validator = shutil.which("bids-validator-deno", path=Path(sys.executable).parent)
    checked = subprocess.run([validator, root, "--format", "json"], capture_output=True, text=True)
    report = json.loads(checked.stdout)
    assert [issue for issue in report["issues"]["issues"] if issue["severity"] == "error"] == []
    assert sorted(report["summary"]["subjects"]) == ["01", "02"]


@pytest.mark.parametrize("format", ["csv", "bdf", "bids"])
def test_a_failed_export_leaves_nothing(tmp_path, format):
    class Failing:
        def __len__(self):
            return 5000

        def __getitem__(self, span):
            raise InputError("The log is damaged.")

    with pytest.raises(InputError, match="damaged"):
        myogauge.export(
            Recording((Channel("m", "emg", "uV", 1000, Failing()),)), tmp_path / "x", format
        )
    assert list(tmp_path.iterdir()) == []


def test_bids_leaves_the_permissions_of_folders_as_they_would_be(tmp_path):
    new, shared, plain = (tmp_path / name for name in ("new", "shared", "plain"))
    plain.mkdir()
    shared.mkdir()
    shared.chmod(0o775)
    before = shared.stat().st_mode
    for root in (new, shared):
        myogauge.export(RECORDING, root, "bids")
    assert (new.stat().st_mode, shared.stat().st_mode) == (plain.stat().st_mode, before)
    assert {path.name for path in shared.iterdir()} == {path.name for path in new.iterdir()}
