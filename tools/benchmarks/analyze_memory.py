"""The memory that a long log's analysis takes: ``python -m tools.benchmarks.analyze_memory``."""

import argparse
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from myogauge._io.log.schema import Header, Totals
from myogauge._io.log.writer import LogWriter
from myogauge_shared.settings import Input, Settings

from .analyze_common import ANALYZE, FS_HZ, one_minute, run_python
from .peers import restart_on_one_thread

TARGET_MB = 500
_CHANNELS = 8


def write_log(path: Path, minutes: int) -> None:
    """Raw samples only, in rows of a quarter of a second, as in a recorded log."""
    minute = one_minute(_CHANNELS)
    inputs = [Input(f"emg{k + 1}", "uV") for k in range(_CHANNELS)]
    size, row_size = minute.shape[1], round(FS_HZ / 4)
    with closing(LogWriter(path)) as writer:
        writer.create(Header("2000-01-01T00:00:00+00:00", {}, "none", Settings(), FS_HZ, inputs))
        for first in range(0, minutes * size, size):
            # Backwards, or the writer would join them. A commit for each row would take an hour.
            for start in reversed(range(0, size, row_size)):
                writer.add_raw(first + start, minute[:, start : start + row_size])
            writer.commit(Totals(first + size))
        writer.finish(Totals(minutes * size, ended_cleanly=True))


def main() -> int:
    restart_on_one_thread()
    parser = argparse.ArgumentParser(description="Analyse a long log, and report the peak memory.")
    parser.add_argument("--hours", type=float, default=8.0)
    parser.add_argument("--json", action="store_true", help="give --json to the analysis")
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        log = Path(folder, "long.myog")
        write_log(log, max(round(60 * arguments.hours), 1))
        print(f"{arguments.hours:g} h of {_CHANNELS} channels: {log.stat().st_size / 1e6:.0f} MB")
        cost = run_python(*ANALYZE, log, *["--json"] * arguments.json)
    missed = cost.peak_mb >= TARGET_MB
    print(
        f"Analysed in {cost.cpu_s:.0f} s and {cost.peak_mb:.0f} MB (target under {TARGET_MB})"
        + ("  MISSED" if missed else "")
    )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
