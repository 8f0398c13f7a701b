"""Files of scenarios for MicroPython. Each public function gets a freshly powered circuit."""

import re
from functools import cache
from pathlib import Path

import pytest

from myogauge._wearable.simulator import run_script

_CHECKS = b"""
def raises(kind, action, *arguments):
    try:
        action(*arguments)
    except kind as error:
        return str(error)
    raise AssertionError("nothing was raised")


def near(found, expected, tolerance):
    assert abs(found - expected) <= tolerance, (found, expected)
"""
# One interpreter plays a whole file, and between scenarios forgets what knows the circuit.
_PLAYER = """
import os, sys
WIRED = ("scenarios", "myogauge_boards", "myogauge_firmware.drivers")
waiting = {names}
def step():
    name = waiting.pop()
    for module in list(sys.modules):
        if any(module.startswith(prefix) for prefix in WIRED):
            del sys.modules[module]
    if "board.json" in os.listdir():
        os.remove("board.json")
    print("#", name)
    try:
        __import__("myogauge_boards.simulated.chips").simulated.chips.install()
        getattr(__import__("scenarios"), name)()
        print("passed")
    except BaseException as error:
        sys.print_exception(error)
    return bool(waiting)
"""


def scenarios_beside(test_file):
    return [
        pytest.param(path, name, id=name)
        for path in sorted(Path(test_file).parent.glob("*_scenarios.py"))
        for name in _names_in(path)
    ]


@cache
def outcomes(path):
    """What each scenario printed: "passed", or a traceback."""
    files = {"scenarios.py": path.read_bytes(), "checks.py": _CHECKS}
    printed = run_script(_PLAYER.format(names=_names_in(path)), files, timeout_s=60)
    return dict(part.strip().split("\n", 1) for part in re.split("(?m)^# ", printed)[1:])


def _names_in(path):
    return re.findall(r"^def ([a-z]\w+)", path.read_text(), re.MULTILINE)
