import re
from pathlib import Path

import pytest

from myogauge._wearable.simulator import run_script

SCENARIOS = Path(__file__).with_name("scenarios.py").read_text()


@pytest.mark.parametrize("scenario", re.findall(r"^def (\w+)", SCENARIOS, re.MULTILINE))
def test_on_micropython(scenario):
    assert run_script(f"{SCENARIOS}\n{scenario}()\nprint('passed')") == "passed\n"
