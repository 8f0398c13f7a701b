"""Streams on this computer: the tests' configuration keeps LSL on loopback."""

import numpy as np
import pytest

import myogauge
from myogauge import Amplifier, DeviceError
from myogauge._session.amplifiers import find_amplifiers, lsl_inlet
from tools.senders import lsl_stream


def test_labels_units_losses_force_and_markers(curls_uv, tmp_path):
    at_s = np.delete(np.arange(4000), range(1500, 1507)) / 1000
    millivolts = curls_uv[np.rint(1000 * at_s).astype(int), None] / 1000
    rows = np.c_[millivolts, np.ones(len(at_s))]
    labels = [("biceps", "millivolts"), ("accel x", "g")]
    force_at_s = np.arange(-50, 400) / 80 + 0.003
    with (
        lsl_stream(rows, 500 + at_s, 1000, 4000, labels) as emg,
        lsl_stream(10 * force_at_s[:, None], 500 + force_at_s, 80, 1e6, [("", "N")], "Force") as f,
        lsl_stream([["go"], ["stop"]], np.array([500.5, 502.25]), 0, 1e6, kind="Markers") as notes,
    ):
        found = [each.address for each in find_amplifiers()]
        source = Amplifier(f"lsl:{emg}", force=f, markers=notes)
        analysis = myogauge.record(source, tmp_path / "set.myolog", duration_s=3)
    assert f"lsl:{emg}" in found
    assert f"lsl:{notes}" not in found
    log = myogauge.read(tmp_path / "set.myolog")
    biceps, force = log.channels
    assert (biceps.name, biceps.unit, force.kind, force.unit) == ("biceps", "uV", "force", "N")
    assert analysis.lost_samples == 7
    np.testing.assert_allclose(biceps.samples[1507:3000], curls_uv[1507:3000], rtol=1e-5)
    # 10 N a second, and LSL's estimate of each clock may be some milliseconds out.
    np.testing.assert_allclose(force.samples[1507:3000], np.arange(1507, 3000) / 100, atol=0.1)
    assert [(m.t_s, m.text) for m in log.markers] == [
        (pytest.approx(0.5, abs=0.01), "go"),
        (pytest.approx(2.25, abs=0.01), "stop"),
    ]


def test_stamps_taken_on_sending_show_only_long_losses(curls_uv):
    lateness_s = np.cumsum(np.random.default_rng(0).exponential(0.002, 200)).repeat(20)
    stamps_s = 500 + np.arange(4000) / 1000 + lateness_s + 0.4 * (np.arange(4000) >= 2000)
    with lsl_stream(curls_uv[:4000, None], stamps_s, 1000, 20_000) as name:
        analysis = myogauge.record(Amplifier(f"lsl:{name}", unit="uV"), duration_s=3.8)
    assert analysis.lost_samples == pytest.approx(400, abs=10)
    assert any("fewer samples than its rate" in warning for warning in analysis.warnings)


def test_a_stream_that_is_not_there_lists_those_that_are(monkeypatch):
    monkeypatch.setattr(lsl_inlet, "_LONGEST_WAIT_S", 2)
    with (
        lsl_stream(np.ones((1, 1)), np.ones(1), 1000, 1) as name,
        pytest.raises(DeviceError, match=f"No LSL stream is called 'it's'.*{name}"),
    ):
        myogauge.record(Amplifier("lsl:it's"))
