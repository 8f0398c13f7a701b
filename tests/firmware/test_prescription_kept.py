"""A prescription goes into flash, and after a restart cues a set from the button."""

import pytest

from myogauge import Settings, _synthetic, analyze
from myogauge._wearable.simulator import run_script
from myogauge_shared.protocol.commands import START, Command, Start

UV_PER_COUNT = 0.01
SCRIPT = f"""
import os
from myogauge_boards.simulated.adc import IdealAdc
from myogauge_boards.simulated.board import Cable
from myogauge_boards.simulated.ideal import TimedButton
from myogauge_firmware.device import Device
from myogauge_firmware.signals import FATIGUED
from myogauge_firmware.storage import Storage
from myogauge_shared.settings import Input

class Wearer(TimedButton):
    def show(self, state):
        if state == FATIGUED:
            cued_at.append(adc._converted)

def power_on(links, presses_s):
    inputs = [Input("biceps", scale={UV_PER_COUNT})]
    adc = IdealAdc(open("counts", "rb"), 1000, inputs, os.stat("counts")[6] // 4)
    panel = Wearer(adc, presses_s)
    return adc, Device("simulated", adc, links, adc.ticks_ms, panel=panel, storage=Storage())

cued_at = []
cable = Cable(open("command", "rb"))
cable.write = len
adc, hosted = power_on([cable], [])
while hosted.step():
    pass
adc, device = power_on([], [0])

def step():
    if not cued_at and (device.step() or adc.convert_burst() or device.step()):
        return True
    print(cued_at[0] / 1000)
    return False
"""


def first_cue_s(played, settings, **prescription):
    start = Start(settings, remember=True, prescription=prescription)
    files = {
        "command": Command(START, 1, 1, start.encode()).to_wire(),
        "counts": (played.emg[0].samples / UV_PER_COUNT).round().astype("<i4").tobytes(),
    }
    return float(run_script(SCRIPT, files, timeout_s=60))


def test_the_motor_runs_after_the_prescribed_repetition_and_before_the_next_has_ended():
    played = _synthetic.repetitions(6, final_fatigue=0)
    reps = analyze(played).reps
    assert reps[3].end_s < first_cue_s(played, Settings(), reps=4) < reps[4].end_s


def test_the_motor_runs_after_the_prescribed_time_of_a_hold():
    played = _synthetic.pulls([(0.0, 3.0), (0.5, 25.0), (0.0, 1.0)])
    # A hold is read every two seconds, from a window that is a second long.
    late_s = first_cue_s(played, Settings("hold"), duration_s=12) - 3 - 12
    assert late_s == pytest.approx(1.5, abs=1.5)
