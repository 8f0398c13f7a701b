"""What the two benchmarks of ``analyze`` share: their signal, and what a command costs."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from myogauge._core.recording import Floats
from myogauge._synthetic import repetitions

FS_HZ = 2000.0
ANALYZE = ("-m", "myogauge", "analyze")


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    peak_mb: float


def one_minute(channels: int) -> Floats:
    """A set of 20 repetitions and its rest, in microvolts, with a row for each channel."""
    recording = repetitions(20, rest_s=6.0, channels=channels, fs_hz=FS_HZ)
    return np.array([channel.source[: round(60 * FS_HZ)] for channel in recording.emg])


def run_python(*arguments: str | Path) -> Cost:
    """In a process of its own, imports included. Needs Linux or macOS."""
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(usage.ru_utime + usage.ru_stime, peak_bytes / 1e6)
