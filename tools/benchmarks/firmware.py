"""The firmware's appetite for memory on desk MicroPython: ``python -m tools.benchmarks.firmware``.

A synthetic set is recorded with raw data on and a host that acknowledges twice a second. Desk
floats are 64 bits wide, so a board's arrays take half as much.
"""

import json
import sys
from pathlib import Path

import numpy as np

from myogauge import Settings
from myogauge._chain_input import prepare
from myogauge._simulator import run_script
from myogauge._simulator.digitiser import Digitiser
from myogauge._synthetic import repetitions

ALLOCATION_TARGET_KB = 100  # For each second of each channel, at 2 kHz.
HEAP_TARGET_KB = 250  # With 8 channels, at 2 kHz.
FLAT_WITHIN_KB = 4
_CASES = [(8, 2000.0), (1, 2000.0), (1, 1000.0), (1, 2148.15), (1, 4096.0)]


def measure(channel_count: int, rate_hz: float) -> tuple[float, float, float]:
    """kB allocated a second a channel, the live heap's peak, and its growth late in the set."""
    recording = repetitions(10, channels=channel_count, fs_hz=rate_hz)
    emg = prepare(recording, Settings())
    digitiser = Digitiser(emg)
    job = {"rate_hz": rate_hz, "sample_count": emg.sample_count}
    inputs = [source.to_dict() for source in digitiser.inputs]
    files = {
        "job.json": json.dumps({**job, "inputs": inputs}).encode(),
        "counts": b"".join(digitiser.chunks()),
    }
    probe = Path(__file__).with_name("firmware_probe.py").read_text(encoding="utf-8")
    *heaps, allocated = (int(line) / 1000 for line in run_script(probe, files, 600).split())
    _, middle, late = np.array_split(heaps, 3)
    duration_s = emg.sample_count / rate_hz
    return allocated / duration_s / channel_count, max(heaps), late.min() - middle.min()


def main() -> int:
    print("channels  rate (Hz)  allocated (kB/s/channel)  live heap (kB)  growth (kB)")
    misses = 0
    for channel_count, rate_hz in _CASES:
        allocated, heap, growth = measure(channel_count, rate_hz)
        within = allocated <= ALLOCATION_TARGET_KB and heap < HEAP_TARGET_KB
        missed = (rate_hz == 2000 and not within) or growth > FLAT_WITHIN_KB
        misses += missed
        print(
            f"{channel_count:8}  {rate_hz:9g}  {allocated:24.1f}  {heap:14.1f}  {growth:+11.1f}"
            + ("  MISSED" if missed else "")
        )
    print(f"Targets at 2000 Hz: {ALLOCATION_TARGET_KB} kB/s/channel, {HEAP_TARGET_KB} kB, flat.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
