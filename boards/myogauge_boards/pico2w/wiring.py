"""board.json: what the builder has connected. The file and each of its keys are optional.

    {"version": 1,
     "emg": ["Biceps", "Triceps"],
     "emg_gain": 200,
     "force": {"pin": "HX711", "full_scale": 200, "mv_per_v": 2, "zero": 0, "unit": "N"},
     "travel": {"pin": "GP27", "full_scale": 100, "zero": 0, "unit": "mm", "name": "Fingertip"},
     "battery": "GP28"}

``emg`` names the channels in use. Without it the analogue board has one, and the ADS1299 board
all that its chips have. ``emg_gain`` is that of the analogue board's amplifiers. A sensor's
``full_scale`` is its value at 3.3 V, or a load cell's capacity, at which it gives ``mv_per_v``.
``zero`` is taken off each reading. Only a sensor's ``pin`` and ``full_scale`` are required.
"""

import json

from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FILE_NAME = "board.json"
_VERSION = 1
_MYOWARE_GAIN = 200
_USUAL_MV_PER_V = 2
_SENSOR_UNITS = (("force", "N"), ("travel", "mm"))
_ANALOGUE_PINS = {f"GP{pin}": pin for pin in pins.ANALOGUE}


class SensorWiring:
    """``pin`` is a GP number, or None for a load cell on the HX711."""

    def __init__(self, kind: str, unit: str, fields: "Any") -> None:
        _check_keys(fields, f'"{kind}"', ("pin", "full_scale", "mv_per_v", "zero", "unit", "name"))
        is_load_cell = kind == "force" and fields.get("pin") == "HX711"
        self.kind = kind
        self.pin = None if is_load_cell else _analogue_pin(fields.get("pin"), kind)
        self.name = _text(fields.get("name", kind), "name")
        self.unit = _text(fields.get("unit", unit), "unit")
        self.full_scale = _number(fields, "full_scale", None)
        self.mv_per_v = _number(fields, "mv_per_v", _USUAL_MV_PER_V)
        self.zero = _number(fields, "zero", 0)


class Wiring:
    """Raises ValueError, saying what is wrong, unless ``fields`` can be built."""

    def __init__(self, fields: "Any") -> None:
        _check_keys(fields, "it", ("version", "emg", "emg_gain", "force", "travel", "battery"))
        if fields.get("version", _VERSION) != _VERSION:
            raise ValueError(f"this firmware reads only version {_VERSION}")
        self.problem: str | None = None
        self.emg_names = _names(fields["emg"]) if "emg" in fields else None
        self.emg_gain = _number(fields, "emg_gain", _MYOWARE_GAIN)
        self.sensors = [
            SensorWiring(kind, unit, fields[kind]) for kind, unit in _SENSOR_UNITS if kind in fields
        ]
        self.battery_pin = None
        if "battery" in fields:
            self.battery_pin = _analogue_pin(fields["battery"], "battery")
        wanted = [sensor.pin for sensor in self.sensors] + [self.battery_pin]
        self.taken_pins = [pin for pin in wanted if pin is not None]
        _check_distinct([f"GP{pin}" for pin in self.taken_pins])
        _check_distinct((self.emg_names or []) + [sensor.name for sensor in self.sensors])


def load_wiring() -> Wiring:
    """A wrong file gives the defaults and a ``problem``, so that the host can be told."""
    try:
        with open(FILE_NAME, "rb") as file:
            content = file.read()
    except OSError:
        return Wiring({})
    try:
        # Some editors begin a file with a byte order mark.
        return Wiring(json.loads(content.lstrip(b"\xef\xbb\xbf")))
    except ValueError as error:
        wiring = Wiring({})
        wiring.problem = complaint(str(error))
        return wiring


def complaint(reason: str) -> str:
    return f"The wearable's {FILE_NAME} is wrong: {reason}. Correct it and restart the wearable."


def _check_keys(fields: "Any", what: str, known: tuple[str, ...]) -> None:
    if not isinstance(fields, dict):
        raise ValueError(f"{what} must be an object in curly brackets")
    for key in fields:
        if key not in known:
            raise ValueError(f'{what} has "{key}", which is none of {", ".join(known)}')


def _check_distinct(names: list[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f'"{name}" is used twice')


def _analogue_pin(name: "Any", user: str) -> int:
    if not isinstance(name, str) or name not in _ANALOGUE_PINS:
        choices = ", ".join(sorted(_ANALOGUE_PINS)) + (", HX711" if user == "force" else "")
        raise ValueError(f'the pin of "{user}" must be one of {choices}')
    return _ANALOGUE_PINS[name]


def _names(names: "Any") -> list[str]:
    if not (isinstance(names, list) and names):
        raise ValueError('"emg" must be a list of names, such as ["Biceps"]')
    return [_text(name, "emg") for name in names]


def _text(value: "Any", key: str) -> str:
    if not (isinstance(value, str) and value):
        raise ValueError(f'"{key}" takes text in quotes')
    return value


def _number(fields: "Any", key: str, default: float | None) -> float:
    value = fields.get(key, default)
    if type(value) not in (int, float) or not abs(value) < 1e30:
        raise ValueError(f'"{key}" must be given as a number')
    if value == 0 and default != 0:
        raise ValueError(f'"{key}" cannot be 0')
    return float(value)
