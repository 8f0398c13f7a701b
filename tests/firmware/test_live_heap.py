"""Nothing that lasts is allocated while recording, since each such object splits a Pico's heap."""

import numpy as np

from myogauge import Settings, _synthetic
from myogauge._wearable.simulator import run_script
from myogauge_shared.protocol.commands import START, Command, Start

UV_PER_COUNT = 0.01
SCRIPT = f"""
import gc, os
from myogauge_boards.simulated.adc import IdealAdc
from myogauge_boards.simulated.board import Cable
from myogauge_firmware.device import Device
from myogauge_firmware.storage import Storage
from myogauge_shared.settings import Input

inputs = [Input(str(k), "uV", {UV_PER_COUNT}) for k in range(3)]
adc = IdealAdc(open("counts", "rb"), 1000, inputs, os.stat("counts")[6] // 12)
cable = Cable(open("command", "rb"))
cable.write = len  # The host never acknowledges.
device = Device("simulated", adc, [cable], adc.ticks_ms, storage=Storage())
due_s, has_collected = 3, False

def step():
    global due_s, has_collected
    if has_collected:  # It happens between two steps.
        print(gc.mem_alloc())
        due_s, has_collected = due_s + 3, False
    if device.step():
        return True
    if adc.elapsed_s() >= due_s:
        gc.collect()
        has_collected = True
        return True
    return bool(adc.convert_burst())
"""


def test_the_heap_stays_level_through_hum_forecasts_and_an_absent_host():
    played = _synthetic.repetitions(14, channels=3)
    samples_uv = np.column_stack([channel.samples for channel in played.emg])
    t_s = np.arange(len(samples_uv)) / 1000
    samples_uv += np.where(t_s > 15, 300 * np.sin(2 * np.pi * 50 * t_s), 0)[:, None]
    files = {
        "command": Command(START, 1, 1, Start(Settings(model="biceps-curl")).encode()).to_wire(),
        "counts": (samples_uv / UV_PER_COUNT).round().astype("<i4").tobytes(),
    }
    live_bytes = [int(line) for line in run_script(SCRIPT, files).split()]
    assert len(live_bytes) > 10
    # The latest frame and summary come and go. The summaries alone would take 6 kB.
    assert np.median(live_bytes[-4:]) - np.median(live_bytes[:4]) < 1500, live_bytes
