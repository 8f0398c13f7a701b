"""Print every figure in docs/validation.md. Exits with 1 if a target is missed.

MYOGAUGE_DATA=FOLDER python -m tools.validate [CHECK ...]
"""

import os
import sys
from importlib import import_module
from pathlib import Path

# Modules of tools.validation, each with ``report(data_dir) -> bool``.
CHECKS = (
    "counts",
    "readings",
    "holds",
    "forecasts",
    "hold_times",
    "hold_commands",
    "levels",
    "simulated_holds",
    "gloves",
    "trunk",
    "trunk_faults",
    "faults",
)


def main(names: list[str]) -> int:
    data_dir = Path(os.environ.get("MYOGAUGE_DATA", ""))
    if not (data_dir / "curls").is_dir():
        sys.exit("Set MYOGAUGE_DATA to the folder of real recordings (docs/validation.md).")
    if unknown := set(names) - set(CHECKS):
        sys.exit(f"There is no check '{unknown.pop()}'. Choose from: {', '.join(CHECKS)}.")
    missed = []
    for name in names or CHECKS:
        print(f"\n== {name}")
        if not import_module(f"tools.validation.{name}").report(data_dir):
            missed.append(name)
    print(f"\nTargets missed in: {', '.join(missed)}" if missed else "\nNo check failed.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
