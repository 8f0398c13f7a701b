"""The firmware's appetite for memory on MicroPython: ``python -m tools.benchmarks.firmware``.

docs/performance.md gives the method.
"""

import sys
from dataclasses import replace

import numpy as np

from myogauge import Recording
from myogauge._synthetic import repetitions

from .firmware_run import FLAT_WITHIN_KB, run_firmware

ALLOCATION_TARGET_KB = 100  # For each second of each channel, at 2 kHz.
HEAP_TARGET_KB = 250  # With 8 channels, at 2 kHz.
# Channels, rate in Hz, and 50 Hz hum in microvolts, which brings in the notches.
_CASES = [
    (8, 2000.0, 0),
    (8, 2000.0, 500),
    (1, 2000.0, 0),
    (1, 1000.0, 0),
    (1, 2148.15, 0),
    (1, 4096.0, 0),
]


def with_hum(recording: Recording, amplitude_uv: float) -> Recording:
    channels = []
    for channel in recording.emg:
        samples = channel.samples
        phases = 2 * np.pi * 50.1 * np.arange(len(samples)) / channel.fs_hz
        channels.append(replace(channel, source=samples + amplitude_uv * np.sin(phases)))
    return Recording(tuple(channels))


def main() -> int:
    print("channels  rate (Hz)  hum  allocated (kB/s/channel)  heap (kB)  code (kB)  growth (kB)")
    misses = 0
    for channel_count, rate_hz, hum_uv in _CASES:
        run = run_firmware(with_hum(repetitions(10, channels=channel_count, fs_hz=rate_hz), hum_uv))
        allocated_kb = run.allocated_bytes / 1000 / (run.samples / rate_hz) / channel_count
        heap_kb = max(run.heaps_kb)
        within = allocated_kb <= ALLOCATION_TARGET_KB and heap_kb < HEAP_TARGET_KB
        missed = (rate_hz == 2000 and not within) or run.growth_kb > FLAT_WITHIN_KB
        misses += missed
        print(
            f"{channel_count:8}  {rate_hz:9g}  {'yes' if hum_uv else 'no':>3}  {allocated_kb:24.1f}"
            f"  {heap_kb:9.1f}  {run.code_bytes / 1000:9.1f}  {run.growth_kb:+11.1f}"
            + ("  MISSED" if missed else "")
        )
    print(f"Targets at 2000 Hz: {ALLOCATION_TARGET_KB} kB/s/channel, {HEAP_TARGET_KB} kB, flat.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
