"""The wearable on a Pico's MicroPython: ``python -m tools.benchmarks.board [PART ...]``."""

import argparse
import os
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from myogauge import MyogaugeError
from myogauge._wearable.simulator.scripts import INTERPRETER_VARIABLE
from tools.run import ROOT

from . import checks
from .checks import Outcome, Setup
from .interpreter import InterpreterError, counts_instructions

_IMAGE_VARIABLE = "MYOGAUGE_MICROPYTHON_CORTEX_M"
_PARTS = ("cable", "starts", "outages", "power", "load", "shift")

Runs = dict[str, list[Callable[[], Outcome]]]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.benchmarks.board")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(_PARTS)}")
    parser.add_argument("--starts", type=int, default=20, help="for each number of channels")
    parser.add_argument("--hours", type=float, default=8.0, help="the length of the shift")
    options = parser.parse_args()
    if set(options.parts) - set(_PARTS) or options.starts < 1 or not 0.1 <= options.hours <= 12:
        parser.error(f"choose from {', '.join(_PARTS)}, with 1 start or more and 0.1 to 12 hours")
    data_dir = Path(os.environ.get("MYOGAUGE_DATA") or ROOT.parent / "shared" / "data")
    program = _program(INTERPRETER_VARIABLE)
    if program is None or not (data_dir / "curls").is_dir():
        parser.error(
            f"set {INTERPRETER_VARIABLE} to a MicroPython configured as a Pico's, and "
            "MYOGAUGE_DATA to the folder of real recordings (docs/performance.md)"
        )
    image = program if counts_instructions(program) else _program(_IMAGE_VARIABLE)

    parts = _runs(Setup(program, data_dir), Setup(image, data_dir) if image else None, options)
    runs = {name: group for part in options.parts or _PARTS for name, group in parts[part].items()}
    has_missed = False
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        # The longest come last, and should begin first.
        futures = {name: [pool.submit(_tried, r) for r in runs[name]] for name in reversed(runs)}
        for name in runs:
            has_missed |= _print(name, [future.result() for future in futures[name]])
    if not image and "load" in (options.parts or _PARTS):
        print(f"Instructions were not counted: set {_IMAGE_VARIABLE} to an image for qemu.")
    return 1 if has_missed else 0


def _program(variable: str) -> Path | None:
    path = Path(os.environ.get(variable, ""))
    return path.resolve() if path.is_file() else None


def _runs(setup: Setup, emulated: Setup | None, options: argparse.Namespace) -> dict[str, Runs]:
    seeds = range(options.starts)
    return {
        "cable": {f"USB, {n} channels": [partial(checks.cable, setup, n)] for n in (1, 3, 8, 16)},
        "starts": {
            f"Bluetooth, {n} channels": [partial(checks.start, setup, n, 7 * n + k) for k in seeds]
            for n in (1, 3, 8, 16)
        },
        "outages": {
            "Cable out for 8 s": [partial(checks.outage, setup, True, 8)],
            "Cable left out": [partial(checks.cable_left_out, setup)],
            "Out of range for 30 min": [partial(checks.outage, setup, False, 1800)],
        },
        "power": {"Power cuts": [partial(checks.power_cuts, setup)]},
        "load": {
            f"Instructions, {link}, {n} channels": [partial(checks.load, emulated, n, is_wired)]
            for n in checks.MOST_INSTRUCTIONS_PER_S
            for link, is_wired in (("USB", True), ("Bluetooth", False))
            if emulated
        },
        "shift": {"A shift from the button": [partial(checks.shift, setup, options.hours)]},
    }


def _tried(run: Callable[[], Outcome]) -> Outcome:
    try:
        return run()
    except (InterpreterError, MyogaugeError) as error:
        return Outcome("failed", [str(error).strip()])


def _print(name: str, outcomes: list[Outcome]) -> bool:
    """True on a miss."""
    text = outcomes[0].text
    if free_bytes := [outcome.free_bytes for outcome in outcomes if outcome.free_bytes]:
        text = (
            f"{sum(not outcome.misses for outcome in outcomes)} of {len(outcomes)} starts with "
            f"{checks.SPARE_BYTES // 1000} kB withheld; {min(free_bytes) / 1000:.0f} kB free in all"
        )
    print(f"{name:38}{text}", flush=True)
    for k, outcome in enumerate(outcomes, 1):
        if outcome.misses:
            print(f"  MISSED in run {k}: {'; '.join(outcome.misses[:4])}")
    return any(outcome.misses for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main())
