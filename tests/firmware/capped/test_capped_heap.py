import re
from pathlib import Path

import pytest

from myogauge._wearable.simulator import run_script

FILES = {
    name: Path(__file__).with_name(name).read_bytes()
    for name in ("bench.py", "scenarios.py", "stand_ins.py")
}
# What a Pico has left beside the signal chain's code, though here each object is twice the size.
HEAP_BYTES = 320_000
SCRIPT = """
import gc
gc.threshold(4096)
import stand_ins
stand_ins.leave_out_ulab()
import scenarios
gc.threshold(-1)
scenarios.{}()
print("passed")
"""


@pytest.mark.parametrize("name", re.findall(r"(?m)^def (\w+)", FILES["scenarios.py"].decode()))
def test_on_plain_micropython(plain_micropython, name):
    printed = run_script(SCRIPT.format(name), FILES, 120, plain_micropython, HEAP_BYTES)
    assert printed == "passed\n"
