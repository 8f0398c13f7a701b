import re
from pathlib import Path

import pytest

from myogauge._wearable.simulator import run_script

SOURCE = Path(__file__).with_name("scenarios.py").read_text()
SCENARIOS = re.findall(r"^def (\w+)", SOURCE, re.MULTILINE)
# One interpreter runs them all, one for each step so that it can collect its garbage.
RUNNER = f"""
import sys
waiting = {SCENARIOS}
def step():
    name = waiting.pop()
    try:
        globals()[name]()
        print(name, "passed")
    except Exception as error:
        sys.print_exception(error)
    return bool(waiting)
"""


@pytest.fixture(scope="module")
def printed():
    return run_script(SOURCE + RUNNER, timeout_s=30)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_on_micropython(printed, scenario):
    assert f"{scenario} passed" in printed.splitlines(), printed
