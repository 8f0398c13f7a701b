"""``analyze`` beside its peers and a bare script: ``python -m tools.benchmarks.analyze``.

docs/performance.md gives the method.
"""

import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from myogauge import Analysis, Channel, Recording, analyze
from myogauge._core.recording import Floats

from .analyze_common import ANALYZE, FS_HZ, one_minute, run_python
from .peers import Peer, restart_on_one_thread, timed

NEUROKIT_TARGET = 50  # Times faster, for each channel.
COMMAND_TARGET = 3  # Times the bare script.
LENGTH_TARGET = 11  # Times the time, for ten times the length.

_NEUROKIT, _LIBEMG = Peer("neurokit2==0.3.0"), Peer("libemg==2.0.3")
_HERE = Path(__file__).parent
_CHANNELS, _MINUTES = 6, 10
_NAMES = [f"emg{k + 1}" for k in range(_CHANNELS)]
_WINDOW_SAMPLES = 2048  # The chain's, before it decimates.
_REPEATS = 3


def compare_lengths(minute: Floats, samples: Floats) -> int:
    """The short one runs ten times in each turn, so that a busy computer slows both alike."""
    short, long = _recording(minute), _recording(samples)
    short_s = long_s = 0.0
    for _ in range(_REPEATS):
        short_s += sum(timed(partial(analyze, short))[0] for _ in range(_MINUTES)) / _MINUTES
        long_s += timed(partial(analyze, long))[0]
    ratio = long_s / short_s
    line = f"Ten times the length: {ratio:.1f} times the time (target at most {LENGTH_TARGET})"
    return _report(line, ratio > LENGTH_TARGET)


def compare_commands(samples: Floats) -> int:
    with TemporaryDirectory() as folder:
        text, binary = Path(folder, "emg.csv"), Path(folder, "emg.npy")
        np.savetxt(text, samples.T, "%.2f", ",", header=",".join(_NAMES), comments="")
        np.save(binary, samples.T)
        return sum(map(_compare_command, (text, binary)))


def _compare_command(file: Path) -> int:
    ours = (*ANALYZE, file, "--fs", str(FS_HZ), "--unit", "uV")
    bare = (_HERE / "analyze_bare.py", file, str(FS_HZ), str(_WINDOW_SAMPLES))
    turns = [(run_python(*ours).cpu_s, run_python(*bare).cpu_s) for _ in range(_REPEATS)]
    ours_s, bare_s = np.min(turns, axis=0)
    return _report(
        f"The command on {file.suffix}: {ours_s:.2f} s, the bare script {bare_s:.2f} s: "
        f"{ours_s / bare_s:.1f} times as long (target at most {COMMAND_TARGET})",
        ours_s > COMMAND_TARGET * bare_s,
    )


def compare_libemg(samples: Floats, channel_s: float, analysis: Analysis) -> None:
    script = _HERE / "analyze_libemg.py"
    peer = _LIBEMG.run(
        script, repeats=_REPEATS, samples=samples.T, fs_hz=FS_HZ, size=_WINDOW_SAMPLES
    )
    peer_s = peer.cpu_s / _CHANNELS
    print(
        f"{_LIBEMG.name}, RMS and MDF only: {peer_s:.3f} s a channel; "
        f"the chain takes {channel_s / peer_s:.1f} times as long"
    )
    windows = analysis.windows[_NAMES[0]]
    ea, mf_hz = np.array([(w.ea, w.mf_hz) for w in windows], dtype=float).T
    active = [k for k, window in enumerate(windows) if window.active]
    ea_ratio, mf_ratio = (
        np.median(ours[active] / peer.results[name][active, 0])
        for ours, name in ((ea, "RMS"), (mf_hz, "MDF"))
    )
    print(f"  In active windows, EA is {ea_ratio:.3f} of its RMS and MF {mf_ratio:.3f} of its MDF")


def compare_neurokit(samples: Floats, channel_s: float) -> int:
    peer = _NEUROKIT.run(_HERE / "analyze_neurokit.py", samples=samples[0], fs_hz=FS_HZ)
    return _report(
        f"{_NEUROKIT.name}, emg_process: {peer.cpu_s:.0f} s a channel; the chain is "
        f"{peer.cpu_s / channel_s:.0f} times faster (target at least {NEUROKIT_TARGET})",
        peer.cpu_s < NEUROKIT_TARGET * channel_s,
    )


def _recording(samples: Floats) -> Recording:
    rows = zip(_NAMES, samples, strict=True)
    return Recording(tuple(Channel(name, "emg", "uV", FS_HZ, row) for name, row in rows))


def _report(line: str, missed: bool) -> int:
    print(line + ("  MISSED" if missed else ""), flush=True)
    return int(missed)


def main() -> int:
    restart_on_one_thread()
    minute = one_minute(_CHANNELS)
    samples = np.tile(minute, _MINUTES)
    cpu_s, analysis = timed(partial(analyze, _recording(samples)), _REPEATS)
    channel_s = cpu_s / _CHANNELS
    print(f"{_MINUTES} minutes of {_CHANNELS} channels at {FS_HZ:g} Hz")
    print(f"The chain: {channel_s:.2f} s a channel, {len(analysis.reps)} repetitions")
    misses = compare_lengths(minute, samples) + compare_commands(samples)
    compare_libemg(samples, channel_s, analysis)
    misses += compare_neurokit(samples, channel_s)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
