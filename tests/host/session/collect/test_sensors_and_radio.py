"""Force beside the EMG, and the compact form that Bluetooth carries."""

import math

import numpy as np
import pytest
from scipy import signal

import myogauge
from myogauge import Channel, Recording, Settings, Simulated
from myogauge._wearable.device import Wearable
from myogauge._wearable.simulator import simulate_ble
from tests import signals
from tests.links import collect

DURATION_S = 6.4


def grip(channel_count, rate_hz):
    muscles = [
        5000 + signals.muscle(DURATION_S, rate_hz=rate_hz, seed=k) for k in range(channel_count)
    ]
    force = Channel("grip", "force", "N", 100, 50 + 40 * np.sin(np.arange(640) / 100))
    return Recording((*signals.recording(*muscles, rate_hz=rate_hz).channels, force))


@pytest.mark.parametrize("link", ["serial", "ble"])
def test_force_is_logged_on_the_sample_clock(tmp_path, link):
    myogauge.record(Simulated(grip(1, 2000), math.inf, link=link), tmp_path / "grip.myolog")
    force = myogauge.read(tmp_path / "grip.myolog").channels[1]
    assert (force.name, force.kind, force.unit, force.fs_hz) == ("grip", "force", "N", 62.5)
    expected = 50 + 40 * np.sin(np.arange(400) / 62.5)
    np.testing.assert_allclose(force.samples[1:], expected[1:], atol=0.35)  # 8 ms at 40 N/s.


def test_the_compact_form_is_the_band_passed_signal_at_one_kilohertz(tmp_path):
    played = grip(1, 2000)
    myogauge.record(Simulated(played, math.inf, link="ble"), tmp_path / "grip.myolog")
    (logged,) = myogauge.read(tmp_path / "grip.myolog").emg
    samples = played.emg[0].samples - played.emg[0].samples[0]
    smooth = signal.sosfilt(signal.butter(4, 450, fs=2000, output="sos"), samples)[::2]
    expected = signal.sosfilt(signal.butter(4, 20, "high", fs=1000, output="sos"), smooth)
    assert logged.fs_hz == 1000
    assert np.std((logged.samples - expected)[200:]) < 0.01 * expected.std()


@pytest.mark.long
def test_six_channels_and_force_fit_in_seven_kilobytes_a_second():
    sizes = []
    with simulate_ble(grip(6, 1000), Settings(), None) as radio:
        transport = radio()
        read = transport.read
        with Wearable(transport) as wearable:
            wearable.start(Settings())
            transport.read = lambda: sizes.append(len(data := read())) or data
            collect(wearable)
    assert wearable.lost_samples == 0
    assert 6000 < sum(sizes) / DURATION_S <= 7000
