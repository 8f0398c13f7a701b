"""A model goes from a start command into flash, and comes back in a set from the button."""

import numpy as np

import myogauge
from myogauge import Settings, _synthetic
from myogauge._io.log import Log
from myogauge._wearable.simulator import run_script
from myogauge._wearable.stored_sets import collect_sets
from myogauge_firmware.storage import Storage
from myogauge_shared.protocol.commands import MAX_START_BYTES, START, Command, Start
from myogauge_shared.summaries import RepetitionSummary

UV_PER_COUNT = 0.01
SCRIPT = f"""
import io, os
from myogauge_boards.simulated.adc import IdealAdc
from myogauge_boards.simulated.board import Cable
from myogauge_boards.simulated.ideal import TimedButton
from myogauge_firmware.device import Device
from myogauge_firmware.storage import Storage
from myogauge_shared.settings import Input

def power_on(links, presses_s):
    inputs = [Input("Flexor digitorum " + str(k), scale={UV_PER_COUNT}) for k in range(16)]
    adc = IdealAdc(open("counts", "rb"), 1000, inputs, os.stat("counts")[6] // 64)
    panel = TimedButton(adc, presses_s)
    return adc, Device("simulated", adc, links, adc.ticks_ms, panel=panel, storage=Storage())

cable = Cable(open("command", "rb"))
cable.write = len
_, hosted = power_on([cable], [])
while hosted.step():
    pass
adc, device = power_on([], [0])

def step():
    if device.step() or adc.convert_burst() or device.step():
        return True
    assert not device._identity.notices, device._identity.notices
    print(*[open("myogauge/" + name, "rb").read().hex() for name in ("1.set", "1.0")])
    return False
"""


def test_the_longest_model_on_sixteen_channels_survives_a_restart_and_collection(tmp_path):
    played, model = _synthetic.repetitions(2, channels=16), myogauge.load_model("biceps-curl")
    start = Start(Settings(model=model), remember=True)
    model.name += "x" * (MAX_START_BYTES - len(start.encode()))
    counts = np.column_stack([channel.samples for channel in played.emg]) / UV_PER_COUNT
    files = {
        "command": Command(START, 1, 1, start.encode()).to_wire(),
        "counts": counts.round().astype("<i4").tobytes(),
    }
    (tmp_path / "1.set").write_bytes(bytes.fromhex(run_script(SCRIPT, files, timeout_s=60)))

    flash = Storage(str(tmp_path))
    (collected,) = collect_sets(
        lambda kind, argument: flash.obey(Command(kind, 1, 1, argument), None), tmp_path / "sets"
    )
    log = Log(collected.log)
    assert collected.condition == "whole"
    assert log.header.settings.model.name == model.name
    found = [s.reps_left.value for s in log.summaries() if isinstance(s, RepetitionSummary)]
    expected = [rep.reps_left.value for rep in myogauge.analyze(played, start.settings).reps]
    assert len(found) == 2
    np.testing.assert_allclose(found, expected, 1e-2)
