"""Runs the benchmarks: ``python -m tools.benchmarks [NAME ...]``. Exits with 1 on any miss."""

import argparse
import subprocess
import sys

USUAL = ("analyze", "fsi", "library", "trunk")
LONG = ("amplifiers", "analyze_memory", "board")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m tools.benchmarks",
        description=f"By default: {', '.join(USUAL)}. Only when named: {', '.join(LONG)}.",
    )
    parser.add_argument("names", nargs="*", metavar="NAME")
    names = parser.parse_args().names or USUAL
    if unknown := [name for name in names if name not in USUAL + LONG]:
        parser.error(f"no benchmark is called {unknown[0]}. {parser.description}")
    failed = []
    for name in names:
        print(f"\n== {name} ==", flush=True)
        if subprocess.call([sys.executable, "-m", f"tools.benchmarks.{name}"]):
            failed.append(name)
    print(
        f"\nMissed a target, or failed: {', '.join(failed)}." if failed else "\nNo target missed."
    )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
