"""Running the compiled firmware on MicroPython, under the probe that watches its memory."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import mpy_cross
import numpy as np

from myogauge import Recording, Settings
from myogauge._methods.chain_input import prepare
from myogauge._wearable.installer.bundle import compile_modules
from myogauge._wearable.simulator import run_script
from myogauge._wearable.simulator.digitiser import Digitiser

FLAT_WITHIN_KB = 1
_DESK_ADC = Path(__file__).parents[2] / "boards" / "myogauge_boards" / "simulated" / "adc.py"


@dataclass(frozen=True)
class Run:
    """``heaps_kb`` are live heaps, each read after a collection. The rest are totals."""

    heaps_kb: list[float]
    code_bytes: int
    allocated_bytes: int
    windows: int
    repetitions: int
    skipped_summaries: int
    samples: int
    lost_samples: int
    elapsed_ms: int
    tick_wraps: int
    counter_wraps: int

    @property
    def growth_kb(self) -> float:
        """From the middle third of the run to the last. The first third fills the rings."""
        _, middle, late = np.array_split(self.heaps_kb, 3)
        return float(np.median(late) - np.median(middle))


def run_firmware(
    recording: Recording,
    loops: int = 1,
    first_index: int = 0,
    reading_every_s: float = 0.0,
    counts_allocation: bool = True,
    timeout_s: float = 600,
) -> Run:
    """Record ``recording``, played ``loops`` times over, with raw data on.

    Counting allocation scans the heap around each burst of samples, which is slow.
    """
    emg = prepare(recording, Settings())
    digitiser = Digitiser(emg)
    job = {
        "rate_hz": recording.emg[0].fs_hz,
        "inputs": [source.to_dict() for source in digitiser.inputs],
        "sample_count": loops * emg.sample_count,
        "first_index": first_index,
        "reading_every_s": reading_every_s,
        "counts_allocation": counts_allocation,
    }
    files = {f"compiled/{name}": code for name, code in _compiled().items()}
    files |= {"job.json": json.dumps(job).encode(), "counts": b"".join(digitiser.chunks())}
    probe = Path(__file__).with_name("firmware_probe.py").read_text(encoding="utf-8")
    *readings, totals = map(json.loads, run_script(probe, files, timeout_s).splitlines())
    return Run([reading["heap"] / 1000 for reading in readings], **totals)


@cache
def _compiled() -> dict[str, bytes]:
    """The bytecode that a board is given, and the ideal ADC in place of its driver."""
    modules = compile_modules("pico2w-ads1299")
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "adc.mpy")
        if mpy_cross.run("-o", str(output), "-s", "adc.py", str(_DESK_ADC)).wait():
            raise subprocess.SubprocessError(f"{_DESK_ADC} does not compile")
        return modules | {"myogauge_boards/simulated/adc.mpy": output.read_bytes()}
