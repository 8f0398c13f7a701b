"""Eight simulated hours of the firmware on MicroPython: ``python -m tools.benchmarks.soak``.

docs/performance.md gives the method.
"""

import argparse
import sys

from myogauge._synthetic import repetitions
from myogauge_shared.chain.layout import Layout
from myogauge_shared.settings import DEFAULT_BAND_HZ

from .firmware_run import FLAT_WITHIN_KB, run_firmware

_RATE_HZ = 1000.0
_SET_REPETITIONS = 10
_REST_S = 30.0  # Before and after each set.
_RING_COUNTER_PERIOD = 1 << 28
_WRAP_AFTER_SAMPLES = 1 << 16
_READING_EVERY_S = 10.0


def main() -> int:
    parser = argparse.ArgumentParser(description="Record for hours, and check that nothing leaks.")
    parser.add_argument("--hours", type=float, default=8.0)
    hours = parser.parse_args().hours
    if not 0.1 <= hours <= 48:
        parser.error("--hours must be from 0.1 to 48")

    one_set = repetitions(_SET_REPETITIONS, rest_s=_REST_S, fs_hz=_RATE_HZ)
    set_samples = len(one_set.emg[0])
    sets = int(hours * 3600 * _RATE_HZ / set_samples) + 1
    run = run_firmware(
        one_set,
        loops=sets,
        first_index=_RING_COUNTER_PERIOD - _WRAP_AFTER_SAMPLES,
        reading_every_s=_READING_EVERY_S,
        counts_allocation=False,
        timeout_s=600 * hours,
    )

    samples = sets * set_samples
    hop_samples = Layout(_RATE_HZ, DEFAULT_BAND_HZ).window_samples // 2
    counts = [
        ("samples", run.samples, samples),
        ("milliseconds on the clock", run.elapsed_ms, round(1000 * samples / _RATE_HZ)),
        ("windows", run.windows, samples // hop_samples - 1),
        ("repetitions", run.repetitions, sets * _SET_REPETITIONS),
        ("summaries skipped", run.skipped_summaries, 0),
        ("samples lost", run.lost_samples, 0),
        ("wraps of ticks_ms", run.tick_wraps, 1),
        ("wraps of the ring's counter", run.counter_wraps, 1),
    ]
    print(f"{samples / _RATE_HZ / 3600:.2f} simulated hours, {sets} sets")
    for name, found, expected in counts:
        print(f"{name:28}{found:10}" + ("" if found == expected else f"  MISSED: not {expected}"))
    is_flat = run.growth_kb <= FLAT_WITHIN_KB
    print(
        f"live heap {min(run.heaps_kb):.1f} to {max(run.heaps_kb):.1f} kB, "
        f"growth {run.growth_kb:+.2f} kB" + ("" if is_flat else "  MISSED")
    )
    return 0 if is_flat and all(found == expected for _, found, expected in counts) else 1


if __name__ == "__main__":
    sys.exit(main())
