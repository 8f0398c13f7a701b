import importlib
import json
import re
from pathlib import Path

import pytest

from myogauge_boards.pico2w.wiring import Wiring

ROOT = Path(__file__).parents[2]
PAGES = {
    "pico2w": "docs/hardware.md",
    "pico2w_analog": "boards/myogauge_boards/pico2w_analog/README.md",
    "pico2w_ads1299": "boards/myogauge_boards/pico2w_ads1299/README.md",
}
NOT_PINS = {"SPI_BUS", "BATTERY_DIVIDER"}


def constants_of(package):
    source = (ROOT / "boards/myogauge_boards" / package / "pins.py").read_text()
    pins = importlib.import_module(f"myogauge_boards.{package}.pins")
    return {name: getattr(pins, name) for name in re.findall(r"^(\w+) =", source, re.M)}


@pytest.mark.parametrize("package", PAGES)
def test_the_wiring_table_names_the_pins_that_the_code_uses(package):
    page = (ROOT / PAGES[package]).read_text(encoding="utf-8")
    in_table = {}
    for number, name in re.findall(r"^\| GP(\d+) \|.*\| `(\w+)` \|$", page, re.M):
        in_table.setdefault(name, []).append(int(number))
    assert in_table == {
        name: list(value) if isinstance(value, tuple) else [value]
        for name, value in constants_of(package).items()
        if name not in NOT_PINS
    }


def test_the_emg_chips_pins_are_in_the_order_that_the_state_machine_needs():
    pins = constants_of("pico2w_ads1299")
    first, second = pins["SELECTS"]
    order = [
        pins["MISO"],
        first,
        pins["SCK"],
        pins["MOSI"],
        second,
        pins["DATA_READY"],
        pins["START"],
    ]
    assert order == list(range(order[0], order[0] + 7))


@pytest.mark.parametrize("package", ["pico2w_analog", "pico2w_ads1299"])
def test_the_example_of_board_json_is_accepted(package):
    page = (ROOT / PAGES[package]).read_text(encoding="utf-8")
    fields = json.loads(re.search(r"```json\n(.*?)```", page, re.S)[1])
    assert Wiring(fields).emg_names == fields["emg"]
