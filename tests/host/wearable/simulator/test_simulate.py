import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import myogauge
from myogauge._methods.chain_input import prepare
from myogauge._wearable.device import Wearable
from myogauge._wearable.simulator import run_script, simulate
from myogauge._wearable.simulator.digitiser import Digitiser
from myogauge_shared.summaries import RepetitionSummary
from tests import signals
from tests.links import Wire, collect

SETTINGS = myogauge.Settings()
IDLE_HOST = """
import numpy, myogauge
from myogauge._wearable.simulator import simulate
emg = myogauge.Channel("m", "emg", "uV", 1000, numpy.zeros(9))
with simulate(myogauge.Recording((emg,)), myogauge.Settings()) as url:
    print(url, flush=True)
    input()
"""


def test_micropython_and_numpy_agree_on_real_curls(data_dir):
    (biceps,) = myogauge.read(data_dir / "curls" / "P714_10_3.csv").emg
    # In whole microvolts, which the simulated ADC passes unchanged, both get the same input.
    recording = myogauge.Recording((replace(biceps, source=np.rint(biceps.samples)),))
    with simulate(recording, SETTINGS, None) as url, Wearable.connect(url) as wearable:
        wearable.start(SETTINGS)
        deliveries, _ = collect(wearable)
    found = [d.message for d in deliveries if isinstance(d.message, RepetitionSummary)]
    expected = myogauge.analyze(recording).reps
    assert wearable.identity.runtime.startswith("MicroPython")
    assert len(found) == len(expected) > 5
    for ours, theirs in zip(found, expected, strict=True):
        (channel,) = theirs.channels.values()
        np.testing.assert_allclose(ours.channels[0].poles, channel.poles, rtol=0, atol=1e-6)


def test_the_adc_keeps_small_signals_and_what_touches_a_rail():
    volts = np.clip(signals.muscle(1, rms=1e-4), -3.3e-4, 3.3e-4)
    volts[:2] = -3.3e-4, 3.3e-4
    adc = Digitiser(prepare(signals.recording(volts, rails=(-3.3e-4, 3.3e-4)), SETTINGS))
    counts = np.frombuffer(b"".join(adc.chunks()), "<i4")
    assert 2**22 <= counts.max() < 2**23
    np.testing.assert_allclose(counts * adc.inputs[0].scale, volts, rtol=0, atol=3.3e-4 / 2**23)
    assert adc.inputs[0].rails == (counts[0], counts[1])


def test_the_simulator_does_not_outlive_a_killed_host():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", IDLE_HOST], text=True, **pipes) as host:
        wire = Wire(host.stdout.readline().strip())
        Wearable(wire)
        host.kill()
    with pytest.raises(myogauge.DeviceError):
        [wire.read() for _ in range(2000)]
    wire.close()


def test_a_failing_script_shows_its_traceback():
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        run_script("1 / 0")
