import re
from pathlib import Path

import pytest

from myogauge._wearable.simulator import run_script
from myogauge_shared.protocol.radio import LINK_VERSIONS

HERE = Path(__file__).parent
RIG = {"rig.py": (HERE / "rig.py").read_bytes()}
SOURCE = (HERE / "scenarios.py").read_text()
CASES = [
    (name, v) for name in re.findall(r"^def (\w+)", SOURCE, re.MULTILINE) for v in LINK_VERSIONS
]
# One interpreter runs them all, one for each step so that it can collect its garbage.
RUNNER = f"""
import sys
waiting = {CASES}
def step():
    name, Rig.link_version = waiting.pop()
    try:
        globals()[name]()
        print(name, Rig.link_version, "passed")
    except Exception as error:
        sys.print_exception(error)
    return bool(waiting)
"""


@pytest.fixture(scope="module")
def printed():
    return run_script(SOURCE + RUNNER, RIG, timeout_s=30)


@pytest.mark.parametrize(("scenario", "link_version"), CASES)
def test_on_micropython(printed, scenario, link_version):
    assert f"{scenario} {link_version} passed" in printed.splitlines(), printed


def test_a_small_heap_lasts_through_congestion_and_reconnections(plain_micropython):
    source = (HERE / "small_heap.py").read_text()
    printed = run_script(source, RIG, interpreter=plain_micropython, heap_bytes=200_000)
    carried_bytes, leaked_bytes = map(int, printed.split())
    assert carried_bytes > 1_000_000
    assert leaked_bytes < 2000  # One connection's keys would be 2 kB, and there were 90.
