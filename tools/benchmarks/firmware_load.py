"""The firmware's processor time: ``python -m tools.benchmarks.firmware_load``.

It is measured on MicroPython, and estimated for a Pico 2 W. docs/performance.md gives the
method.
"""

import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from myogauge._synthetic import repetitions
from myogauge._wearable.simulator import run_script

RATIO_TARGET = 2
LOAD_TARGET = 0.3  # With 8 channels.

_RATE_HZ = 2000
_BLOCK_INPUTS = 256
_BLOCKS_PER_WINDOW = 4
_PLAYS = 5
_UV_PER_COUNT = 0.02

# Instructions, counted on an emulated Cortex-M4F in 32-bit floats.
_ULAB_FILTER = 20e3  # Three sections, 128 samples.
_PYTHON_FILTER = 1135e3
_ULAB_SPECTRUM = 271e3  # Windowed, 1024 samples.
_COLLECTION = 906e3

_CLOCK_HZ = 150e6
_SPI_S = 27 * 8 / 7.5e6  # One chip's frame, at the nearest rate under 8 MHz. The processor waits.
_FREE_BYTES = 150_000  # A heap of 400 kB, less the 250 kB that may be live.


@dataclass(frozen=True)
class Cost:
    """On the desk, for each second of signal; and the instructions that a desk millisecond is."""

    channel_count: int
    steps_ms: float
    bare_ms: float
    interrupts_ms: float
    allocated_bytes: float
    costliest_step_ms: float
    heavy_calls_in_a_step: int
    ulab_per_ms: float
    python_per_ms: float

    def loads(self) -> list[float]:
        """Shares of a Pico 2 W at one instruction a cycle: ulab, Python, garbage and sampling."""
        instructions = (
            self.bare_ms * self.ulab_per_ms,
            (self.steps_ms - self.bare_ms) * self.python_per_ms,
            self.allocated_bytes / _FREE_BYTES * _COLLECTION,
        )
        waiting = math.ceil(self.channel_count / 8) * _SPI_S * _RATE_HZ
        sampling = waiting + self.interrupts_ms * self.python_per_ms / _CLOCK_HZ
        return [count / _CLOCK_HZ for count in instructions] + [sampling]


def ads_frames(channel_count: int) -> np.ndarray:
    """Three repetitions in whole blocks, as the bytes that one or two ADS1299 would give."""
    recording = repetitions(3, channels=channel_count, fs_hz=_RATE_HZ)
    length = len(recording.emg[0]) // _BLOCK_INPUTS * _BLOCK_INPUTS
    words = np.zeros((length, math.ceil(channel_count / 8), 9), ">i4")
    words[:, :, 0] = 0xC00000
    for k, channel in enumerate(recording.emg):
        words[:, k // 8, 1 + k % 8] = channel.samples[:length] / _UV_PER_COUNT
    return words[..., None].view(np.uint8)[..., 1:]


def measure(channel_count: int) -> Cost:
    frames, here = ads_frames(channel_count), Path(__file__)
    files = {
        "frames": frames.tobytes(),
        "job.json": json.dumps({"channels": channel_count, "plays": _PLAYS}).encode(),
        "firmware_load_bare.py": here.with_name("firmware_load_bare.py").read_bytes(),
    }
    probe = here.with_name("firmware_load_probe.py").read_text(encoding="utf-8")
    plays = [json.loads(line) for line in run_script(probe, files, 300).splitlines()]
    duration_s, blocks_per_s = len(frames) / _RATE_HZ, _RATE_HZ / _BLOCK_INPUTS

    def least_ms(name: str) -> np.ndarray:
        # Every play does the same work, so each piece's least time is the one least disturbed.
        clock_ms = np.min([play["clock"] for play in plays])
        return np.asarray(np.min([play[name] for play in plays], axis=0) - clock_ms)

    def mean_ms(name: str) -> float:
        return float(least_ms(name).mean())

    bare_block_ms = mean_ms("block") + mean_ms("window") / _BLOCKS_PER_WINDOW
    # The chain filters about as much as ten of the counted filters for each spectrum.
    ulab_ms = 10 * mean_ms("ulab_filter") + mean_ms("ulab_spectrum")
    return Cost(
        channel_count,
        steps_ms=float(least_ms("steps").sum()) / duration_s,
        bare_ms=bare_block_ms * blocks_per_s * channel_count,
        interrupts_ms=mean_ms("interrupts") * blocks_per_s,
        allocated_bytes=sum(plays[0]["allocated"]) / duration_s,
        costliest_step_ms=float(least_ms("steps").max()),
        heavy_calls_in_a_step=max(plays[0]["heavy_calls"]),
        ulab_per_ms=(10 * _ULAB_FILTER + _ULAB_SPECTRUM) / ulab_ms,
        python_per_ms=_PYTHON_FILTER / mean_ms("python_filter"),
    )


def main() -> int:
    costs = [measure(channel_count) for channel_count in (1, 8, 16)]
    misses = 0
    print("Measured on the desk")
    print("channels  steps (ms/s)  bare (ms/s)  ratio  costliest step (ms)  spectra or fits in one")
    for cost in costs:
        ratio = cost.steps_ms / cost.bare_ms
        missed = ratio > RATIO_TARGET or cost.heavy_calls_in_a_step != 1
        misses += missed
        print(
            f"{cost.channel_count:8}  {cost.steps_ms:12.2f}  {cost.bare_ms:11.2f}  {ratio:5.1f}"
            f"  {cost.costliest_step_ms:19.2f}  {cost.heavy_calls_in_a_step:22}"
            + ("  MISSED" if missed else "")
        )
    print("Estimated for a Pico 2 W, at one instruction a cycle")
    print("channels      ulab    Python   garbage  sampling     total  costliest step (ms)")
    for cost in costs:
        loads = cost.loads()
        missed = cost.channel_count == 8 and sum(loads) >= LOAD_TARGET
        misses += missed
        step_ms = 1000 * cost.costliest_step_ms * cost.python_per_ms / _CLOCK_HZ
        shares = "".join(f"{load:10.1%}" for load in (*loads, sum(loads)))
        print(f"{cost.channel_count:8}{shares}  {step_ms:19.0f}" + ("  MISSED" if missed else ""))
    print(f"Targets: a ratio of {RATIO_TARGET}, one spectrum or fit a step, and", end=" ")
    print(f"under {LOAD_TARGET:.0%} with 8 channels.")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
