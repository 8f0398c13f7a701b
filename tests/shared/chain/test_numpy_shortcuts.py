import subprocess
import sys

import numpy as np
import pytest
from scipy import signal

from myogauge_shared import numpy_shortcuts as shortcuts

ROWS = np.random.default_rng(0).normal(3, 2, (8, 64))


@pytest.mark.parametrize("has_kernel", [True, False])
def test_sosfilt_is_scipys_and_leaves_its_arguments_alone(has_kernel, monkeypatch):
    if not has_kernel:
        monkeypatch.setattr(shortcuts, "_kernel", None)
    sections = signal.butter(4, 0.2, output="sos")
    samples, state = ROWS.flatten()[::2], ROWS[:2, :2].copy()
    expected = signal.sosfilt(sections, samples, zi=state)
    np.testing.assert_equal(shortcuts.sosfilt(sections, samples, zi=state), expected)
    np.testing.assert_equal((samples, state), (ROWS.flatten()[::2], ROWS[:2, :2]))


def test_row_measures_are_numpys():
    assert shortcuts.norms(ROWS, axis=1) == pytest.approx(np.linalg.norm(ROWS, axis=1))
    assert shortcuts.deviations(ROWS, axis=1) == pytest.approx(np.std(ROWS, axis=1))


def test_the_chain_runs_without_importing_scipy_signal():
    """If a new scipy fails this, results stay right but ``analyze`` takes twice as long."""
    code = (
        "import sys; from myogauge_shared.chain import self_test; self_test();"
        "sys.exit('scipy.signal' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
