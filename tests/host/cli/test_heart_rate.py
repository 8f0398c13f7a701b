import numpy as np
import pytest

import myogauge
from myogauge._synthetic import pulls


@pytest.mark.parametrize(
    ("label", "is_rate"), [("HR", True), ("strap (bpm)", True), ("temperature", False)]
)
def test_each_cycle_has_its_peak_heart_rate(run, tmp_path, label, is_rate):
    emg = pulls([(0, 6)] + [(0.45, 15), (0, 5)] * 3).emg[0].samples
    t_s = np.arange(len(emg)) / 1000
    bpm = np.select([t_s < 10, t_s < 30, t_s < 50], [60, 72, 90], 120)
    bpm[(t_s > 1) & (t_s < 4)] = 0  # The strap loses contact.
    path = tmp_path / "work.csv"
    columns = np.column_stack([t_s, emg, bpm])
    np.savetxt(path, columns, "%.3f", ",", header=f"time,biceps (uV),{label}", comments="")

    windows = myogauge.analyze(path, myogauge.Settings("hold")).windows["biceps"]
    peaks = [cycle.max_relative_heart_rate for cycle in myogauge.cycles(windows)]
    assert peaks == ([1.2, 1.5, 2] if is_rate else [None] * 3)
    assert (
        "1.20, 1.50, 2.00" in " ".join(run("analyze", path, "--task", "hold").out.split())
    ) == is_rate
