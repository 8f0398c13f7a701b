import numpy as np
import pytest
from scipy import signal

from myogauge_shared.chain.filters import butterworth, notch
from tests.signals import hold_windows, muscle, rest, times, values


def response(sections, rate_hz):
    return signal.sosfreqz(np.array(sections), 512, fs=rate_hz)[1]


@pytest.mark.parametrize(
    ("corner_hz", "rate_hz", "kind"),
    [(20, 1000, "high"), (450, 2000, "low"), (16, 4096, "high"), (1250, 4096, "low")],
)
def test_the_band_edges_are_scipys_butterworth(corner_hz, rate_hz, kind):
    expected = signal.butter(4, corner_hz, kind, fs=rate_hz, output="sos")
    ours = butterworth(corner_hz, rate_hz, high_pass=kind == "high")
    assert response(ours, rate_hz) == pytest.approx(response(expected, rate_hz), abs=1e-9)


def test_the_notch_is_scipys():
    assert notch(50, 2, 1000) == pytest.approx(np.concatenate(signal.iirnotch(50, 25, fs=1000)))


def test_a_large_offset_causes_no_start_up_burst():
    first = hold_windows(rest(3) + 300_000)[0]
    assert first.ea < 5
    assert first.flags == ()


def test_offset_and_drift_leave_the_measures_alone():
    clean = muscle(20)
    drift = 100_000 + 1000 * times(clean) + 2000 * np.sin(2 * np.pi * 0.3 * times(clean))
    expected, found = hold_windows(clean), hold_windows(clean + drift)
    assert values(found, "ea") == pytest.approx(values(expected, "ea"), rel=1e-3)
    assert values(found, "mf_hz") == pytest.approx(values(expected, "mf_hz"), abs=0.05)
