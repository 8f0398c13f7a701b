"""A real set through each kind of amplifier gives what its file does."""

from contextlib import ExitStack

import numpy as np
import pytest

import myogauge
from myogauge import Amplifier, Settings
from tools.senders import brainflow_playback, lsl_stream

SPEED = 20


@pytest.mark.parametrize("kind", ["text", "lsl", "brainflow"])
@pytest.mark.long
def test_counts_median_frequency_verdict_and_forecast(kind, data_dir, sketch, tmp_path):
    recording = myogauge.read(data_dir / "curls" / "A321_15_3.csv")
    (emg,), settings = recording.emg, Settings(model="biceps-curl")
    indices, per_s = np.arange(len(emg)), SPEED * emg.fs_hz
    with ExitStack() as stack:
        if kind == "text":
            lines = (f"{1e6 * k / emg.fs_hz:.0f},{v:.1f}\r\n" for k, v in enumerate(emg.samples))
            source = Amplifier(sketch(["micros,biceps (uV)\r\n", *lines], per_s))
        elif kind == "lsl":
            rows, labels = emg.samples[:, None] / 1e6, [("biceps", "volts")]
            stream = lsl_stream(rows, 9 + indices / emg.fs_hz, emg.fs_hz, per_s, labels)
            source = Amplifier(f"lsl:{stack.enter_context(stream)}")
        else:
            address = brainflow_playback(tmp_path / "set.csv", emg.samples[:, None], indices, per_s)
            source = Amplifier(address, fs_hz=emg.fs_hz)
        length_s = emg.duration_s - 0.01
        live = myogauge.record(source, tmp_path / "set.myolog", settings, duration_s=length_s)
    expected = myogauge.analyze(recording, settings)
    assert len(expected.reps) > 5
    for found in (live, myogauge.analyze(tmp_path / "set.myolog")):
        assert (len(found.reps), found.lost_samples) == (len(expected.reps), 0)
        assert found.sets[0].verdict == expected.sets[0].verdict
        for table, column, tolerance in [
            ("reps", "mf_hz", 1),
            ("windows", "mf_hz", 1),
            ("reps", "ea", 1),
        ]:
            tables = (each.to_frame(table)[column] for each in (found, expected))
            np.testing.assert_allclose(*tables, atol=tolerance)
        assert found.reps[3].reps_left.value == pytest.approx(
            expected.reps[3].reps_left.value, 0.02
        )
